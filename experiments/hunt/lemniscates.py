"""Families with no symmetry: lemniscates, whose map is the identity, and ellipses' pre-images."""

from functools import partial

import numpy as np
from numpy.random import Generator

import lemniscatic as lm
from experiments.hunt.case import Array, Case, Walsh, log_uniform, probes_by_map, turns
from experiments.hunt.connected import walsh_of
from lemniscatic import exact

# A component this small is a circle to rounding, and the larger ones are traced by Newton's method.
ROUND = 1e-9


def _distances(zeros: Array) -> Array:
    """Between the zeros, with 1 on the diagonal."""
    return np.abs(zeros[:, None] - zeros) + np.eye(len(zeros))


def _saddles(zeros: Array, weights: Array) -> Array:
    """The zeros of Σ m_j/(z − a_j)."""
    z = np.roots(sum(m * np.poly(np.delete(zeros, j)) for j, m in enumerate(weights)))
    for _ in range(3):
        poles = 1 / (z[:, None] - zeros)
        z = z + (poles @ weights) / (poles**2 @ weights)
    return z


def _lemniscate(rng: Generator, walsh: Walsh, critical: Array, parameters: str) -> Case:
    a, m = walsh.centers, walsh.exponents
    radii = np.exp((np.log(walsh.capacity) - np.log(_distances(a)) @ m) / m)

    def boundary(j: int, t: Array) -> Array:
        circle, apart, others = radii[j] * np.exp(1j * t), a[j] - np.delete(a, j), np.delete(m, j)
        v = np.zeros_like(circle)
        for _ in range(7):
            ratio = (circle * np.exp(v))[..., None] / apart
            v = v - (m[j] * v + np.log(1 + ratio) @ others) / (m[j] + ratio / (1 + ratio) @ others)
        return a[j] + circle * np.exp(v)

    def clearance(z: Array) -> Array:
        return walsh.green(z) / (1 / np.abs(z[:, None] - a) @ m)

    pieces = [
        lm.Circle(a[j], r) if r < ROUND else lm.Curve(partial(boundary, j))
        for j, r in enumerate(radii)
    ]
    features = [(j, 0.0, r) for j, r in enumerate(radii)]
    probes = probes_by_map(
        rng, pieces, walsh, lambda z: (z, np.ones_like(z)), clearance, features, critical
    )
    return Case(pieces, walsh, probes, parameters, critical)


def islands(rng: Generator) -> Case:
    """Two to six components of very different sizes, at times one as small as 1e-12."""
    while True:
        count = int(rng.integers(2, 7))
        zeros = np.append(0, log_uniform(rng, 0.05, 1, count - 1) * turns(rng, count - 1))
        radii = log_uniform(rng, 1e-3, 0.3, count)
        if rng.random() < 0.4:
            radii[0] = log_uniform(rng, 1e-12, ROUND / 2)
        apart = _distances(zeros)
        # The exponents that give every component its radius on one level of the potential.
        m = np.linalg.solve(np.log(apart) + np.diag(np.log(radii)) - np.log(4), -np.ones(count))
        pull = radii * ((1 / apart) @ m - m) / m  # Below 1/e, each zero has its own component.
        if m.min() > 0 and pull.max() < 0.25 and (radii[:, None] / apart).max() < 0.35:
            break
    walsh = Walsh(4 * np.exp(-1 / m.sum()), m / m.sum(), zeros)
    return _lemniscate(rng, walsh, _saddles(zeros, m), f"{zeros=} {radii=}")


def crowded_saddles(rng: Generator) -> Case:
    """|z^k + εz − 1| = 0.3, whose critical points part as ε^(1/(k − 1))."""
    k, epsilon = int(rng.integers(3, 13)), log_uniform(rng, 1e-12, 0.1)
    zeros = np.exp(2j * np.pi * np.arange(k) / k)
    for _ in range(6):
        zeros -= (zeros**k + epsilon * zeros - 1) / (k * zeros ** (k - 1) + epsilon)
    halves = np.exp(1j * np.pi * (2 * np.arange(k - 1) + 1) / (k - 1))
    critical = (epsilon / k) ** (1 / (k - 1)) * halves
    walsh = Walsh(0.3 ** (1 / k), np.full(k, 1 / k), zeros)
    return _lemniscate(rng, walsh, critical, f"{k=} {epsilon=}")


def lobes(rng: Generator) -> Case:
    """The pre-image of an ellipse under a polynomial P with two or three zeros."""
    while True:
        count = int(rng.integers(2, 4))
        zeros, powers = rng.uniform(0.5, 1.5, count) * turns(rng, count), rng.integers(1, 3, count)
        critical = _saddles(zeros, powers)
        if min(_distances(zeros).min(), _distances(critical).min()) > 0.4:
            break

    def product(z: Array, roots: Array = zeros) -> Array:
        return np.prod((z[:, None] - roots) ** powers, axis=1)

    flat, gap = rng.uniform(0, 0.8) * turns(rng), log_uniform(rng, 0.05, 0.9)
    rho = np.abs(product(critical)).min() * (1 - gap) / (1 + abs(flat))
    c = flat * rho**2
    known = exact.ellipse_preimage(zeros.tolist(), powers.tolist(), c, rho)
    walsh = walsh_of(known)

    def outer(z: Array) -> tuple[Array, Array]:
        """The u with u + c/u = P(z), and the derivative of log u."""
        root = np.sqrt(1 - 4 * c / product(z) ** 2)
        return product(z) * (1 + root) / 2, (1 / (z[:, None] - zeros)) @ powers / root

    def formula(z: Array) -> tuple[Array, Array]:
        assert known.map
        w = known.map(z)
        return w, outer(z)[1] / (powers.sum() * walsh.field(w))

    def clearance(z: Array) -> Array:
        u, rate = outer(z)
        return np.log(np.abs(u) / rho) / np.abs(rate)

    size = 0.1 * np.abs(known.curves[0](0) - zeros[0])
    features = [(j, 0.0, size) for j in range(count)]
    probes = probes_by_map(rng, known.curves, walsh, formula, clearance, features)
    return Case(known.curves, walsh, probes, f"{zeros=} {powers=} {c=} {rho=}", critical)
