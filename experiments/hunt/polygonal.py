"""Polygons, bent slits and stars of slits, from Schwarz–Christoffel maps with drawn prevertices."""

from functools import partial
from itertools import pairwise

import numpy as np
import shapely
from numpy.random import Generator
from scipy.optimize import brentq
from scipy.special import roots_jacobi

import lemniscatic as lm
from experiments.hunt.case import EPS, Array, Case, Walsh, log_uniform, probes_by_inverse
from experiments.hunt.connected import UNIT_DISC

CLOSEST_PREVERTICES = 1e-3
# Pieces of a path that shrink by 3 towards its vertex, until no other prevertex is as near.
_CUTS = 3.0 ** -np.arange(10)
_X, _W = np.polynomial.legendre.leggauss(16)
_NODES = (_CUTS[1:, None] * (2 + _X)).ravel()
_WEIGHTS = (_CUTS[1:, None] * _W).ravel()


def _prevertices(rng: Generator, count: int) -> Array:
    gaps = rng.uniform(0.3, 1, count)
    gaps[rng.integers(count)] *= log_uniform(rng, CLOSEST_PREVERTICES * count, 1)
    return 2 * np.pi * (np.cumsum(gaps) - gaps[0]) / gaps.sum()


def _factors(angles: Array, base: Array, offset: Array) -> Array:
    """1 − u_k/u for each prevertex k, along a new last axis, at u = exp(i·base + offset)."""
    apart = angles - base[..., None]
    apart -= 2 * np.pi * np.round(apart / (2 * np.pi))
    return -np.expm1(1j * apart - offset[..., None])


def _product(factors: Array, powers: Array) -> Array:
    return np.exp(np.log(np.abs(factors)) @ powers + 1j * (np.angle(factors) @ powers))


def _from_vertex(angles: Array, beta: Array, j: Array, offset: Array) -> Array:
    """∫ ∏(1 − u_k/u)^β_k du from prevertex j, along a straight line in log u."""
    x, weights = np.array([roots_jacobi(16, 0, b) for b in beta]).transpose(1, 0, 2)[:, j]
    first = _CUTS[-1] / 2
    s = np.hstack([first * (1 + x), np.tile(_NODES, (len(j), 1))])
    ds = np.hstack([first * weights / (1 + x) ** beta[j, None], np.tile(_WEIGHTS, (len(j), 1))])
    path, base = offset[:, None] * s, angles[j, None]
    rate = _product(_factors(angles, base, path), beta)
    return offset * (rate * np.exp(1j * base + path) * ds).sum(axis=1)


def _turning(rng: Generator, angles: Array) -> Array:
    """β_j with Σβ_j = 2 and Σβ_j u_j = 0, which close the polygon. The first makes a sharp spike or
    a sharp notch."""
    beta = rng.uniform(-0.6, 0.9, len(angles))
    beta[0] = rng.choice([-1, 1]) * (1 - log_uniform(rng, 3e-3, 1))
    conditions = np.array([np.ones(len(angles)), np.cos(angles), np.sin(angles)])
    for _ in range(2):  # The second pass removes the rounding of the first.
        beta[1:] += np.linalg.lstsq(conditions[:, 1:], [2, 0, 0] - conditions @ beta)[0]
    return beta


def polygon(rng: Generator) -> Case:
    """Four to eight vertices, with angles down to half a degree and sides of any length."""
    while True:
        angles = _prevertices(rng, int(rng.integers(4, 9)))
        beta, each = _turning(rng, angles), np.arange(len(angles))
        if np.abs(beta[1:]).max() > 0.9:
            continue
        integral = partial(_from_vertex, angles, beta)
        half = 0.5j * np.diff(angles, append=2 * np.pi)
        sides = integral(each, half) - integral(np.roll(each, -1), -half)
        vertices = np.cumsum(sides) - sides
        if shapely.LinearRing(np.column_stack([vertices.real, vertices.imag])).is_simple:
            break
    # Φ⁻¹ − u vanishes at ∞, so its mean round a circle is 0.
    ring = 2 * np.pi * np.arange(36) / 36
    apart = (ring[:, None] - angles + np.pi) % (2 * np.pi) - np.pi
    nearest = np.abs(apart).argmin(axis=1)
    vertices -= np.mean(vertices[nearest] + integral(nearest, 1 + 1j * apart[range(36), nearest]))

    def chart(j: Array, offset: Array) -> tuple[Array, Array]:
        tiny = np.abs(offset) < 1e-250  # the vertex itself
        rate = _product(_factors(angles, angles[j], offset), beta)
        return vertices[j] + ~tiny * integral(j, np.where(tiny, 1, offset)), rate

    probes = probes_by_inverse(rng, chart, UNIT_DISC, angles, 0.0, np.pi * (1 + beta))
    return Case([lm.Polygon(vertices)], UNIT_DISC, probes, f"vertices={vertices.tolist()}")


def _arms(rng: Generator, count: int) -> Case:
    """Φ⁻¹ = u ∏(1 − u_j/u)^β_j, with the angles πβ_j between the arms."""
    angles, beta = _prevertices(rng, count), rng.uniform(0.3, 1, count)
    beta[rng.integers(count)] *= log_uniform(rng, 1e-2, 1)
    beta *= 2 / beta.sum()

    def growth(angle: float) -> float:
        return float(beta @ (1 / np.tan((angle - angles) / 2)))

    ends = pairwise([*angles, 2 * np.pi])
    tips = [brentq(growth, low + 1e-9, high - 1e-9, xtol=EPS) for low, high in ends]
    features = np.column_stack([angles, tips]).ravel()

    def chart(j: Array, offset: Array) -> tuple[Array, Array]:
        factors = _factors(angles, features[j], offset)
        ratio = _product(factors, beta) * (np.abs(factors).min(axis=1) > 1e-250)
        return ratio * np.exp(1j * features[j] + offset), ratio * ((1 / factors) @ beta - 1)

    walsh = Walsh(1.0, np.ones(1), np.array([-beta @ np.exp(1j * angles)]))
    openings = np.pi * np.column_stack([beta, np.full(count, 2)]).ravel()
    probes = probes_by_inverse(rng, chart, walsh, features, 0.0, openings, slit=True)
    points = chart(np.arange(1, 2 * count, 2), np.zeros(count, complex))[0]
    text = f"tips={points.tolist()}"
    if count == 2:
        return Case([lm.Polyline([points[0], 0, points[1]])], walsh, probes, text)
    return Case([lm.Segment(0, point) for point in points], walsh, probes, text, joined=True)


def bent_slit(rng: Generator) -> Case:
    return _arms(rng, 2)


def star(rng: Generator) -> Case:
    return _arms(rng, int(rng.integers(3, 7)))
