import numpy as np
import pytest
from numpy.testing import assert_allclose

from lemniscatic.curves import smooth_curve
from lemniscatic.errors import DomainError

FINE = np.linspace(0, 2 * np.pi, 1001)


def star(t):
    return (1 + 0.2 * np.exp(np.cos(3 * t))) * np.exp(1j * t)


def distance_from_star(z):
    return np.abs(z - star(np.angle(z))).max()


@pytest.mark.parametrize(("count", "error"), [(32, 1e-3), (65, 1e-9), (128, 1e-13)])
def test_equispaced_samples_converge_spectrally(count, error):
    curve, method = smooth_curve(star(2 * np.pi * np.arange(count) / count))
    assert "trigonometric" in method
    assert distance_from_star(curve(FINE)) < error


def test_four_points_of_a_circle_give_the_circle():
    assert_allclose(np.abs(smooth_curve(np.array([1, 1j, -1, -1j]))[0](FINE)), 1, rtol=1e-14)


@pytest.mark.parametrize(("jitter", "error"), [(0.01, 1e-6), (0.45, 1e-5)])
def test_uneven_points_get_a_spline_through_them(jitter, error):
    shifts = np.random.default_rng(1).uniform(-jitter, jitter, 200)
    points = star(2 * np.pi * (np.arange(200) + shifts) / 200)
    curve, method = smooth_curve(points)
    assert "spline of degree 5" in method
    assert_allclose(curve(curve.corners), points, atol=1e-13)
    assert distance_from_star(curve(FINE)) < error


def test_points_out_of_order_are_refused():
    with pytest.raises(DomainError, match="crosses itself"):
        smooth_curve(np.array([0, 2 + 1j, 2, 1j, -1 + 0.5j]))
