import numpy as np
import pytest

import lemniscatic as lm
from lemniscatic import exact
from lemniscatic.geometry.domain import prepare
from lemniscatic.paper import newton, safeguards
from lemniscatic.paper.algorithm import algorithm1
from lemniscatic.paper.nodes import discretize


@pytest.fixture(scope="module")
def solved():
    nodes = discretize(prepare([lm.Ellipse(0, 1, 0.6, 0.4), lm.Circle(2.5 + 1j, 0.7)]), 64)
    return nodes, *algorithm1(nodes, lm.PaperMethod())


@pytest.mark.parametrize(("jacobian", "right"), [("exact", True), ("printed", False)])
def test_jacobian_against_finite_differences(solved, jacobian, right):
    nodes, first, second = solved
    rng = np.random.default_rng(0)
    w = second.values.ravel() + 0.02 * rng.normal(size=128)
    a = second.centers + 0.05j
    x, y = rng.normal(size=128) + 1j * rng.normal(size=128), np.array([1 + 2j, -1j])

    def f(h):
        ratios = ((w + h * x)[:, None] - (a + h * y)) / (nodes.eta.reshape(-1, 1) - nodes.interior)
        return newton.residual(nodes, first, safeguards.unwrapped(ratios, 64), a + h * y)

    b, c = ((plus - minus) / 2e-6 for plus, minus in zip(f(1e-6), f(-1e-6), strict=True))
    found_x, found_y, _, _ = newton.newton_step(nodes, first.exponents, w, a, b, c, jacobian)
    error = max(np.abs(found_x - x).max(), np.abs(found_y - y).max())
    assert error < 1e-7 if right else error > 1e-2


def test_the_printed_jacobian_converges_only_linearly():
    curves = exact.two_circles(0.5).curves
    steps = {
        name: lm.solve(curves, n=64, method=lm.PaperMethod(jacobian=name)).diagnostics.newton_steps
        for name in ("exact", "printed")
    }
    assert len(steps["exact"]) <= 10 < 30 < len(steps["printed"])


def test_a_failed_solve_raises_with_its_history():
    method = lm.PaperMethod(jacobian="printed", start=lm.PublishedStart())
    with pytest.raises(lm.ConvergenceError) as caught:
        lm.solve(exact.two_circles(0.9).curves, n=256, method=method)
    assert caught.value.outcome in ("diverged", "wrong root")
    assert len(caught.value.diagnostics.newton_steps) > 0


def test_the_check_sees_one_stray_node_that_winding_misses(solved):
    nodes, first, second = solved
    w = second.values.ravel().copy()
    assert safeguards.why_wrong(nodes, first, w, second.centers) is None
    w[5] += 0.1 * (w[5] - second.centers[0])
    assert "not analytic" in safeguards.why_wrong(nodes, first, w, second.centers)


def test_the_check_sees_swapped_centres(solved):
    nodes, first, second = solved
    assert "winds" in safeguards.why_wrong(
        nodes, first, second.values.ravel(), second.centers[::-1]
    )
