"""A set with every output known, at probes that crowd towards its corners, tips and gaps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.random import Generator

import lemniscatic as lm

Array = np.ndarray
Formula = Callable[[Array], Array]

EPS = float(np.finfo(float).eps)
PROBES = 240
CLOSEST = 1e-12  # to a corner or tip; any closer, rounding is all that a probe would measure


def log_uniform(rng: Generator, low: Any, high: Any, count: int | None = None) -> Any:
    return np.exp(rng.uniform(np.log(low), np.log(high), count))


def turns(rng: Generator, count: int | None = None) -> Any:
    return np.exp(2j * np.pi * rng.random(count))


@dataclass(frozen=True)
class Walsh:
    """The lemniscatic domain ∏|w − a_j|^m_j > τ."""

    capacity: float
    exponents: Array
    centers: Array

    def green(self, w: Array) -> Array:
        return np.log(np.abs(w[:, None] - self.centers)) @ self.exponents - np.log(self.capacity)

    def field(self, w: Array) -> Array:
        return (1 / (w[:, None] - self.centers)) @ self.exponents


@dataclass(frozen=True)
class Probes:
    """Points z, with Φ and Φ′ where they lie in K, and the density where it is known."""

    z: Array
    w: Array
    slope: Array
    density: Array  # NaN off the boundary
    clearance: Array  # about the distance to the boundary: negative in E, and 0 on a closed curve
    reach: Array  # ρ: the distance to the nearest feature, plus that feature's size


@dataclass(frozen=True)
class Case:
    pieces: Sequence[lm.Curve]
    walsh: Walsh
    probes: Probes
    parameters: str
    critical: Array = field(default_factory=lambda: np.empty(0, complex))
    joined: bool = False  # whether the pieces meet, so that the set is their union


def _reach(z: Array, spots: Array, sizes: Array) -> Array:
    return (np.abs(z[:, None] - spots) + sizes).min(axis=1)


def probes_by_inverse(
    rng: Generator,
    chart: Callable[[Array, Array], tuple[Array, Array]],
    walsh: Walsh,
    angles: Array,
    depths: Array | float = 0.0,
    openings: Array | float = np.pi,
    slit: bool = False,
) -> Probes:
    """Probes of a connected set from `chart(j, ζ)`: Φ⁻¹ and its derivative at w = a + τu, where
    u = exp(i·angles[j] + ζ). An offset ζ keeps its digits however close to a vertex it lies.

    The features are at increasing `angles`, and the singularities of Φ⁻¹ that cause them lie
    `depths` inside the unit circle. K fills `openings` there.
    """
    depths, openings = (np.broadcast_to(x, angles.shape) for x in (depths, openings))
    j = rng.integers(len(angles), size=PROBES)
    ahead = np.diff(angles, append=angles[0] + 2 * np.pi)
    side = rng.choice([-1, 1], PROBES)
    room = np.where(side > 0, ahead[j], ahead[j - 1]) / 2
    crowded = log_uniform(rng, np.maximum(depths[j] / 30, CLOSEST), 1, PROBES)
    crowded = np.maximum(crowded ** (np.pi / openings[j]), 1e-200)
    along = room * np.where(rng.random(PROBES) < 0.3, rng.random(PROBES), crowded)
    height = np.minimum(along * log_uniform(rng, 1e-9, 1e3, PROBES), 3)
    height[::3] = np.minimum(along * log_uniform(rng, 0.1, 10, PROBES), 3)[::3]
    height[1::6] *= slit
    offset = height + 1j * side * along
    z, rate = chart(j, offset)
    w = walsh.centers[0] + walsh.capacity * np.exp(1j * angles[j] + offset)
    each = np.arange(len(angles))
    spots = chart(each, np.full(len(angles), 1e-300 + 0j))[0]
    sizes = np.abs(chart(each, depths + 1e-300 + 0j)[0] - spots)
    stretch = walsh.capacity * np.abs(rate)
    density = np.where(height == 0, 1 / (2 * np.pi * stretch), np.nan)
    return Probes(z, w, 1 / rate, density, height * stretch, _reach(z, spots, sizes))


def probes_by_map(
    rng: Generator,
    pieces: Sequence[lm.Curve],
    walsh: Walsh,
    formula: Callable[[Array], tuple[Array, Array]],
    clearance: Formula,
    features: Sequence[tuple[int, float, float]],
    saddles: Sequence[complex] | Array = (),
) -> Probes:
    """Probes from `formula(z)`, which is Φ and Φ′. They crowd towards the `saddles` of g and the
    `features`, each of which is a piece's index, a parameter t on it, and a size."""
    owner, place, sizes = (np.array(column) for column in zip(*features, strict=True))
    spots = np.array([pieces[k](t) for k, t in zip(owner, place, strict=True)])
    j = rng.integers(len(owner), size=PROBES)
    along = log_uniform(rng, np.maximum(sizes[j] / 30, CLOSEST), np.pi, PROBES)
    along[rng.random(PROBES) < 0.3] = np.nan
    t = place[j] + rng.choice([-1, 1], PROBES) * along
    t = np.where(np.isnan(t), rng.uniform(0, 2 * np.pi, PROBES), t) % (2 * np.pi)
    z, normal = np.empty(PROBES, complex), np.zeros(PROBES, complex)
    for k, piece in enumerate(pieces):
        own = owner[j] == k
        z[own] = piece(t[own])
        if not piece.closed:
            chord = piece((t[own] + 1e-4).clip(max=2 * np.pi)) - piece((t[own] - 1e-4).clip(min=0))
            normal[own] = 1j * chord / np.abs(chord)
    rim = (np.arange(PROBES) % 4 == 0) & (np.abs(clearance(z)) < 64 * EPS * (1 + np.abs(z)))
    reach = _reach(z, spots, sizes)
    height = np.where(
        np.arange(PROBES) % 2,
        log_uniform(rng, 1e-14, 3, PROBES),
        reach * log_uniform(rng, 1e-3, 3, PROBES),
    )
    z = z + ~rim * height * turns(rng, PROBES)
    if len(saddles):
        saddle = rng.choice(saddles, 40)
        z = np.append(
            z, saddle + log_uniform(rng, sizes.min() / 30 + CLOSEST, 1, 40) * turns(rng, 40)
        )
        rim, normal = np.pad(rim, (0, 40)), np.pad(normal, (0, 40))
    clear = np.where(rim, 0, clearance(z))
    w, slope, density = (np.full(len(z), np.nan, kind) for kind in (complex, complex, float))
    single = (clear > 0) | (rim & (normal == 0))
    w[single], slope[single] = formula(z[single])
    density[rim] = np.abs(slope[rim] * walsh.field(w[rim])) / (2 * np.pi)
    if (double := rim & ~single).any():  # A slit carries the sum of its two sides.
        hair = 8 * EPS * np.abs(z[double]) * normal[double]
        sides = (formula(z[double] + step) for step in (hair, -hair))
        density[double] = sum(np.abs(rate * walsh.field(w)) for w, rate in sides) / (2 * np.pi)
    return Probes(z, w, slope, density, clear, _reach(z, spots, sizes))


def off_segment(z: Array, start: complex, end: complex) -> Array:
    foot = np.clip(((z - start) / (end - start)).real, 0, 1)
    return np.abs(z - start - foot * (end - start))
