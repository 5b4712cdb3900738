"""Seeded property tests: the map follows the domain as the mathematics says."""

import numpy as np
import pytest

import lemniscatic as lm


def domain(seed, scale=1.0, shift=0j):
    rng = np.random.default_rng(seed)
    c = 3 * np.array([0, 1, 1j, 1 + 1j]) + rng.normal(size=4) / 4
    k, size = rng.integers(2, 6), rng.uniform(0.3, 0.9, 4)
    vertices = rng.uniform(0.5, 1, 5) * np.exp(1j * (np.arange(5) + rng.uniform(0, 0.5, 5)) * 1.25)
    return [
        lm.Ellipse(shift + scale * c[0], abs(scale), abs(scale) * size[0], np.angle(scale) + k),
        lm.Polygon(shift + scale * (c[1] + vertices)),
        lm.Curve(
            lambda t: shift + scale * (c[2] + (size[2] + 0.1 * np.cos(k * t)) * np.exp(1j * t))
        ),
        lm.Segment(shift + scale * c[3], shift + scale * (c[3] + size[3] * np.exp(1j * k))),
    ]


@pytest.mark.filterwarnings("ignore::lemniscatic.AccuracyWarning")
@pytest.mark.parametrize(
    ("seed", "scale", "shift"),
    [
        (0, 1e8, 0),
        (1, 1e-8, 0),
        (2, np.exp(2j), 1 - 2j),
        (3, 1, 6e6),
        (4, 1e150, 0),
        (5, 1e-200, 0),
    ],
)
def test_similarity_and_order(seed, scale, shift):
    phi, moved = lm.solve(domain(seed)), lm.solve(domain(seed, scale, shift)[::-1])
    allowed = (phi.error_estimate + moved.error_estimate) * 10 * phi.diameter
    assert moved.error_estimate < (1e-9 if abs(shift) > 1e3 else 1e-10)
    z = np.array([1.5 + 1.5j, -4])
    assert np.abs((moved.centers[::-1] - shift) / scale - phi.centers).max() < allowed
    assert np.abs((moved(shift + scale * z) - shift) / scale - phi(z)).max() < allowed
    assert np.abs(moved.exponents[::-1] - phi.exponents).max() < allowed
    assert abs(moved.capacity / abs(scale) - phi.capacity) < allowed


@pytest.mark.parametrize("seed", range(3))
def test_identities_of_the_map(seed):
    phi = lm.solve(domain(seed), tol=1e-12)
    z = np.random.default_rng(seed).uniform(-2, 5, (300, 2)) @ [1, 1j]
    w = phi(z)
    z, w = z[np.isfinite(w)], w[np.isfinite(w)]
    green = np.log(np.abs(w[:, None] - phi.centers)) @ phi.exponents - np.log(phi.capacity)
    assert abs(phi.exponents.sum() - 1) < 1e-14
    assert np.abs(green - phi.green(z)).max() < 1e-11
    assert np.abs(phi.inverse(w) - z).max() < 1e-10
    assert abs(phi(1e6) - 1e6) < 1e-5


@pytest.mark.parametrize("seed", range(3))
def test_capacity_grows_with_the_set(seed):
    curves = domain(seed)
    assert np.all(np.diff([lm.capacity(curves[:k]) for k in range(1, 5)]) > 0)
