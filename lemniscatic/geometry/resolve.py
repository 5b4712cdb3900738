"""Approximate the user's curves by panels, to rounding. Nothing later calls their functions."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lemniscatic.arrays import TWO_PI, Array, first_by, sum_by
from lemniscatic.curves import Curve
from lemniscatic.errors import AccuracyWarning
from lemniscatic.geometry.bisection import Fitted, bisect
from lemniscatic.geometry.edges import Edges, sample
from lemniscatic.geometry.frame import Frame, show
from lemniscatic.geometry.panels import Panels
from lemniscatic.geometry.vertices import joined_at_vertices, tangent_doubt, with_openings

__all__ = ["resolve", "sample"]

# A search finds one stall in each span, so a few searches find all.
_SEARCHES = 4
# Two finds this close in t are one place, seen from either side.
_SAME_PLACE = 1e-8


def resolve(curves: Sequence[Curve], frame: Frame, *, smooth: bool = False) -> Panels:
    """Clockwise panels in the coordinates of `frame`, with their vertices marked.

    Corners that were not declared become vertices, and so do the stalls of a smooth function:
    the places where its speed vanishes, as it does at a cusp. Curves that are known to be `smooth`
    have none.
    """
    breaks: dict[tuple[int, int], Array] = {}
    for search in range(_SEARCHES + 1):
        edges = Edges(curves, breaks)
        fitted = bisect(edges, frame, seek_stalls=search < _SEARCHES and not smooth)
        if not fitted.stalls:
            break
        _add(breaks, edges, fitted.stalls)
    if corners := _undeclared_corners(edges, fitted):
        _warn_of(corners, edges)
        _add(breaks, edges, corners)
        edges = Edges(curves, breaks)
        fitted = bisect(edges, frame, seek_stalls=False)
    if edges.loop.all():
        return _clockwise(edges, fitted.edge, fitted.panels)[0]
    panels = joined_at_vertices(fitted.panels, _vertices(edges, fitted))
    panels, rank = _clockwise(edges, fitted.edge, panels)
    return with_openings(panels, fitted.noise[rank])


def _add(
    breaks: dict[tuple[int, int], Array], edges: Edges, found: list[tuple[int, float]]
) -> None:
    for edge, t in found:
        key = int(edges.component[edge]), int(edges.step[edge, 0])
        known = breaks.get(key, np.empty(0))
        apart = (known - t + np.pi) % TWO_PI - np.pi if edges.loop[edge] else known - t
        if not (np.abs(apart) < _SAME_PLACE).any():
            breaks[key] = np.sort(np.append(known, t))


def _undeclared_corners(edges: Edges, fitted: Fitted) -> list[tuple[int, float]]:
    """Bisection closes in on a corner, and the longer panels on its two sides tell its angle."""
    if not edges.arbitrary.any():
        return []
    panels, edge = replace(fitted.panels, component=fitted.edge), fitted.edge
    clear = np.flatnonzero(np.abs(panels.chord) > 1e7 * fitted.noise)
    clear = np.union1d(clear, first_by(edge, -np.abs(panels.chord)))
    clear = clear[edges.arbitrary[edge[clear]]]
    longer = panels.take(clear)
    after, forward = longer.following, longer.direction > 0
    leaving = longer.shape(slice(None), 1.0 * forward)[1] * longer.direction
    entering = longer.shape(slice(None), 1.0 * ~forward)[1] * longer.direction
    turn = np.abs(np.angle(entering[after] * leaving.conj()))
    doubt = tangent_doubt(longer, fitted.noise[clear])
    inner = (after > np.arange(len(after))) | edges.loop[longer.component]
    width, found = np.abs(np.diff(panels.span)[:, 0]), []
    for kink in np.flatnonzero(inner & (turn > (doubt + doubt[after]).clip(1e-3, 0.1))):
        between = [clear[kink]]
        while (panel := panels.following[between[-1]]) != clear[after[kink]]:
            between.append(panel)
        shortest = between[width[between].argmin()]
        found.append((int(edge[shortest]), float(panels.span[shortest].max())))
    return found


def _warn_of(corners: list[tuple[int, float]], edges: Edges) -> None:
    by_chain: dict[int, list[tuple[float, int]]] = {}
    for edge, t in corners:
        by_chain.setdefault(edges.chain[edge], []).append((t % TWO_PI, edges.component[edge]))
    for chain, places in by_chain.items():
        curve, (t, index) = edges.curves[chain], min(places)
        if curve.closed:  # a Slit has no way to declare them
            warnings.warn(
                f"curve {index} has {len(places)} undeclared corner(s), the first at "
                f"t = {t:.12g}, z = {show(curve(np.array([t]))[0])}; "
                "they are treated as corners, but list them in `corners`",
                AccuracyWarning,
                stacklevel=6,
            )


def _vertices(edges: Edges, fitted: Fitted) -> Array:
    """The vertex at which each panel starts, or −1."""
    edge, vertex = fitted.edge, np.full(len(fitted.edge), -1)
    first = np.flatnonzero(np.diff(edge, prepend=-1))
    last = np.append(first[1:], len(edge)) - 1
    numbers = edges.vertex.copy()
    for lost in np.flatnonzero(np.bincount(edge, minlength=len(numbers)) == 0):  # of no length
        numbers[numbers == numbers[lost, 1]] = numbers[lost, 0]
    direction = fitted.panels.direction
    vertex[first] = np.where(direction[first] > 0, numbers[edge[first], 0], -1)
    last = last[direction[last] < 0]
    vertex[last] = numbers[edge[last], 1]
    return np.where(edges.loop[edge], -1, vertex)


def _clockwise(edges: Edges, edge: Array, panels: Panels) -> tuple[Panels, Array]:
    """The panels in the order of the walk, and where each was. A Component brings its own walk."""
    local = (panels.start - panels.start[panels.first][panels.component])[:, None] + panels.offsets
    area = sum_by(panels.component, (local.conj() * panels.dz).imag.sum(axis=1))
    single_step = sum_by(edges.component, edges.step[:, 1] + edges.slit) == 0
    turned = np.where(area > 0, -1, 1)[panels.component]
    sense = np.where(single_step[panels.component], turned, edges.sense[edge])
    rank = np.lexsort((sense * np.arange(len(panels)), panels.step[:, 0], panels.component))
    return replace(panels, direction=panels.direction * sense).take(rank), rank
