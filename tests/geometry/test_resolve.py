"""However a curve is written down, the answer is that of its shape."""

import numpy as np
import pytest

import lemniscatic as lm
from lemniscatic import exact

pytestmark = pytest.mark.filterwarnings("error::lemniscatic.AccuracyWarning")

SQUARE = lm.Polygon([0, 1, 1 + 1j, 1j])
SQUARE_CAPACITY = 0.5901702995080481


def half_disc(t):
    return np.where(t < np.pi, np.exp(1j * t), -3 + 2 * t / np.pi)


@pytest.mark.parametrize("shift", [0.0, 0.3])
def test_undeclared_corners_warn_and_are_solved(shift):
    with pytest.warns(lm.AccuracyWarning, match="curve 0 has 4 undeclared corner"):
        phi = lm.solve(lm.Curve(lambda t: SQUARE(t + shift)))
    assert abs(phi.capacity - SQUARE_CAPACITY) < 1e-10


def test_curved_sides():
    phi = lm.solve(lm.Curve(half_disc, corners=[0, np.pi]))
    assert abs(phi.capacity - 4 / 3**1.5) < 1e-10


def test_zero_speed_at_the_corners():
    curve = lm.Curve(lambda t: SQUARE(t - np.sin(4 * t) / 4), corners=SQUARE.corners)
    phi = lm.solve(curve)
    assert abs(phi.capacity - SQUARE_CAPACITY) < 1e-10
    assert abs(phi.centers[0] - (0.5 + 0.5j)) < 1e-10


@pytest.mark.parametrize("order", [2, 3, 4])
def test_outward_cusps(order):
    """u + u^−k/k is its own exterior map, with k + 1 cusps."""
    cusps = 2 * np.pi * np.arange(order + 1) / (order + 1)
    curve = lm.Curve(lambda t: np.exp(1j * t) + np.exp(-1j * order * t) / order, corners=cusps)
    assert abs(lm.capacity(curve, tol=1e-8) - 1) < 1e-8


def test_inward_cusp():
    cardioid = lm.Curve(lambda t: np.exp(1j * t) + np.exp(2j * t) / 2, corners=[np.pi])
    assert abs(lm.capacity(cardioid, tol=1e-8) - np.pi**2 / 8) < 1e-8


def test_a_declared_corner_may_be_smooth():
    assert abs(lm.capacity(lm.Curve(lambda t: np.exp(1j * t), corners=[1, 2, 5])) - 1) < 1e-11
    assert abs(lm.capacity(lm.Polygon([0, 0.3, 1, 1 + 1j, 1j, 0])) - SQUARE_CAPACITY) < 1e-10


def test_a_jump_in_curvature_is_no_corner():
    def egg(t):
        return np.cos(t) + 1j * np.sin(t) * np.where(t % (2 * np.pi) < np.pi, 1, 2)

    declared = lm.capacity(lm.Curve(egg, corners=[0, np.pi]), tol=1e-12)
    assert abs(lm.capacity(lm.Curve(lambda t: egg(t + 1))) - declared) < 1e-10


@pytest.mark.parametrize("count", [5, 8, 1001])
def test_samples(count):
    points = lm.Ellipse(3j, 2, 1, 0.5)(np.linspace(0, 2 * np.pi, count + 1))
    assert abs(lm.capacity(lm.Curve.from_samples(points), tol=1e-13) - 1.5) < 1e-13


def test_a_formula_that_loses_digits():
    noisy = lm.Curve(lambda t: (np.exp(1j * t) + 300 + 300j) - 300 - 300j)
    assert abs(lm.solve(noisy).capacity - 1) < 1e-10


def test_many_vertices_take_few_nodes():
    known = exact.regular_polygon(400, 1.0)
    phi = lm.solve(known.curves, tol=1e-6)
    assert abs(phi.capacity - known.capacity) < 1e-6 * phi.diameter
    assert phi.diagnostics.nodes[0] <= 32 * 400
