import numpy as np
import pytest

import lemniscatic as lm
from lemniscatic import exact

pytestmark = pytest.mark.filterwarnings("error::lemniscatic.AccuracyWarning")


@pytest.mark.parametrize(
    ("ends", "exponents", "capacity", "centers"),
    [
        ([-1, -0.3, 0.3, 1], [0.5, 0.5], 0.47696960070847283, [-0.65, 0.65]),
        (
            [-1, -0.3, 0.1, 1],
            [0.46710918124690587, 0.5328908187530941],
            0.4897898949251606,
            [-0.6365554373049851, 0.5619093626288801],
        ),
        (
            [-1, -0.6, -0.2, 0.1, 0.5, 1],
            [0.37422110309853224, 0.2143717155087659, 0.4114071813927019],
            0.475509431897512,
            None,
        ),
    ],
)
def test_intervals(ends, exponents, capacity, centers):
    phi = lm.solve([lm.Segment(a, b) for a, b in np.reshape(ends, (-1, 2))], tol=1e-12)
    assert np.abs(phi.exponents - exponents).max() < 1e-12
    assert abs(phi.capacity - capacity) < 1e-12
    assert centers is None or np.abs(phi.centers - centers).max() < 1e-12


@pytest.mark.parametrize(
    "make",
    [
        lambda: exact.segment(1 + 1j, -2 + 0.3j),
        lambda: exact.arc(1j, 2, 0.5, 2),
        lambda: exact.arc(0, 1, 5, 0),
        lambda: exact.arc(0, 1, 0, 6.2),
        lambda: exact.intervals([-1, -0.1, 0.1, 1]),
    ],
)
@pytest.mark.parametrize("height", [1e-12, -1e-12, 1e-5, -1e-3, 0.1])
def test_the_map_on_either_side(make, height):
    known = make()
    phi = lm.solve(known.curves, tol=1e-12)
    t, curve = np.linspace(0.001, 2 * np.pi - 0.001, 150), known.curves[0]
    tangent = curve(t + 1e-4) - curve(t - 1e-4)
    z = curve(t) + 1j * height * tangent / np.abs(tangent)
    w = known.map(z)
    green = np.log(np.abs(w[:, None] - known.centers)) @ known.exponents - np.log(known.capacity)
    assert abs(phi.capacity - known.capacity) < 1e-12
    assert np.abs(phi(z) - w).max() < 1e-12 * phi.diameter
    assert np.abs(phi.green(z) - green).max() < 1e-11
    assert np.abs((phi.inverse(w) - z) * phi.derivative(z)).max() < 1e-11


def test_on_the_segment_itself():
    phi, x = lm.solve(lm.Segment(-1, 1), tol=1e-13), np.linspace(-1, 1, 41)
    w = phi(x)
    assert np.abs(w + 0.25 / w - x).max() < 1e-13
    assert np.abs(np.abs(w) - 0.5).max() < 1e-13
    assert np.abs(phi.inverse(w) - x).max() < 1e-12
    assert np.abs(phi.green(x)).max() < 1e-13
    assert np.abs(phi.density(x[1:-1]) * np.pi * np.sqrt(1 - x[1:-1] ** 2) - 1).max() < 1e-10


def test_a_slit_is_the_limit_of_thin_ellipses():
    others = [lm.Circle(2j, 1), lm.Arc(3, 1, 1, 4)]
    slit = lm.solve([lm.Segment(-1, 1), *others]).centers
    thin = [lm.solve([lm.Ellipse(0, 1, b), *others]).centers for b in (2e-3, 1e-3)]
    assert np.abs(2 * thin[1] - thin[0] - slit).max() < 1e-5 < np.abs(thin[1] - slit).max()


@pytest.mark.parametrize("height", [1e-13, 1e-12, 1e-11, 1e-10])
def test_the_inverse_stays_beside_a_slit_where_its_image_is_crowded(height):
    known = exact.arc(0, 1, 0, 6.2)
    phi = lm.solve(known.curves, tol=1e-12)
    z = known.curves[0](np.linspace(0.1, 6.1, 1000)) * (1 - height)
    assert np.abs(phi.inverse(known.map(z)) - z).max() < 1e-8
