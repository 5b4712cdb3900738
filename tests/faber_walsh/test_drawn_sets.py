"""Polynomials on bent and curved slits, and on unions with junctions."""

import numpy as np
import pytest

import lemniscatic as lm

pytestmark = pytest.mark.filterwarnings("error::lemniscatic.AccuracyWarning")

S = np.linspace(0, 1, 301)


def test_a_cross_has_chebyshev_polynomials_of_z_squared():
    b = lm.solve(lm.union([lm.Segment(-1, 1), lm.Segment(-1j, 1j)])).faber_walsh(80)
    z = np.sqrt(np.cos(np.pi * S) + 0j)
    assert np.abs(b.normalized(z) / 2 - np.cos(40 * np.pi * S)).max() < 1e-10


def test_two_curved_slits_have_chebyshev_polynomials_of_z_squared():
    """The pre-image under z² of the segment 1 + i[−1, 1], whose capacity is 1/2."""
    slits = [lm.Slit(lambda s, k=k: k * np.sqrt(1 + 1j * (2 * s - 1))) for k in (1, -1)]
    b, z = lm.solve(slits).faber_walsh(80), np.sqrt(1 + 1j * np.cos(np.pi * S))
    assert np.abs(b.normalized(z) / 2 - np.cos(40 * np.pi * S)).max() < 1e-10


@pytest.mark.parametrize(
    "curves",
    [
        [lm.Polyline([1 + 1j, 0, 1 - 1j])],
        [lm.Circle(0, 1), lm.Segment(1, 2)],
        [lm.Circle(0, 1), lm.Circle(1, 1)],
    ],
    ids=["bend", "spike", "overlap"],
)
def test_series_converge_at_the_predicted_rate_and_stay_real(curves):
    phi, z = lm.solve(lm.union(curves)), np.concatenate([c(2 * np.pi * S) for c in curves])
    series = phi.faber_walsh_series(lambda z: 1 / (z + 1.5))
    assert np.abs(series(z) - 1 / (z + 1.5)).max() < 2e-10
    assert abs(series.tail_estimate ** (1 / series.degree) - phi.convergence_factor(-1.5)) < 0.03
    assert series.apply([[0.0]], [3.0]).dtype == float


def test_a_function_with_a_kink_at_a_bend_is_not_analytic():
    """On each arm |z| is a multiple of z, so only the vertex shows it."""
    with pytest.warns(lm.AccuracyWarning, match="f is not analytic on E"):
        lm.solve(lm.Polyline([1 + 1j, 0, 1 - 1j])).faber_walsh_series(np.abs, 10)
