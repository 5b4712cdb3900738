"""The exact families against values computed elsewhere in 30-digit arithmetic."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from lemniscatic import exact
from lemniscatic.errors import DomainError

THREE_LOBES = ([-1.5, 1 + 0.5j, 0.25 - 1.25j], [1, 1, 1], 0.5, 1.0)
TWO_LOBES = ([-1, 1 + 0.5j], [2, 1], 0.25j, 0.75)
WITH_MAP = {
    "small circles": lambda: exact.two_circles(0.1),
    "circles": lambda: exact.two_circles(0.7),
    "close circles": lambda: exact.two_circles(0.99),
    "ellipse": lambda: exact.ellipse(1 - 2j, 3, 0.5, 0.7),
    "tall ellipse": lambda: exact.ellipse(0, 1, 2),
    "circle": lambda: exact.ellipse(1j, 2, 2),
    "bratwurst": lambda: exact.bratwurst(2.2, 1j, 2 * np.pi / 3, 0.15),
    "three lobes": lambda: exact.ellipse_preimage(*THREE_LOBES),
    "two lobes": lambda: exact.ellipse_preimage(*TWO_LOBES),
    "one lobe": lambda: exact.ellipse_preimage([1j], [3], 0.4, 1.0),
    "segment": lambda: exact.segment(1j, 3 - 1j),
    "arc": lambda: exact.arc(1 + 1j, 2, 0.5, 5),
    "reversed arc": lambda: exact.arc(0, 1, 1, -0.5),
    "intervals": lambda: exact.intervals([1, 1.75, 2.25, 3]),
}


@pytest.fixture(params=WITH_MAP, scope="module")
def solution(request):
    return WITH_MAP[request.param]()


def test_the_boundary_maps_onto_the_lemniscate(solution):
    z = np.concatenate([curve(np.linspace(0.2, 6, 200)) for curve in solution.curves])
    modulus = np.prod(np.abs(solution.map(z)[:, None] - solution.centers) ** solution.exponents, 1)
    assert_allclose(modulus, solution.capacity, rtol=2e-14)


def test_the_map_is_the_identity_at_infinity(solution):
    z = 20 * np.exp(2j * np.pi * np.arange(64) / 64).reshape(8, 8)
    assert abs(np.mean(solution.map(z) - z)) < 1e-14
    assert abs(np.mean(solution.map(z) / z) - 1) < 1e-15
    assert np.ndim(solution.map(20j)) == 0


@pytest.mark.parametrize("name", ["circles", "close circles", "bratwurst", "three lobes"])
def test_the_map_is_the_cauchy_integral_of_its_boundary_values(name):
    solution = WITH_MAP[name]()
    t = 2 * np.pi * np.arange(8192) / 8192
    z = np.concatenate([curve(t) for curve in solution.curves])
    dz = np.concatenate([curve.derivative(t) for curve in solution.curves])
    targets = np.array([0, 0.002 + 0.1j, 0.4j, 4 + 1j])
    integral = (dz / (z - targets[:, None])) @ (solution.map(z) - z) / (1j * len(t))
    assert_allclose(solution.map(targets), targets + integral, rtol=0, atol=1e-13)


@pytest.mark.parametrize(
    ("r", "a", "capacity"),
    [
        (0.1, 1.00501249976366, 0.44777226004656356),
        (0.5, 1.1326986452585746, 1.0306512351870145),
        (0.7, 1.2729059101985334, 1.2524725556019713),
        (0.9, 1.4658501197711298, 1.4656986407297954),
        (0.99, 1.5603208338189194, 1.5603208338189145),
    ],
)
def test_two_circles(r, a, capacity):
    solution = exact.two_circles(r)
    assert_allclose([*solution.centers, solution.capacity], [a, -a, capacity], rtol=3e-16)


def test_the_map_keeps_its_relative_accuracy_in_a_narrow_gap():
    # Where the circles face each other, Φ² = a² − τ², which is about 1e-14.
    with mpmath.workdps(50):
        s = mpmath.sqrt(1 - mpmath.mpf(0.99) ** 2)
        theta2, theta3 = (mpmath.jtheta(k, 0, (0.99 / (1 + s)) ** 4) for k in (2, 3))
        expected = float(s * mpmath.sqrt(theta2**2 + theta3**2) * (theta3 - theta2))
    assert_allclose(exact.two_circles(0.99).map(1 - 0.99), expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("parameters", "capacity", "centers", "images"),
    [
        (
            THREE_LOBES,
            1.0,
            [
                -1.4804435537038416 + 0.03173808635924383j,
                1.0478613166218063 + 0.4984830521101506j,
                0.1825822370820354 - 1.2802211384693944j,
            ],
            [2.008702846335948 + 2.0002966486218745j, -0.5088026898462767 + 0.9932608683438697j],
        ),
        (
            TWO_LOBES,
            0.9085602964160698,
            [-0.9590632804073185 + 0.01650887054750632j, 0.918126560814637 + 0.46698225890498735j],
            [1.9757044536916857 + 2.004392543880335j, -0.5108086635602788 + 1.0760431465692069j],
        ),
    ],
)
def test_ellipse_preimages(parameters, capacity, centers, images):
    solution = exact.ellipse_preimage(*parameters)
    assert_allclose(solution.capacity, capacity, rtol=3e-16)
    assert_allclose(solution.centers, centers, rtol=1e-15)
    assert_allclose(solution.map([2 + 2j, -0.5 + 1j]), images, rtol=1e-15)


def test_the_preimage_map_is_accurate_at_a_critical_point():
    solution = exact.ellipse_preimage(*TWO_LOBES)
    critical = (2 * (1 + 0.5j) - 1) / 3
    image = (2 * solution.centers[1] + solution.centers[0]) / 3
    assert abs(solution.map(critical) - image) < 2e-15


@pytest.mark.parametrize(
    ("k", "capacity"), [(3, 0.4217539346484268), (4, 0.5901702995080481), (6, 0.9203713733179425)]
)
def test_regular_polygons(k, capacity):
    solution = exact.regular_polygon(k, 2)
    assert_allclose(solution.capacity, 2 * capacity, rtol=3e-16)
    assert_allclose(np.abs(np.diff(solution.curves[0].vertices)), 2)


@pytest.mark.parametrize(
    ("vertices", "capacity"),
    [([0, 1, 1j], 0.47563444387998194), ([0.3 + 0.8j, 2, 0], 0.6514376045381324)],
)
def test_triangles(vertices, capacity):
    solution = exact.triangle(vertices)
    assert_allclose(solution.capacity, capacity, rtol=3e-16)
    # The centre is computed from the first two vertices, so another pair checks it.
    assert_allclose(solution.centers, exact.triangle(np.roll(vertices, 1)).centers, rtol=1e-15)


@pytest.mark.parametrize(
    ("ends", "capacity", "exponents", "centers"),
    [
        ([-1, -0.3, 0.3, 1], 0.47696960070847283, [0.5, 0.5], [-0.65, 0.65]),
        (
            [-1, -0.3, 0.1, 1],
            0.4897898949251606,
            [0.46710918124690587, 0.5328908187530941],
            [-0.6365554373049851, 0.5619093626288801],
        ),
        (
            [-1, -0.6, -0.2, 0.1, 0.5, 1],
            0.475509431897512,
            [0.37422110309853224, 0.2143717155087659, 0.4114071813927019],
            None,
        ),
    ],
)
def test_intervals(ends, capacity, exponents, centers):
    solution = exact.intervals(ends)
    assert_allclose([solution.capacity, *solution.exponents], [capacity, *exponents], rtol=5e-16)
    if centers is None:
        assert solution.centers is None
    else:
        assert_allclose(solution.centers, centers, rtol=5e-16)


@pytest.mark.parametrize(
    ("family", "arguments", "cause"),
    [
        (exact.two_circles, [1.0], "between 0 and 1"),
        (exact.triangle, [[0, 1, 2]], "on a line"),
        (exact.intervals, [[0, 2, 1, 3]], "increasing"),
        (exact.bratwurst, [0, 1, np.pi / 2, 0.6], "0 < ε"),
        (exact.ellipse_preimage, [[-1, 1], [1, 1], 0.1, 1.5], "components merge"),
        (exact.ellipse_preimage, [np.roots([1, 0, 0, -8]), [1] * 3, 0.1, 1], "nearly coincide"),
    ],
)
def test_parameters_outside_a_family_are_refused(family, arguments, cause):
    with pytest.raises(DomainError, match=cause):
        family(*arguments)
