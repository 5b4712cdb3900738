"""Stage 2 by Newton's method on the lemniscate, beside the full welding equation."""

import numpy as np
import pytest

import lemniscatic as lm
from lemniscatic import exact
from lemniscatic.core import adaptive
from lemniscatic.core.equilibrium import solve_equilibrium
from lemniscatic.core.flux import sides
from lemniscatic.core.shortcut import weld_on_lemniscate
from lemniscatic.core.welding import weld
from lemniscatic.geometry.domain import prepare
from lemniscatic.sums import AUTO


def mixture(seed):
    """A circle, an ellipse, a triangle and a slit, of random sizes and in random directions."""
    rng = np.random.default_rng(seed)
    a, b, c, d = rng.uniform(0.1, 0.9, 4) * np.exp(2j * np.pi * rng.random(4))
    return [
        lm.Circle(0, abs(a)),
        lm.Curve(lambda t: 3 + b * (np.cos(t) + 0.4j * np.sin(t))),
        lm.Polygon(3j + c * np.array([1, 1j, -1 - 0.3j])),
        lm.Segment(3 + 3j - d, 3 + 3j + d),
    ]


@pytest.mark.parametrize("seed", range(3))
def test_it_solves_the_welding_equation(seed):
    equilibrium = solve_equilibrium(prepare(mixture(seed)).panels, 1e-13, AUTO)
    flux = sides(equilibrium.panels, equilibrium.charges, AUTO)
    centers, values, residuals = weld_on_lemniscate(flux, equilibrium.log_capacity)
    welded_centers, welded_values, _ = weld(flux, flux.panels.nodes, 1e-13, AUTO)
    assert np.abs(centers - welded_centers).max() < 1e-12
    assert np.abs(values - welded_values).max() < 1e-10
    assert len(residuals) <= 6
    assert residuals[-1] < 1e-12


@pytest.mark.parametrize("spoilt", ["one node", "a turn", "a centre", "no result"])
def test_a_wrong_root_is_not_returned(monkeypatch, spoilt):
    def wrong(flux, log_capacity):
        centers, values, residuals = weld_on_lemniscate(flux, log_capacity)
        if spoilt == "one node":
            values[0, 3] = values[0, 4]
        elif spoilt == "a turn":
            centers, values = centers * np.exp(1e-8j), values * np.exp(1e-8j)
        elif spoilt == "a centre":
            centers[0] += 1e-8
        return None if spoilt == "no result" else (centers, values, residuals)

    monkeypatch.setattr(adaptive, "weld_on_lemniscate", wrong)
    known = exact.two_circles(0.7)
    phi = lm.solve(known.curves)
    z = np.append(known.curves[0](np.linspace(0, 2 * np.pi, 2000)), 3j)
    assert np.abs(phi.centers - known.centers).max() < 1e-10
    assert np.abs(phi(z) - known.map(z)).max() < 1e-10


def test_a_near_miss_starts_the_full_equation(monkeypatch):
    def near_miss(flux, log_capacity):
        centers, values, residuals = weld_on_lemniscate(flux, log_capacity)
        return centers, values + 1e-9 * values.conj(), residuals

    monkeypatch.setattr(adaptive, "weld_on_lemniscate", lambda *_: None)
    cold = lm.solve(mixture(0))
    monkeypatch.setattr(adaptive, "weld_on_lemniscate", near_miss)
    warm = lm.solve(mixture(0))
    (cold_steps,) = cold.diagnostics.welding_residuals
    _, warm_steps = warm.diagnostics.welding_residuals
    assert 0 < len(warm_steps) < len(cold_steps) / 2
    assert warm.error_estimate <= 1e-10
    assert np.abs(warm.centers - cold.centers).max() < 1e-10
