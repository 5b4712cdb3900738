"""The equilibrium measure as a quadrature rule, and Leja points."""

import numpy as np
import pytest

import lemniscatic as lm


@pytest.mark.parametrize("stage", [lm.green_function, lm.solve])
def test_the_rule_integrates_chebyshev_polynomials_to_zero(stage):
    result = stage(lm.Segment(2, 4))
    for degree, (nodes, weights) in {
        64: result.equilibrium_measure(),
        300: result.equilibrium_measure(300),
    }.items():
        moments = weights @ np.polynomial.chebyshev.chebvander(nodes - 3, degree)
        assert np.abs(moments - np.eye(degree + 1)[0]).max() < 1e-10


def test_the_rule_has_the_potential_of_the_capacity_inside():
    nodes, weights = lm.green_function(lm.Polygon([0, 1, 1 + 1j, 1j])).equilibrium_measure()
    assert weights.min() >= 0
    assert abs(weights @ np.log(np.abs(nodes - 0.3 - 0.6j)) - np.log(0.5901702995080481)) < 1e-10


def test_leja_points_of_a_segment_and_a_circle():
    points = lm.green_function(lm.Segment(-1, 3)).leja_points(4)
    assert np.abs(points[:3] - [3, -1, 1]).max() < 1e-12
    assert abs(abs(points[3] - 1) - 2 / 3**0.5) < 1e-3
    points = lm.solve(lm.Circle(0, 1)).leja_points(16)
    assert np.abs((points / points[0]) ** 16 - 1).max() < 0.02


def test_leja_points_follow_the_measure_at_any_scale():
    """±[a, b] has the capacity √(b² − a²)/2, and half of the measure on each side."""
    g = lm.green_function([lm.Segment(-1e6, -1e5), lm.Segment(1e5, 1e6)])
    points = g.leja_points(601)
    assert np.array_equal(g.leja_points(300), points[:300])
    assert abs((points.real > 0).sum() - 300) <= 3
    root = np.exp(np.log(np.abs(points[-1] - points[:-1])).mean())
    assert 1 <= root / (0.99**0.5 * 5e5) < 1.02
    assert g.convergence_factor(0) == pytest.approx((0.9 / 1.1) ** 0.5, abs=1e-10)


def test_the_number_of_leja_points_is_checked():
    g = lm.green_function(lm.Circle(0, 1))
    assert g.leja_points(0).shape == (0,)
    with pytest.raises(ValueError, match="number of Leja points"):
        g.leja_points(-1)
