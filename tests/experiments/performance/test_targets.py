"""The verdicts of the comparison follow from its timings, and its dust is Example 3 continued."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lemniscatic as lm
from experiments.performance.dust import dust, dust_sum, product_error
from experiments.performance.targets import verdicts
from lemniscatic import sums

SETTINGS = {
    "cases": {
        "sum": {"work": "product"},
        "example": {"work": "example", "speedup": 10},
        "small": {"work": "dust_capacity"},
        "large": {"work": "dust_capacity"},
        "map": {"work": "dust_map", "faster_than": "example"},
    },
    "targets": {
        "product_speedup": 8,
        "product_error": 1e-14,
        "plan_in_products": 2,
        "dust_exponent": 1.3,
        "peak_mb": 2000,
    },
}
TIMINGS = [
    {"case": "sum", "side": "plan", "seconds": 30},
    {"case": "sum", "side": "ours", "seconds": 1, "error": np.nan},
    {"case": "sum", "side": "peer", "seconds": 10},
    {"case": "example", "side": "ours", "seconds": 1, "error": 1e-9, "tol": 1e-8},
    {"case": "example", "side": "peer", "seconds": 9},
    {"case": "small", "side": "ours", "seconds": 1, "size": 4, "peak_mb": 100},
    {"case": "large", "side": "ours", "seconds": 8, "size": 16, "peak_mb": 2001},
    {"case": "map", "side": "ours", "seconds": 3, "peak_mb": 100},
]


def test_verdicts_follow_from_the_timings():
    table = verdicts(pd.DataFrame(TIMINGS), SETTINGS).set_index(["case", "quantity"])
    assert set(table.index[table.verdict == "missed"]) == {
        ("sum", "error"),
        ("sum", "plan, in fmm2d products"),
        ("example", "speed-up"),
        ("large", "peak memory in MB"),
        ("dust", "exponent of time in ℓ"),
    }
    assert table.measured["map", "speed-up"] == 3
    assert table.measured["dust", "exponent of time in ℓ"] == pytest.approx(1.5)


def test_three_levels_of_dust_are_example_3():
    example = lm.read_domain(Path(__file__).parents[3] / "experiments/domains/circles_64.yaml")
    points = np.subtract.outer([c(1.0) for c in example], [c(1.0) for c in dust(3)])
    assert np.abs(points).min(axis=0).max() < 1e-14


def test_the_error_of_a_product_is_seen():
    nodes, density = dust_sum(1, 32)
    values = sums.plan(nodes).cauchy(density)
    assert product_error(nodes, density, values) < 1e-14
    assert product_error(nodes, density, values * (1 + 1e-9)) > 1e-10
