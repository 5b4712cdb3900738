"""From lists of points to curves, and leaving out the holes among them."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from lemniscatic.arrays import plane
from lemniscatic.curves import Curve, Polygon
from lemniscatic.errors import DomainError
from lemniscatic.files.smoothing import smooth_curve

Points = NDArray[np.complex128]


class Outline(NamedTuple):
    points: Points
    place: str  # Where in the file it starts, for messages.


def rounding(points: Points) -> float:
    """The distance below which two computed points count as the same."""
    return float(1e-13 * np.abs(points - points[0]).max() + 1e-15 * np.abs(points).max())


def curves_through(outlines: list[Outline], smooth: bool, notes: list[str]) -> list[Curve]:
    """Return a polygon or a smooth curve through each outline, and note which it was."""
    curves: list[Curve] = []
    methods: Counter[str] = Counter()
    repeated = 0
    for outline in outlines:
        points = _without_repeats(outline.points)
        repeated += len(outline.points) - len(points)
        try:
            if len(points) < 3:
                raise DomainError(f"an outline needs 3 different points, but has {len(points)}")
            curve, method = smooth_curve(points) if smooth else (Polygon(points), "")
        except DomainError as error:
            raise DomainError(f"{outline.place}: {error}") from None
        curves.append(curve)
        methods[method] += 1
    if smooth:
        notes += [f"Fitted {counted(n, 'smooth curve')} by {how}." for how, n in methods.items()]
    elif outlines:
        notes.append(
            f"The points were taken as the vertices of {counted(len(curves), 'polygon')}; "
            "--smooth fits a curve through them."
        )
    if repeated:
        notes.append(f"Dropped {counted(repeated, 'repeated point')}.")
    return curves


def _without_repeats(points: Points) -> Points:
    points = points[np.append(True, np.abs(np.diff(points)) > rounding(points))]
    if len(points) < 3:
        return points
    # A closing point computed in single precision misses the first one by about 1e-7.
    edge = min(abs(points[1] - points[0]), abs(points[-1] - points[-2]))
    near = max(min(1e-4 * edge, 1e-6 * np.abs(points - points[0]).max()), rounding(points))
    return points[:-1] if abs(points[-1] - points[0]) <= near else points


def outermost(traces: list[Points], closed: list[bool], notes: list[str]) -> list[int]:
    """Return the positions of the traces that no closed one covers; of equal ones, the first."""
    shapes = np.array([_shape(z, is_closed) for z, is_closed in zip(traces, closed, strict=True)])
    valid = np.flatnonzero(shapely.is_valid(shapes))  # The solver says what is wrong with the rest.
    tree = shapely.STRtree(shapes[valid])
    inner: set[int] = set()
    for k in valid[np.argsort(-shapely.area(shapes[valid]), kind="stable")]:
        if k not in inner:
            inner |= set(valid[tree.query(shapes[k], "covers")]) - {k}
    if inner:
        notes.append(
            f"Dropped {counted(len(inner), 'hole or enclosed shape', 'holes or enclosed shapes')}; "
            "only outer boundaries affect the exterior."
        )
    return [k for k in range(len(traces)) if k not in inner]


def _shape(z: Points, closed: bool) -> shapely.Geometry:
    xy = plane(z)
    if len(z) < 2:
        return shapely.Point()
    return shapely.Polygon(xy) if closed and len(z) > 3 else shapely.LineString(xy)


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"
