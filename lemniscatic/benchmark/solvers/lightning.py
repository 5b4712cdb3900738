"""The lightning method of Gopal and Trefethen: poles clustered at the corners of polygons."""

from collections.abc import Sequence

import numpy as np
import shapely

from lemniscatic.arrays import Array
from lemniscatic.benchmark.solvers import _dense
from lemniscatic.curves import Curve, Polygon

TAPER = 4.0  # pole j of n lies at exp(−TAPER (√n − √j)) of the reach from its corner
REACH = 0.8  # of the way from a corner to the middle


def fit(curves: Sequence[Curve], n: int) -> _dense.Fit:
    """n poles at each corner, and n powers about a point inside each polygon."""
    polygons = [curve.vertices for curve in curves if isinstance(curve, Polygon)]
    middles, radii, reaches = zip(*map(_inside, polygons), strict=True)
    offsets = np.outer(np.concatenate(reaches), _taper(n, n)).ravel()
    poles = np.repeat(np.concatenate(polygons), n) + offsets

    def basis(z: Array) -> tuple[Array, Array]:
        series = [_dense.powers(r / (z - c), n) for c, r in zip(middles, radii, strict=True)]
        terms = np.hstack([*series, np.abs(offsets) / (z[:, None] - poles)])
        return _dense.log_distances(z, np.array(middles)), np.hstack([terms.real, terms.imag])

    shares = np.sort(np.append(_taper(2 * n, n) * 0.45, (np.arange(n) + 0.5) / (2 * n)))
    z, between = (
        np.concatenate([_samples(vertices, part) for vertices in polygons])
        for part in (shares, (shares[1:] + shares[:-1]) / 2)
    )
    return _dense.least_squares(basis, z, np.arange(len(curves)), between)


def unknowns(curves: Sequence[Curve], n: int) -> int:
    if not all(isinstance(curve, Polygon) for curve in curves):
        raise NotImplementedError("the lightning method is written for polygons")
    return sum(1 + 2 * n * (1 + len(curve.corners)) for curve in curves)


def _taper(count: int, n: int) -> Array:
    rate = min(TAPER, 31 / np.sqrt(n))  # no nearer to a corner than rounding can tell
    return np.exp(-rate * (np.sqrt(n) - np.sqrt(np.arange(1, count + 1) * n / count)))


def _samples(vertices: Array, shares: Array) -> Array:
    sides = np.array([np.roll(vertices, step) - vertices for step in (1, -1)])
    return (vertices[:, None] + sides[..., None] * shares).ravel()


def _inside(vertices: Array) -> tuple[complex, float, Array]:
    """A point well inside, its distance from the sides, and each corner's farthest pole."""
    shape = shapely.Polygon(np.column_stack([vertices.real, vertices.imag]))
    ahead, behind = (np.roll(vertices, step) - vertices for step in (-1, 1))
    angles = np.angle(behind / ahead) * (1 if shape.exterior.is_ccw else -1)
    convex = (angles > 0).all()
    point = shape.centroid if convex else shapely.maximum_inscribed_circle(shape).interpolate(0)
    middle, radius = complex(point.x, point.y), shape.exterior.distance(point)
    if convex:
        return middle, radius, REACH * (middle - vertices)
    bisectors = np.sign(angles) * (ahead / np.abs(ahead) + behind / np.abs(behind))
    lengths = np.minimum(np.minimum(np.abs(ahead), np.abs(behind)), 2 * radius)
    return middle, radius, REACH * lengths * bisectors / np.abs(bisectors)


_METHOD = _dense.Method(fit, unknowns, _dense.MAX_COLUMNS, first=6, growth=1.5)
capacity, solve, capacity_at = _METHOD.capacity, _METHOD.solve, _METHOD.capacity_at
