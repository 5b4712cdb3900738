"""Refuse curves that do not bound disjoint components. No check compares all pairs."""

from collections.abc import Sequence

import numpy as np
import shapely

from lemniscatic.arrays import EPS, Array, first_by, plane
from lemniscatic.curves import Curve, Ellipse, Polygon
from lemniscatic.errors import DomainError
from lemniscatic.geometry.frame import Frame, show
from lemniscatic.geometry.gauss import NODES
from lemniscatic.geometry.limits import MAX_NODES
from lemniscatic.geometry.near import locate
from lemniscatic.geometry.panels import Panels
from lemniscatic.geometry.resolve import sample


def check_contact(panels: Panels, frame: Frame) -> None:
    """Find panels that cross or touch, by halving pairs until their chords decide."""
    touch = frame.slack
    chords, sag = _chords(panels)
    low, high = np.split(shapely.bounds(chords), 2, axis=1)
    margin = sag[:, None] + touch
    boxes = shapely.box(*(low - margin).T, *(high + margin).T)
    i, k = shapely.STRtree(boxes).query(boxes)
    after = np.where(
        panels.slit & (panels.following < np.arange(len(panels))), -1, panels.following
    )
    apart = (i < k) & (after[i] != k) & (after[k] != i)
    pieces, i, k = panels, i[apart], k[apart]
    while len(i):
        close = shapely.distance(chords[i], chords[k]) <= sag[i] + sag[k] + touch
        i, k = i[close], k[close]
        decided = np.flatnonzero(sag[i] + sag[k] <= touch)
        if len(decided) or len(i) > MAX_NODES // 16:
            pair = decided[0] if len(decided) else 0
            place = shapely.get_coordinates(shapely.shortest_line(chords[i[pair]], chords[k[pair]]))
            where = show(frame.outward(place.view(complex)[0, 0]))
            one, other = sorted([pieces.curve[i[pair]], pieces.curve[k[pair]]])
            if one == other:
                raise DomainError(f"curve {one} crosses or touches itself near z = {where}")
            raise DomainError(f"curves {one} and {other} cross or touch near z = {where}")
        if not len(i):
            break
        used, index = np.unique(np.concatenate([i, k]), return_inverse=True)
        pieces = pieces.take(used).split(np.ones(len(used), bool))
        i = (2 * index[: len(i), None] + [0, 0, 1, 1]).ravel()
        k = (2 * index[len(k) :, None] + [0, 1, 0, 1]).ravel()
        chords, sag = _chords(pieces)


def _chords(panels: Panels) -> tuple[Array, Array]:
    """Each panel's chord, and how far the panel strays from it."""
    chord = panels.chord[:, None]
    sag = 1.05 * np.abs((NODES * panels.slope * chord.conj()).imag / np.abs(chord)).max(axis=1)
    ends = np.stack([panels.start, panels.start + panels.chord], axis=1)
    return np.asarray(shapely.linestrings(plane(ends))), sag


def outlines(panels: Panels) -> Array:
    """A polygon through the nodes of each curve."""
    points = np.where(panels.direction[:, None] > 0, panels.nodes, panels.nodes[:, ::-1])
    points = np.concatenate([panels.heads[:, None], points], axis=1)
    owner = np.repeat(panels.curve, points.shape[1])
    return np.asarray(shapely.polygons(shapely.linearrings(plane(points.ravel()), indices=owner)))


def enclosures(panels: Panels, points: Array) -> tuple[Array, Array]:
    """Pairs (point, curve) with the point inside the closed curve, by the nodes' polygons."""
    tree = shapely.STRtree(shapely.points(plane(points)))
    closed = np.flatnonzero(~panels.slit[panels.first])
    curve, point = tree.query(outlines(panels)[closed], predicate="contains")
    return point, closed[curve]


def check_nesting(panels: Panels, frame: Frame) -> None:
    """Curves that do not meet are nested if one point of one lies inside the other."""
    outermost = first_by(panels.curve, -np.abs(panels.chord))
    points = panels.nodes[outermost, len(NODES) // 2]
    for inner, outer in zip(*enclosures(panels, points), strict=True):
        if inner != outer and _inside(panels, outer, points[inner], True):
            raise DomainError(
                f"curve {inner} lies inside curve {outer}, near "
                f"z = {show(frame.outward(points[inner]))}; only outer boundaries matter, "
                "so leave it out"
            )


def check_interior_points(curves: Sequence[Curve], panels: Panels, frame: Frame) -> None:
    given = [j for j, curve in enumerate(curves) if curve.interior is not None]
    points = np.array([curves[j].interior for j in given], dtype=complex)
    enclosed = set(zip(*enclosures(panels, frame.inward(points)), strict=True))
    for row, j in enumerate(given):
        if (row, j) not in enclosed and not _inside(panels, j, frame.inward(points[row]), False):
            raise DomainError(f"the interior point {show(points[row])} is not inside curve {j}")


def _inside(panels: Panels, curve: int, point: complex, polygon_says: bool) -> bool:
    """Close to the curve, where its polygon may be wrong, the nearest panel decides."""
    place = locate(panels.take(panels.curve == curve), np.array([point]), -4 * EPS)
    return bool(place.inside[0]) if len(place.target) else polygon_says


def check_derivatives(curves: Sequence[Curve], panels: Panels, frame: Frame) -> None:
    """A given derivative must integrate to the curve over each panel."""
    edges = np.append(panels.first, len(panels))
    for j, curve in enumerate(curves):
        if curve.derivative is None or isinstance(curve, Ellipse | Polygon):
            continue
        own = panels.take(np.arange(edges[j], edges[j + 1]))
        t, width = own.parameters, np.diff(own.span)
        given = sample(curve.derivative, t, j) * width / frame.scale
        excess = np.abs(given - own.velocity) - 1e-7 * np.abs(own.velocity) - 1e6 * frame.rounding
        excess[np.abs(width[:, 0]) < 1e-9] = 0
        if excess.max() > 0:
            worst = np.unravel_index(excess.argmax(), excess.shape)
            rate = frame.scale / width[worst[0], 0]
            raise DomainError(
                f"the derivative of curve {j} is wrong: at t = {t[worst]:.6g} it gives "
                f"{show(given[worst] * rate)}, but the curve has {show(own.velocity[worst] * rate)}"
            )
