"""Random shapes of about unit size near 0, and how to move them. A shape is a list of curves."""

import cmath
from collections.abc import Callable

import numpy as np
import shapely
from numpy.random import Generator

import lemniscatic as lm
from lemniscatic.curves import Arc, Circle, Curve, Ellipse, Polygon, Segment

Shape = Callable[[Generator], list[Curve]]

SHARPEST_ANGLE = np.radians(20)


def circle(rng: Generator) -> list[Curve]:
    return [Circle(0, 1)]


def ellipse(rng: Generator) -> list[Curve]:
    return [Ellipse(0, 1, 50 ** -min(rng.uniform(0, 1.2), 1))]


def star(rng: Generator) -> list[Curve]:
    arms, ripples = rng.integers(3, 10), rng.integers(1, 13)
    depth, ripple, phase = rng.uniform([0.1, 0, 0], [0.5, 0.1, 2 * np.pi])

    def boundary(t: np.ndarray) -> np.ndarray:
        radius = 1 + depth * np.cos(arms * t) + ripple * np.cos(ripples * t + phase)
        return radius * np.exp(1j * t)

    return [Curve(boundary)]


def c_shape(rng: Generator) -> list[Curve]:
    return [_band(np.pi * rng.uniform(1.1, 1.9), rng.uniform(0.08, 0.25))]


def hooked_c_shapes(rng: Generator) -> list[Curve]:
    """Two unit circles at distance 1 cross twice; each is open at one of the crossings."""
    first, second = (
        _band(np.radians(rng.uniform(240, 320)), rng.uniform(0.06, 0.18)) for _ in "12"
    )
    turn = cmath.rect(1, np.radians(240))
    return [moved(first, turn, -0.5), moved(second, -turn, 0.5)]


def spiral(rng: Generator) -> list[Curve]:
    turns, pitch, filled = rng.uniform([1.1, 0.5, 0.3], [2.2, 0.9, 0.6])
    return [_band(2 * np.pi * turns, filled * pitch / 2, pitch / (2 * np.pi))]


def polygon(rng: Generator) -> list[Curve]:
    """A simple polygon of 3 to 8 vertices, with angles between 20° and 340°."""
    return [Polygon(polygon_vertices(rng, int(rng.integers(3, 9))))]


def polygon_vertices(rng: Generator, count: int) -> np.ndarray:
    while True:
        vertices = rng.uniform(0.2, 1, count) * np.exp(2j * np.pi * np.sort(rng.random(count)))
        sides = np.roll(vertices, -1) - vertices
        ring = shapely.LinearRing(plane(vertices))
        blunt = np.abs(np.angle(sides / np.roll(sides, 1))).max() <= np.pi - SHARPEST_ANGLE
        if blunt and ring.is_simple and shapely.minimum_clearance(ring) > 0.05:
            return vertices


def slit(rng: Generator) -> list[Curve]:
    return [Segment(-1, 1) if rng.random() < 0.5 else Arc(0, 1, 0, rng.uniform(0.5, 5.5))]


def _band(angle: float, half_width: float, growth: float = 0.0) -> Curve:
    """A thin ellipse wound round 0 by the exponential: a C, or with growth a spiral."""
    return Curve(lambda t: np.exp((growth + 1j) * angle / 2 * np.cos(t) + half_width * np.sin(t)))


def moved(curve: Curve, factor: complex, shift: complex) -> Curve:
    """The curve's image under z ↦ factor·z + shift, of the same type."""
    size, turn = cmath.polar(factor)
    match curve:
        case Circle():
            return Circle(factor * curve.center + shift, size * curve.radius)
        case Ellipse():
            center = factor * curve.center + shift
            return Ellipse(center, size * curve.a, size * curve.b, curve.angle + turn)
        case Polygon():
            return Polygon(factor * curve.vertices + shift)
        case Segment():
            return Segment(factor * curve.start + shift, factor * curve.end + shift)
        case Arc():
            angles = curve.start_angle + turn, curve.end_angle + turn
            return Arc(factor * curve.center + shift, size * curve.radius, *angles)
    if not curve.closed and curve.corners:
        return lm.Polyline(factor * curve([0, *curve.corners, 2 * np.pi]) + shift)
    if not curve.closed:
        return lm.Slit(lambda s: factor * curve(2 * np.pi * s) + shift)
    return Curve(lambda t: factor * curve(t) + shift, corners=curve.corners)


def outline(curve: Curve, samples: int) -> np.ndarray:
    """Points along the curve from its start to its end, with every corner among them."""
    return curve(np.union1d(np.linspace(0, 2 * np.pi, samples), curve.corners))


def plane(points: np.ndarray) -> np.ndarray:
    return np.column_stack([points.real, points.imag])
