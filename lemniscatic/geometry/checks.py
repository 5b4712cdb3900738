"""Refuse curves that do not bound disjoint components. No check compares all pairs."""

from collections.abc import Sequence

import numpy as np
import shapely

from lemniscatic.arrays import EPS, TWO_PI, Array, first_by, plane
from lemniscatic.curves import Curve
from lemniscatic.errors import DomainError
from lemniscatic.geometry.edges import sample
from lemniscatic.geometry.frame import Frame, show
from lemniscatic.geometry.gauss import INTEGRATE, NODES
from lemniscatic.geometry.limits import MAX_NODES
from lemniscatic.geometry.near import locate, near_pairs, require_room_for_pairs
from lemniscatic.geometry.panels import Panels

# The two sides of a cusp come closer than rounding within this share of the walk round it.
_CUSP = 1e-6


def check_contact(panels: Panels, frame: Frame) -> None:
    """Find panels that cross or touch, by halving pairs until their chords decide."""
    require_room_for_pairs(panels)
    touch = frame.slack
    chords, sag = _chords(panels)
    low, high = np.split(shapely.bounds(chords), 2, axis=1)
    margin = sag[:, None] + touch
    boxes = shapely.box(*(low - margin).T, *(high + margin).T)
    i, k = shapely.STRtree(boxes).query(boxes)
    i, k = i[i < k], k[i < k]
    apart = ~_meant_to_meet(panels, i, k)
    pieces, i, k = panels, i[apart], k[apart]
    while len(i):
        close = shapely.distance(chords[i], chords[k]) <= sag[i] + sag[k] + touch
        i, k = i[close], k[close]
        decided = np.flatnonzero(sag[i] + sag[k] <= touch)
        if len(decided) or len(i) > MAX_NODES // 16:
            pair = decided[0] if len(decided) else 0
            place = shapely.get_coordinates(shapely.shortest_line(chords[i[pair]], chords[k[pair]]))
            where = show(frame.outward(place.view(complex)[0, 0]))
            one, other = sorted([pieces.component[i[pair]], pieces.component[k[pair]]])
            if one == other:
                raise DomainError(
                    f"curve {one} crosses or touches itself near z = {where}; "
                    "lm.union(curves) takes all that it encloses"
                )
            raise DomainError(
                f"curves {one} and {other} cross or touch near z = {where}; "
                "lm.union(curves) merges them"
            )
        if not len(i):
            break
        used, index = np.unique(np.concatenate([i, k]), return_inverse=True)
        pieces = pieces.take(used).split(np.ones(len(used), bool))
        i = (2 * index[: len(i), None] + [0, 0, 1, 1]).ravel()
        k = (2 * index[len(k) :, None] + [0, 1, 0, 1]).ravel()
        chords, sag = _chords(pieces)


def _meant_to_meet(panels: Panels, i: Array, k: Array) -> Array:
    """Which pairs follow each other along the walk, or start at one vertex of a Component."""
    walk, source, side = panels.two_sided()
    length = np.abs(walk.chord)
    # In shares of each component's own walk, or a tiny one would drown in rounding.
    share = length / np.bincount(walk.component, length)[walk.component]
    middle = np.empty((2, len(panels)))
    middle[:, source[side > 0]] = (np.cumsum(share) - share / 2)[side > 0]
    middle[1, source[side < 0]] = (np.cumsum(share) - share / 2)[side < 0]
    along = np.abs(middle[:, None, i] - middle[:, k])
    share = share[side > 0]
    between = np.minimum(along, 1 - along).min(axis=(0, 1)) - (share[i] + share[k]) / 2
    several_edges = np.bincount(panels.component, panels.step[:, 0]) > 0
    declared = several_edges[panels.component[i]] & (panels.start[i] == panels.start[k])
    return (panels.component[i] == panels.component[k]) & ((between < _CUSP) | declared)


def _chords(panels: Panels) -> tuple[Array, Array]:
    """Each panel's chord, and how far the panel strays from it."""
    chord, offsets = panels.chord[:, None], NODES ** panels.order[:, None] * panels.slope
    sag = 1.05 * np.abs((offsets * chord.conj()).imag / np.abs(chord)).max(axis=1)
    ends = np.stack([panels.start, panels.start + panels.chord], axis=1)
    return np.asarray(shapely.linestrings(plane(ends))), sag


def outlines(panels: Panels) -> Array:
    """A polygon through the nodes along the walk round each component."""
    panels = panels.two_sided()[0]
    points = np.where(panels.direction[:, None] > 0, panels.nodes, panels.nodes[:, ::-1])
    points = np.concatenate([panels.heads[:, None], points], axis=1)
    owner = np.repeat(panels.component, points.shape[1])
    return np.asarray(shapely.polygons(shapely.linearrings(plane(points.ravel()), indices=owner)))


def _enclosures(panels: Panels, points: Array, ignored: Array) -> set[tuple[int, int]]:
    """Pairs (point, closed curve round it), leaving out each point's `ignored` curve."""
    tree = shapely.STRtree(shapely.points(plane(points)))
    closed = np.unique(panels.component[~panels.slit])
    shapes = outlines(panels)[closed]
    shapely.prepare(shapes)
    curve, point = tree.query(shapes)
    inner = shapely.contains_xy(shapes[curve], *plane(points[point]).T)
    found = set(zip(point[inner].tolist(), closed[curve[inner]].tolist(), strict=True))
    # Close to a curve its polygon may be wrong, and there the nearest panel decides.
    panels = panels.two_sided()[0]
    pairs = near_pairs(panels, points)
    foreign = pairs.take(panels.component[pairs.panel] != ignored[pairs.target])
    close = locate(panels, points, 0, foreign, alone=True)
    within = close.inside & (close.distance > 4 * EPS)
    for i, j, inside in zip(close.target, panels.component[close.panel], within, strict=True):
        (found.add if inside else found.discard)((int(i), int(j)))
    return {(i, j) for i, j in found if j != ignored[i]}


def check_nesting(panels: Panels, frame: Frame) -> None:
    """Curves that do not meet are nested if one point of one lies inside the other."""
    points = panels.nodes[first_by(panels.component, -np.abs(panels.chord)), len(NODES) // 2]
    for inner, outer in sorted(_enclosures(panels, points, np.arange(len(points)))):
        raise DomainError(
            f"curve {inner} lies inside curve {outer}, near "
            f"z = {show(frame.outward(points[inner]))}; only outer boundaries matter, "
            "so leave it out, as lm.union(curves) does"
        )


def check_interior_points(curves: Sequence[Curve], panels: Panels, frame: Frame) -> None:
    given = [j for j, curve in enumerate(curves) if curve.interior is not None]
    points = np.array([curves[j].interior for j in given], dtype=complex)
    enclosed = _enclosures(panels, frame.inward(points), np.full(len(given), -1))
    for row, j in enumerate(given):
        if (row, j) not in enclosed:
            raise DomainError(f"the interior point {show(points[row])} is not inside curve {j}")


def check_derivatives(curves: Sequence[Curve], panels: Panels, frame: Frame) -> None:
    """A given derivative must integrate to the curve over each panel."""
    edges = np.append(panels.first, len(panels))
    for j, curve in enumerate(curves):
        if curve.derivative is None or curve._own_derivative:
            continue
        span = panels.span[edges[j] : edges[j + 1]]
        span = span[np.abs(np.diff(span)[:, 0]) > 1e-9]
        t = (span[:, :1] + np.diff(span) * NODES) % TWO_PI
        path = np.diff(sample(curve.shape, t, j))
        claimed = np.diff(sample(curve.derivative, t, j) @ INTEGRATE) * np.diff(span)
        allowed = (
            1e-7 * np.abs(path).max(axis=1, keepdims=True) + 1e4 * frame.rounding * frame.scale
        )
        if (wrong := np.abs(claimed - path) > allowed).any():
            worst = np.unravel_index((wrong * np.abs(claimed - path)).argmax(), path.shape)
            step = (np.diff(span) * np.diff(NODES))[worst]
            raise DomainError(
                f"the derivative of curve {j} is wrong: near t = {t[worst]:.4g} it gives "
                f"{show(claimed[worst] / step)}, but the curve has {show(path[worst] / step)}"
            )
