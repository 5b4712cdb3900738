"""Families with several components: pre-images under polynomials and Joukowski's map."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

import lemniscatic as lm
from experiments.hunt.case import (
    Array,
    Case,
    Walsh,
    log_uniform,
    off_segment,
    probes_by_map,
    turns,
)
from experiments.hunt.connected import walsh_of
from lemniscatic import exact

TIPS = (0.0, 2 * np.pi)


def two_circles(rng: Generator) -> Case:
    """Gaps down to 1e-5, and radii down to 1e-6."""
    r = 1 - log_uniform(rng, 5e-6, 0.5) if rng.random() < 0.7 else log_uniform(rng, 1e-6, 0.5)
    known, size = exact.two_circles(r), min(1 - r, r)
    ring = np.exp(2j * np.pi * np.arange(12) / 12)

    def formula(z: Array) -> tuple[Array, Array]:
        # Φ continues into the discs, so Cauchy's formula gives Φ′ on the boundary too.
        assert known.map
        scale = np.minimum(np.abs(z) ** 2 + size, np.minimum(abs(z - 1), abs(z + 1))) / 32
        return known.map(z), known.map(z[:, None] + np.outer(scale, ring)) @ ring.conj() / (
            12 * scale
        )

    def clearance(z: Array) -> Array:
        return np.minimum(abs(z - 1), abs(z + 1)) - r

    features, walsh = [(0, np.pi, size), (1, 0.0, size)], walsh_of(known)
    probes = probes_by_map(rng, known.curves, walsh, formula, clearance, features, [0])
    return Case(known.curves, walsh, probes, f"{r=}", np.zeros(1, complex))


def disc_and_slit(rng: Generator) -> Case:
    """z + 1/z takes the unit disc and [a, b] to two intervals of length 4."""
    gap = log_uniform(rng, 1e-7, 1)
    a = 1 + gap
    apart = (a - 1) ** 2 / a  # the intervals' gap
    b = (6 + apart + np.sqrt((4 + apart) * (8 + apart))) / 2

    def formula(z: Array) -> tuple[Array, Array]:
        mirrored = np.sqrt((z - 1 + (a - 1) / a) / z) * np.sqrt(1 - 1 / (b * z))
        root = np.sqrt((z - a) / (z - b)) * (z - b) * mirrored
        slope = 1 + z**-2 + (z - 1) * (z + 1) / z**2 * (z + 1 / z - 4 - apart) / root
        return (4 + apart + z - 1 / z + root) / 2, slope / 2

    def clearance(z: Array) -> Array:
        return np.minimum(np.abs(z) - 1, off_segment(z, a, b))

    pieces = [lm.Circle(0, 1), lm.Segment(a, b)]
    walsh = Walsh(np.sqrt(4 + apart), np.full(2, 0.5), np.array([0, 4 + apart], complex))
    critical = np.array([1 + apart / 4 + np.sqrt(apart * (8 + apart)) / 4], complex)
    features = [(0, 0.0, gap), (1, 0.0, 0.0), (1, 2 * np.pi, 0.0)]
    probes = probes_by_map(rng, pieces, walsh, formula, clearance, features, critical)
    return Case(pieces, walsh, probes, f"{a=} {b=}", critical)


def _power_preimage(
    k: int, p: complex, q: complex, level: float = 0.0
) -> tuple[Walsh, Callable[[Array], tuple[Array, Array]], Callable[[Array], Array]]:
    """The set where z^k lies in [p, q], or in the ellipse on which that segment's g is `level`.

    With the segment's map R, Φ^k = R(z^k) − R(0). R is a Möbius map of t = √((ζ − p)/(ζ − q)).
    """
    t0 = np.sqrt(complex(p / q))
    first = complex(p) ** (1 / k) * ((1 + 1 / t0) / 2) ** (2 / k)
    capacity = (abs(q - p) / 4 * np.exp(level)) ** (1 / k)
    walsh = Walsh(capacity, np.full(k, 1 / k), first * np.exp(2j * np.pi * np.arange(k) / k))

    def formula(z: Array) -> tuple[Array, Array]:
        t = np.sqrt((z**k - p) / (z**k - q))
        ratio = ((1 + t) * (1 + t0) / (2 * (t + t0))) ** (1 / k)
        return z * ratio, (1 + t) ** 2 / (4 * t) / ratio ** (k - 1)

    def clearance(z: Array) -> Array:
        t = np.sqrt((z**k - p) / (z**k - q))
        green = np.log1p(4 * t.real / np.abs(t - 1) ** 2) / 2
        return (green - level) * np.abs(t * (z**k - q) / (k * z ** (k - 1)))

    return walsh, formula, clearance


def _slits(rng: Generator, pieces: list[lm.Curve], p: complex, q: complex, gap: float) -> Case:
    k = len(pieces)
    walsh, formula, clearance = _power_preimage(k, p, q)
    features = [(j, t, 0.0) for j in range(k) for t in TIPS]
    if nearest := np.clip((p / (p - q)).real, 0, 1) % 1:  # The slits bend where they pass 0.
        features += [(j, 2 * np.pi * nearest, gap) for j in range(k)]
    probes = probes_by_map(rng, pieces, walsh, formula, clearance, features, [0])
    return Case(pieces, walsh, probes, f"{k=} {p=} {q=}", np.zeros(k - 1, complex))


def radial_slits(rng: Generator) -> Case:
    """The intervals ±[ε, 1], and their like with three or four arms."""
    k, gap = int(rng.choice([2, 2, 2, 3, 4])), log_uniform(rng, 1e-9, 0.9)
    rays = np.exp(2j * np.pi * np.arange(k) / k)
    return _slits(rng, [lm.Segment(gap * ray, ray) for ray in rays], gap**k, 1, gap)


def curved_slits(rng: Generator) -> Case:
    k, miss = int(rng.integers(2, 5)), log_uniform(rng, 1e-3, 1)
    p, q = complex(rng.uniform(-1, 0.5), miss), complex(1, miss)
    return _slits(rng, exact.curved_slits(k, p, q).curves, p, q, miss)


def ovals(rng: Generator) -> Case:
    """The pre-image under z^k of an ellipse that all but reaches 0."""
    k, gap = int(rng.integers(2, 6)), log_uniform(rng, 1e-4, 1)
    level = log_uniform(rng, 1e-2, 2)
    u0 = np.exp(level + gap) * turns(rng)  # z^k = (u + 1/u) − (u0 + 1/u0)
    p, q = -((u0 + 1) ** 2) / u0, -((u0 - 1) ** 2) / u0
    walsh, formula, clearance = _power_preimage(k, p, q, level)

    def boundary(center: complex, t: Array) -> Array:
        step = -gap + 1j * (t - np.pi)
        return center * (-np.expm1(step)) ** (1 / k) * (1 - np.exp(-step) / u0**2) ** (1 / k)

    pieces = [lm.Curve(partial(boundary, center)) for center in walsh.centers]
    ends = (np.pi * np.arange(2) - np.angle(u0)) % (2 * np.pi)
    places = [(np.pi, gap), (ends[0], level**2), (ends[1], level**2)]
    features = [(j, t, min(size, 0.1)) for j in range(k) for t, size in places]
    probes = probes_by_map(rng, pieces, walsh, formula, clearance, features, [0])
    return Case(pieces, walsh, probes, f"{k=} {gap=} {level=} {u0=}", np.zeros(k - 1, complex))
