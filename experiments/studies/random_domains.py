"""Seeded random domains: `random_domain(seed)` gives the same curves for the same seed.

The families take turns. A domain has 1 to 30 components, whose diameters differ by a factor of up
to 1,000 and whose gaps go down to 1% of the smaller diameter.
"""

import cmath
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.random import Generator
from scipy.spatial.distance import pdist

from experiments.studies import shapes
from experiments.studies.shapes import Shape, moved, outline, plane
from lemniscatic import exact
from lemniscatic.curves import Curve
from lemniscatic.errors import ConvergenceError, DomainError

MAX_COMPONENTS = 30
MAX_SIZE_RATIO = 1000
SMALLEST_GAP = 0.01

_CLOSED = [shapes.circle, shapes.ellipse, shapes.star, shapes.c_shape, shapes.polygon]
_PACKED: dict[str, list[Shape]] = {
    "circles": [shapes.circle],
    "ellipses": [shapes.ellipse],
    "stars": [shapes.star],
    "C shapes": [shapes.hooked_c_shapes, shapes.c_shape],
    "spirals": [shapes.spiral, shapes.circle],
    "polygons": [shapes.polygon],
    "mixtures": [*_CLOSED, shapes.spiral, shapes.hooked_c_shapes],
    "slits": [shapes.slit, shapes.slit, shapes.slit, *_CLOSED],
}
FAMILIES = [*_PACKED, "pre-images", "closed forms"]


@dataclass(frozen=True, eq=False)
class RandomDomain:
    """`gaps` has the two ends of the shortest way from each packed shape to an earlier one."""

    seed: int
    family: str
    curves: list[Curve]
    gaps: list[tuple[complex, complex]]
    solution: exact.ExactSolution | None = None

    def probes(self) -> np.ndarray:
        """Points to judge Φ at: on each closed curve, just off each curve, in gaps and far away."""
        rng = np.random.default_rng([self.seed, 1])
        sizes = [diameter([curve]) for curve in self.curves]
        offsets = np.array([1e-12 * max(sizes), 1e-6 * max(sizes), 1e-3 * min(sizes)])
        points = [np.array([(start + end) / 2 for start, end in self.gaps])]
        for curve in self.curves:
            t = rng.uniform(0, 2 * np.pi, 16)
            chord = curve(t + 1e-6) - curve(t - 1e-6)
            ring = shapely.LinearRing(plane(outline(curve, 256)[:-1])) if curve.closed else None
            normal = chord / np.abs(chord) * (-1j if ring and ring.is_ccw else 1j)
            # A slit has two sides, and no single value on it.
            steps = np.append(offsets, 0 if curve.closed else -offsets)
            points.append((curve(t) + steps[:, None] * normal).ravel())
        far = diameter(self.curves) * np.array([1.5, -3j, -10])
        return np.concatenate([*points, self.curves[0](0.0) + far])


def random_domain(seed: int) -> RandomDomain:
    rng = np.random.default_rng(seed)
    family = FAMILIES[seed % len(FAMILIES)]
    if family in _PACKED:
        return RandomDomain(seed, family, *_pack(rng, _PACKED[family]))
    solution = (
        _preimage(rng) if family == "pre-images" else _closed_form(rng, seed // len(FAMILIES))
    )
    return RandomDomain(seed, family, solution.curves, [], solution)


def diameter(curves: list[Curve]) -> float:
    points = plane(np.concatenate([outline(curve, 256) for curve in curves]))
    return float(pdist(shapely.get_coordinates(shapely.multipoints(points).convex_hull)).max())


def _log_uniform(rng: Generator, largest: float) -> float:
    """Between 1 and `largest`, which itself is drawn one time in eleven."""
    return float(largest ** min(rng.uniform(0, 1.1), 1))


def _pack(rng: Generator, kinds: list[Shape]) -> tuple[list[Curve], list[tuple[complex, complex]]]:
    """Place shapes from large to small, the first of them of the family's first kind."""
    count = round(_log_uniform(rng, MAX_COMPONENTS))
    ratio, gap = _log_uniform(rng, MAX_SIZE_RATIO), 1 / _log_uniform(rng, 1 / SMALLEST_GAP)
    curves: list[Curve] = []
    placed: list[shapely.LineString] = []
    gaps = []
    for size in ratio ** -np.sort(np.append([0, 1], rng.random(count))[:count]):
        shape = kinds[rng.integers(len(kinds)) if curves else 0](rng)
        factor = cmath.rect(size / diameter(shape[:1]), rng.uniform(0, 2 * np.pi))
        shape = [moved(curve, factor, 0) for curve in shape]
        if placed:
            shift, ends = _approach(rng, shape, placed, gap * size)
            shape = [moved(curve, 1, shift) for curve in shape]
            gaps.append(ends)
        curves += shape
        if len(curves) >= count:
            break
        placed += [shapely.LineString(plane(outline(curve, 8192))) for curve in shape]
        shapely.prepare(placed)
    return curves[:count], gaps


def _approach(
    rng: Generator, shape: list[Curve], placed: list[shapely.LineString], gap: float
) -> tuple[complex, tuple[complex, complex]]:
    """Slide a shape from afar towards a point of those placed, until only `gap` is left."""
    outlines = [outline(curve, 512) for curve in shape]
    goal = complex(*rng.choice(shapely.get_coordinates(placed[rng.integers(len(placed))])))
    direction = cmath.rect(1, rng.uniform(0, 2 * np.pi))
    left, bottom, right, top = shapely.total_bounds(placed)
    travel = abs(complex(right - left, top - bottom)) + 2 * diameter(shape) + gap
    while True:
        shift = goal - outlines[0][0] + travel * direction
        moving = shapely.MultiLineString([plane(points + shift) for points in outlines])
        shortest = min(shapely.shortest_line(placed, moving), key=shapely.length)
        if shortest.length < 1.02 * gap:
            start, end = shortest.coords
            return shift, (complex(*start), complex(*end))
        travel -= shortest.length - gap


def _preimage(rng: Generator) -> exact.ExactSolution:
    """2 to 8 components, grown to between 50% and 98% of the level at which two would merge."""
    count = rng.integers(2, 9)
    while True:
        angles = 2 * np.pi * (np.arange(count) + rng.uniform(-0.3, 0.3, count)) / count
        zeros = rng.uniform(0.7, 1.3, count) * np.exp(1j * angles)
        powers = rng.choice([1, 2], count, p=[0.85, 0.15])
        numerator = sum(k * np.poly(np.delete(zeros, j)) for j, k in enumerate(powers))
        critical_values = np.prod((np.roots(numerator)[:, None] - zeros) ** powers, axis=1)
        flattening = cmath.rect(rng.uniform(0.1, 0.7), rng.uniform(0, 2 * np.pi))
        rho = rng.uniform(0.5, 0.98) * np.abs(critical_values).min() / (1 + abs(flattening))
        with suppress(DomainError, ConvergenceError):
            known = exact.ellipse_preimage(list(zeros), list(powers), flattening * rho**2, rho)
            sizes = [diameter([curve]) for curve in known.curves]
            if max(sizes) <= MAX_SIZE_RATIO * min(sizes):
                return known


def _closed_form(rng: Generator, index: int) -> exact.ExactSolution:
    center, turn = complex(*rng.normal(size=2)), rng.uniform(0, 2 * np.pi)
    match index % 6:
        case 0:
            gap = 1 / _log_uniform(rng, 1 / SMALLEST_GAP)
            return exact.two_circles(1 / (1 + gap))
        case 1:
            return exact.ellipse(center, 1, 1 / _log_uniform(rng, 50), turn)
        case 2:
            angle = rng.uniform(1, 4)
            thickness = rng.uniform(0.2, 0.6) * np.tan(angle / 4)
            return exact.bratwurst(center, cmath.rect(1, turn), angle, thickness)
        case 3:
            return exact.triangle(list(shapes.polygon_vertices(rng, 3)))
        case 4:
            return exact.arc(center, 1, turn, turn + rng.uniform(0.5, 6))
    return exact.intervals(list(np.cumsum(10 ** rng.uniform(-2, 0, 4))))
