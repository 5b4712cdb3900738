"""What each part of the solver costs. `make bench` runs these, and plain pytest skips them.

Sizes are "ℓxn": a Cantor dust of ℓ circles with n nodes on each.
"""

import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import yaml

import lemniscatic as lm
from experiments.performance.dust import dust, dust_sum, grid, product_error
from experiments.studies.judging import parameter_error
from lemniscatic import sums
from lemniscatic.geometry.domain import prepare
from lemniscatic.paper.algorithm import stage1
from lemniscatic.paper.newton import solve_nonlinear_system
from lemniscatic.paper.nodes import discretize

pytestmark = [
    pytest.mark.benchmark(min_rounds=3, max_time=0.5),
    pytest.mark.filterwarnings("ignore::lemniscatic.AccuracyWarning"),
]

EXPERIMENTS = Path(__file__).parents[2] / "experiments"
EXAMPLES = yaml.safe_load((EXPERIMENTS / "config.yaml").read_bytes())["examples"]
SIZES = [(2, 2**k) for k in range(6, 13)] + [(levels, 32) for levels in range(1, 5)]
# The direct sum is quadratic in the nodes, and the paper's method in the curves.
MOST_NODES = {"direct": 2**14, "paper": 2**14}
MOST_LEVELS = {"paper": 3}


def sizes(*variants):
    cases = [
        pytest.param(variant, levels, n, id=f"{variant}-{4**levels}x{n}")
        for variant in variants
        for levels, n in SIZES
        if 4**levels * n <= MOST_NODES.get(variant, np.inf)
        and levels <= MOST_LEVELS.get(variant, levels)
    ]
    return pytest.mark.parametrize(("variant", "levels", "n"), cases)


@pytest.fixture
def measure(benchmark, request):
    """Time a call after warming it up, and record the peak of memory that it allocates."""

    def run(work, call, with_setup=None):
        call()
        tracemalloc.start()
        (with_setup or call)()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        case = request.node.callspec.params
        benchmark.extra_info.update(work=work, variant=case["variant"], peak_mb=peak / 1e6)
        if "levels" in case:
            benchmark.extra_info.update(components=4 ** case["levels"], n=case["n"])
        return benchmark(call)

    return run


@pytest.mark.parametrize("variant", ["numpy"])
def test_calibration(benchmark, measure, variant):
    """Fixed work that uses none of the library: a matrix product, logarithms and a sort."""
    x = np.random.default_rng(0).uniform(1, 2, (600, 600))
    logs = measure("calibration", lambda: np.sort(np.log(x @ x)))
    assert np.log(600) < logs.min() < logs.max() < np.log(2400)


@sizes("direct", "fmm2d", "multipole")
def test_product(benchmark, measure, variant, levels, n):
    if variant == "fmm2d" and not sums.has_fmm2d():
        pytest.skip("fmm2dpy is not installed")
    nodes, density = dust_sum(levels, n)
    plan = partial(sums.plan, nodes, backend=variant)
    values = measure("product", partial(plan().cauchy, density), lambda: plan().cauchy(density))
    benchmark.extra_info["error"] = error = product_error(nodes, density, values)
    assert error < 1e-13


@sizes("auto", "paper")
def test_stage_1(benchmark, measure, variant, levels, n):
    green = measure("stage 1", partial(lm.green_function, dust(levels), n=n, method=variant))
    benchmark.extra_info["products"] = green.diagnostics.products
    assert green.capacity == pytest.approx(lm.capacity(dust(levels)), abs=1e-9)


@sizes("paper")
def test_stage_2(benchmark, measure, variant, levels, n):
    nodes, method = discretize(prepare(dust(levels)), n), lm.PaperMethod()
    first = stage1(nodes, method)
    second = measure("stage 2", partial(solve_nonlinear_system, nodes, first, method))
    assert abs(second.centers.mean()) < 1e-8  # by symmetry


@sizes("auto")
def test_map(benchmark, measure, variant, levels, n):
    phi = measure("map", partial(lm.solve, dust(levels), n=n))
    assert abs(phi.centers.mean()) < 1e-8  # by symmetry


@sizes("auto")
def test_evaluation(benchmark, measure, variant, levels, n):
    w = measure("evaluation", partial(lm.solve(dust(levels), n=n), grid(100_000)))
    assert np.nanmax(np.abs(w + w[::-1, ::-1])) < 1e-6  # Φ is odd


@pytest.mark.parametrize("variant", ["auto", "paper"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_example(benchmark, measure, name, variant):
    """The automatic method at its default tolerance, and the paper's at the paper's n."""
    curves = lm.read_domain(EXPERIMENTS / "domains" / f"{name}.yaml")
    n = EXAMPLES[name]["n"] if variant == "paper" else None
    phi = measure("example", partial(lm.solve, curves, n=n, method=variant))
    error = parameter_error(phi, curves)
    benchmark.extra_info.update(products=phi.diagnostics.products, error=error)
    assert error <= (1e-10 if variant == "auto" else 1e-7)  # the paper's grading limits Example 4
    assert error <= max(10 * phi.error_estimate, 1e-13)
