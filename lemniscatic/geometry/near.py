"""Points close to panels, described by their complex parameter: the root ξ of ζ(ξ) = z."""

from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy.spatial import cKDTree

from lemniscatic.arrays import TWO_PI, Array, blocks, first_by, plane
from lemniscatic.geometry import gauss
from lemniscatic.geometry.panels import NEAR, Panels

# Within this Bernstein ellipse a panel's polynomials are continued instead of integrated.
_CLOSE = 1.1


@dataclass(frozen=True, eq=False)
class Pairs:
    """Pairs of a target and a panel whose Gauss rule fails at it."""

    target: Array
    panel: Array
    offset: Array  # of the target from the panel's start
    root: Array
    velocity: Array  # dζ/dξ at the root

    def take(self, index: Array | slice) -> "Pairs":
        return Pairs(*(field[index] for field in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Places:
    """The targets that lie close to the boundary, each with its nearest panel."""

    target: Array
    panel: Array
    s: Array  # the complex node parameter, ξ = s^power
    velocity: Array  # dζ/dξ there
    inside: Array
    distance: Array


def within(centers: Array, radii: Array, points: Array) -> tuple[Array, Array]:
    """Pairs (disc, point) with the point in the disc."""
    tree = cKDTree(plane(points), balanced_tree=False, compact_nodes=False)
    lists = tree.query_ball_point(plane(centers), radii, return_sorted=False)
    counts = np.fromiter(map(len, lists), int, len(lists))
    found = np.fromiter(chain.from_iterable(lists), int, counts.sum())
    return np.repeat(np.arange(len(centers)), counts), found


def near_pairs(panels: Panels, anchors: Array, offsets: Array | None = None) -> Pairs:
    """The pairs for targets at anchors + offsets; an anchor at a corner keeps relative accuracy."""
    center, radius, _ = panels.near_zone
    panel, target = within(center, radius, anchors if offsets is None else anchors + offsets)
    offset = anchors[target] - panels.start[panel]
    if offsets is not None:
        offset += offsets[target]
    root, velocity = np.empty_like(offset), np.empty_like(offset)
    for block in blocks(len(offset), 8192):
        root[block], velocity[block] = _roots(panels, panel[block], offset[block])
    power = panels.power[panel]
    near = np.where(power == 1, gauss.ellipse_radius(root) < NEAR, np.isfinite(root))
    return Pairs(target, panel, offset, root, velocity).take(near)


def _roots(panels: Panels, panel: Array, offset: Array) -> tuple[Array, Array]:
    """Newton's method, kept to the zone where ζ is one to one; NaN if the root is beyond it."""
    graded = panels.power[panel] != 1
    middle = np.where(graded, 0, 0.5)
    reach = np.where(graded, 1.35 ** panels.power[panel], 0.9)
    root, velocity = np.full_like(offset, np.nan), np.ones_like(offset)
    active, xi = np.arange(len(offset)), offset / panels.chord[panel]
    strikes = np.zeros(len(offset), int)
    for _ in range(16):
        excess = np.abs(xi - middle[active]) / reach[active]
        out = excess > 1
        xi[out] = middle[active[out]] + (xi[out] - middle[active[out]]) / excess[out]
        strikes[active] += out
        shape, rate = panels.shape(panel[active], xi)
        step = (shape - offset[active]) / rate
        xi -= step
        done = np.abs(step) <= 3e-9 * np.abs(xi) + 1e-300
        root[active[done]] = xi[done]
        go_on = ~done & (strikes[active] < 3)
        active, xi = active[go_on], xi[go_on]
        if not len(active):
            break
    found = np.isfinite(root)
    velocity[found] = panels.shape(panel[found], root[found])[1]
    return root, velocity


def locate(panels: Panels, points: Array, slack: float, pairs: Pairs | None = None) -> Places:
    """Which points are close to the boundary. Those up to `slack` inside count as on it."""
    pairs = near_pairs(panels, points) if pairs is None else pairs
    foot = np.clip(pairs.root.real, 0, 1)
    distance = np.abs(panels.shape(pairs.panel, foot)[0] - pairs.offset)
    height = pairs.root.imag * panels.direction[pairs.panel]
    # The two sides of a slit tie, and so do the two at a corner.
    nearest = first_by(pairs.target, distance, height < 0)
    pairs, distance, height = pairs.take(nearest), distance[nearest], height[nearest]
    panel, root = pairs.panel, pairs.root
    opening, power, direction = panels.opening[panel], panels.power[panel], panels.direction[panel]
    angle = np.arctan2(height, root.real)
    behind = (angle < 0) & (angle + TWO_PI <= opening)
    outside = np.where(opening == np.pi, height >= 0, ((angle >= 0) & (angle <= opening)) | behind)
    angle = np.where(behind, angle + TWO_PI, angle)
    s = np.where(
        power == 1, root, np.abs(root) ** (1 / power) * np.exp(1j * direction * angle / power)
    )
    inside = ~outside & (distance > slack) & ~panels.slit[panel]
    s = np.where(
        outside | inside | panels.slit[panel], s, s.real.clip(0, 1)
    )  # on the boundary, to rounding
    close = (gauss.ellipse_radius(s) < _CLOSE) | (distance <= slack)
    return Places(*(x[close] for x in (pairs.target, panel, s, pairs.velocity, inside, distance)))
