"""Algorithm 1 against closed forms and against the authors' own routine."""

from pathlib import Path

import numpy as np
import pytest

import lemniscatic as lm
from lemniscatic import exact, sums

pytestmark = pytest.mark.filterwarnings("ignore::lemniscatic.AccuracyWarning")

DOMAINS = Path(__file__).parents[2] / "experiments" / "domains"


def example(name):
    return lm.read_domain(DOMAINS / f"{name}.yaml")


@pytest.mark.parametrize("method", ["paper", "auto"])
@pytest.mark.parametrize("n", [64, 128, 256, 512, 1024])
@pytest.mark.parametrize("r", [0.5, 0.7, 0.9])
def test_example_1_matches_the_closed_form(r, n, method):
    known = exact.two_circles(r)
    phi = lm.solve(known.curves, n=n, method=method)
    assert np.abs(phi.centers - known.centers).max() < 5e-14
    assert np.abs(phi.exponents - 0.5).max() < 5e-14
    assert abs(phi.capacity - known.capacity) < 5e-14
    assert phi.diagnostics.nodes == (n, n)


@pytest.mark.parametrize(
    ("name", "n", "capacity", "steps"),
    [
        ("seven_curves", 256, 7.788276027896666, 36),
        ("circles_64", 32, 1.159379869033694, 16),
        ("four_squares", 1024, 1.997427280598251, 26),
        ("three_bratwursts", 1024, 2.828882132245267, 33),
    ],
)
def test_capacity_and_gmres_steps_of_the_authors_routine(name, n, capacity, steps):
    g = lm.green_function(example(name), n=n, method="paper")
    assert abs(g.capacity - capacity) < 1e-12
    assert np.abs(np.array(g.diagnostics.gmres_steps) - steps).max() <= 1
    assert len(g.diagnostics.gmres_steps) == len(g.exponents)


@pytest.mark.parametrize(
    ("name", "sizes", "center", "reached"),
    [
        ("seven_curves", [64, 128, 256], -12.60202775465834 - 0.07513809114814j, 1e-11),
        ("four_squares", [64, 256, 1024], 1.41245389996 * (1 + 1j), 1e-7),
        ("three_bratwursts", [256, 512, 1024], -2.34618015115125 - 0.29162723850648j, 1e-9),
    ],
)
def test_centres_converge(name, sizes, center, reached):
    errors = [abs(lm.solve(example(name), n=n, method="paper").centers[0] - center) for n in sizes]
    assert errors[0] > 10 * errors[1] > 100 * errors[2]
    assert errors[2] < reached


@pytest.mark.parametrize(
    "arguments",
    [([-1.5, 1 + 0.5j, 0.25 - 1.25j], [1, 1, 1], 0.5, 1.0), ([-1, 1 + 0.5j], [2, 1], 0.25j, 0.75)],
)
def test_ellipse_preimages(arguments):
    known = exact.ellipse_preimage(*arguments)
    phi = lm.solve(known.curves, n=512, method="paper")
    z = np.array([2 + 2j, -0.5 + 1j, known.curves[0](0.3)])
    assert np.abs(phi.centers - known.centers).max() < 1e-12
    assert np.abs(phi.exponents - known.exponents).max() < 1e-12
    assert abs(phi.capacity - known.capacity) < 1e-12
    assert np.abs(phi(z) - known.map(z)).max() < 1e-12


@pytest.mark.parametrize("method", ["paper", "auto"])
@pytest.mark.parametrize("backend", ["fmm2d", "multipole"])
def test_back_ends_agree(backend, method):
    if backend == "fmm2d" and not sums.has_fmm2d():
        pytest.skip("fmm2d has no wheel for this Python")
    curves = [lm.Ellipse(0, 1, 0.5, 0.3), lm.Polygon([2, 3, 3 + 1j]), lm.Circle(2j, 0.4)]
    options = {"n": 192} if method == "paper" else {"tol": 1e-12}
    direct, other = (
        lm.solve(curves, method=method, backend=b, **options) for b in ("direct", backend)
    )
    assert other.diagnostics.backend == backend
    assert np.abs(direct.centers - other.centers).max() < 1e-12
    assert abs(direct.capacity - other.capacity) < 1e-12
    assert abs(direct(1.5 + 1j) - other(1.5 + 1j)) < 1e-12


def test_orientation_start_and_derivative_do_not_matter():
    square = np.array([0, 1, 1 + 1j, 1j])
    circle = lm.Curve(lambda t: 3 + np.exp(1j * (t + np.pi / 8)))
    one = lm.solve([lm.Polygon(square), lm.Circle(3, 1)], n=256, method="paper")
    two = lm.solve([lm.Polygon(np.roll(square[::-1], 2)), circle], n=256, method="paper")
    assert np.abs(one.centers - two.centers).max() < 1e-12


def test_n_follows_from_tol_when_left_out():
    known = exact.two_circles(0.7)
    phi = lm.solve(known.curves, method="paper", tol=1e-12)
    assert phi.diagnostics.nodes == (64, 64)
    assert phi.error_estimate < 1e-12


@pytest.mark.parametrize("n", [16, 32, 64, 128])
def test_the_estimate_covers_a_coarse_solve(n):
    known = exact.bratwurst(0, 1, 2.0, 0.4)
    phi = lm.solve(known.curves, n=n, method="paper")
    z = known.curves[0](np.linspace(0, 2 * np.pi, 500))
    error = np.abs(phi(z) - known.map(z)).max() / phi.diameter
    assert error / 10 < phi.error_estimate < 1000 * max(error, 1e-15)


def test_slits_are_refused():
    with pytest.raises(lm.DomainError, match="curve 1 is a slit"):
        lm.solve([lm.Circle(0, 1), lm.Segment(2, 3)], n=64, method="paper")
