"""Families of single curves, each known by Φ⁻¹ or Φ. A family draws a case at random."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

import lemniscatic as lm
from experiments.hunt.case import (
    Array,
    Case,
    Formula,
    Walsh,
    log_uniform,
    probes_by_inverse,
    probes_by_map,
)
from lemniscatic import exact

UNIT_DISC = Walsh(1.0, np.ones(1), np.zeros(1, complex))
NARROWEST = 2 * np.pi / 1000  # the width in t of the finest feature that the solver promises to see


def walsh_of(known: exact.ExactSolution) -> Walsh:
    assert known.centers is not None
    return Walsh(known.capacity, known.exponents, known.centers)


def chart_of(
    inverse: Formula, rate: Formula, angles: Array, walsh: Walsh = UNIT_DISC
) -> Callable[[Array, Array], tuple[Array, Array]]:
    def chart(j: Array, offset: Array) -> tuple[Array, Array]:
        w = walsh.centers[0] + walsh.capacity * np.exp(1j * angles[j] + offset)
        return inverse(w), rate(w)

    return chart


def declared(rng: Generator, corners: Array) -> Array:
    """The corners, or at times none: the solver must then find them."""
    return corners[: len(corners) * (rng.random() < 0.85)]


def ellipse(rng: Generator) -> Case:
    """As thin as 1e-7."""
    b = log_uniform(rng, 1e-7, 1)
    c, angles = 1 - b, np.array([0, np.pi])
    chart = chart_of(lambda u: u + c / u, lambda u: 1 - c / u**2, angles)
    probes = probes_by_inverse(rng, chart, UNIT_DISC, angles, b / 2)
    return Case([lm.Ellipse(0, 1 + c, 1 - c)], UNIT_DISC, probes, f"{b=}")


def bump(rng: Generator) -> Case:
    """A circle with one bump from a pole of high order, which is below rounding a few widths away.

    Φ⁻¹ = u + h·(d/(u − p))^k for |p| = 1 − d. Its derivative stays within 1 of 1.
    """
    k, width = int(rng.choice([4, 16, 64])), log_uniform(rng, NARROWEST, 0.1)
    d = width / (2 * np.sqrt(4 ** (1 / k) - 1))  # so that `width` is the width at half height
    angle, steepness = rng.uniform(0, 2 * np.pi), 0.8 * log_uniform(rng, 1e-3, 1)
    turn = np.exp(1j * angle)

    def inverse(u: Array) -> Array:
        return u + steepness * turn * d / k * (d / (u / turn - 1 + d)) ** k

    def rate(u: Array) -> Array:
        return 1 - steepness * (d / (u / turn - 1 + d)) ** (k + 1)

    angles = np.array([angle])
    probes = probes_by_inverse(rng, chart_of(inverse, rate, angles), UNIT_DISC, angles, d / k)
    curve = lm.Curve(lambda t: inverse(np.exp(1j * t)))
    return Case([curve], UNIT_DISC, probes, f"{k=} {width=} {angle=} {steepness=}")


def hypocycloid(rng: Generator) -> Case:
    """u + c·u^(−k)/k, with cusps for c = 1, or tips that are all but cusps."""
    k, blunt = int(rng.integers(2, 7)), log_uniform(rng, 1e-4, 0.5) * (rng.random() < 0.4)
    c, angles = 1 - blunt, 2 * np.pi * np.arange(k + 1) / (k + 1)

    def inverse(u: Array) -> Array:
        return u + c * u**-k / k

    chart = chart_of(inverse, lambda u: 1 - c * u ** -(k + 1), angles)
    openings = np.pi if blunt else 2 * np.pi
    probes = probes_by_inverse(rng, chart, UNIT_DISC, angles, blunt / (k + 1), openings)
    corners = () if blunt else declared(rng, angles)
    curve = lm.Curve(lambda t: inverse(np.exp(1j * t)), corners=corners)
    return Case([curve], UNIT_DISC, probes, f"{k=} {blunt=} corners={len(corners)}")


def airfoil(rng: Generator) -> Case:
    """Joukowski's, of any thickness and camber."""
    center = complex(-log_uniform(rng, 1e-3, 1), rng.uniform(0, 0.6))
    known = exact.airfoil(center)
    walsh, ends = walsh_of(known), np.array([1, -1]) - center
    angles, depths = np.unwrap(np.angle(ends), period=2 * np.pi), 1 - np.abs(ends) / known.capacity
    angles[1] = angles[0] + (angles[1] - angles[0]) % (2 * np.pi)
    chart = chart_of(lambda w: w + 1 / w, lambda w: 1 - w**-2, angles, walsh)
    probes = probes_by_inverse(
        rng, chart, walsh, angles, depths.clip(min=0), np.pi * np.array([2, 1])
    )
    return Case(known.curves, walsh, probes, f"{center=}")


def cosecant_squared(x: Array) -> Array:
    """1/sin²x, with no overflow far from the real axis."""
    turned = 2j * np.where(x.imag < 0, -x, x)
    return -4 * np.exp(turned) / np.expm1(turned) ** 2


def cardioid(rng: Generator) -> Case:
    """An inward cusp."""
    known = exact.cardioid()

    def formula(z: Array) -> tuple[Array, Array]:
        x = np.pi / 2 / np.sqrt(z)
        assert known.map
        return known.map(z), x**3 * cosecant_squared(x) / np.tan(x)

    def clearance(z: Array) -> Array:
        return (1 - 2 * (1 / np.sqrt(z)).real) * np.abs(z) ** 1.5

    curve = lm.Curve(known.curves[0], corners=declared(rng, np.zeros(1)))
    probes = probes_by_map(rng, [curve], walsh_of(known), formula, clearance, [(0, 0, 0)])
    return Case([curve], walsh_of(known), probes, f"corners={len(curve.corners)}")


def arc(rng: Generator) -> Case:
    """A circular slit, from all but straight to all but closed."""
    small = log_uniform(rng, 1e-5, np.pi)
    half = np.pi - small / 2 if rng.random() < 0.7 else max(small / 2, 1e-2)
    known, pole = exact.arc(0, 1, -half, half), np.cos(half)

    def formula(z: Array) -> tuple[Array, Array]:
        # Φ⁻¹ = w − sin²(half)/(4(w − pole)) has two roots w, and Φ is the one outside the disc.
        root = np.sqrt(z - np.exp(1j * half)) * np.sqrt(z - np.exp(-1j * half))
        root *= np.where((root * np.conj(z - 1)).real < 0, -1, 1)
        return (z + pole + root) / 2, (z - pole + root) / (2 * root)

    tips = [(0, 0.0, 0.0), (0, 2 * np.pi, 0.0)]
    walsh = walsh_of(known)
    probes = probes_by_map(rng, known.curves, walsh, formula, lambda z: abs(abs(z) - 1), tips)
    return Case(known.curves, walsh, probes, f"{half=}")
