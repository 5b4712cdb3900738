"""From pytest-benchmark's output to tables, exponents and the history."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from experiments.performance import benchmarks, history
from lemniscatic.sums import tuning


def report(commit="a" * 40, machine=1.0, product=1.0, family=25):
    """A run in which a product takes n² and memory n, on a machine this many times slower."""

    def entry(name, seconds, **info):
        return {"name": f"test_{name}", "stats": {"median": machine * seconds}, "extra_info": info}

    case = {"work": "product", "variant": "direct", "components": 4}
    return {
        "commit_info": {"id": commit, "dirty": False},
        "datetime": "2026-01-02T03:04:05",
        "machine_info": {"cpu": {"brand_raw": "EPYC", "family": family}},
        "benchmarks": [
            entry("calibration", 2.0, work="calibration", variant="numpy"),
            *(entry(f"product[{n}]", product * n**2, n=n, peak_mb=n, **case) for n in (2, 4, 8)),
        ],
    }


def run(**options):
    return history.entry(benchmarks.tabulate(report(**options)), report(**options))


def test_ratios_and_exponents():
    table = benchmarks.tabulate(report(machine=3))
    assert table.ratio.tolist() == [1, 2, 8, 32]
    (fit,) = benchmarks.exponents(table)
    assert fit["against"] == "n"
    assert (fit["time_exponent"], fit["memory_exponent"]) == pytest.approx((2, 1))


@pytest.mark.parametrize(("largest", "fitted"), [(1024, (128, 512)), (4096, (1024, 4096))])
def test_no_fit_spans_the_size_at_which_matrices_stop_being_stored(largest, fitted):
    n = pd.Series([2**k for k in range(6, 13) if 2**k <= largest])
    cost = n * (1 + 9 * (16 * n <= tuning.STORED_SOURCES))
    table = pd.DataFrame({"n": n, "seconds": cost, "peak_mb": cost})
    (fit,) = benchmarks.exponents(table.assign(work="product", variant="multipole", components=16))
    assert (fit["fitted_from"], fit["fitted_to"]) == fitted
    assert (fit["time_exponent"], fit["memory_exponent"]) == pytest.approx((1, 1))


@pytest.mark.parametrize(
    ("options", "verdict"),
    [({"machine": 5}, "same"), ({"product": 2}, "slower"), ({"product": 0.5}, "faster")],
)
def test_a_slower_machine_is_not_a_slowdown(options, verdict):
    assert set(history.changes(run(), run(**options), 1.3).verdict) == {verdict}


@pytest.mark.parametrize(("family", "same"), [(25, True), (26, False)])
def test_two_generations_of_one_brand_are_different_processors(family, same):
    assert set(history.changes(run(), run(family=family), 1.3).same_processor) == {same}


def test_the_history_keeps_one_run_for_each_commit(tmp_path):
    path = tmp_path / "history.csv"
    assert set(history.changes(history.read(path), run(), 1.3).verdict) == {"new"}
    for commit, product in [("0123456789", 1), ("1e23456789", 2), ("1e23456789", 3)]:
        history.record(run(commit=commit, product=product), path)
    smallest = history.read(path).query("benchmark == 'product[2]'")
    assert smallest.commit.tolist() == ["0123456789", "1e23456789"]
    assert smallest.ratio.tolist() == [2, 6]


def test_the_recorded_history_opens_whole():
    path = Path(history.__file__).with_suffix(".csv")
    assert len(history.read(path)) == len(path.read_text().splitlines()) - 1 > 0


def test_a_history_of_another_version_is_left_alone(tmp_path):
    path = tmp_path / "history.csv"
    run().assign(version=2).to_csv(path, index=False)
    with pytest.raises(ValueError, match="version 1"):
        history.record(run(), path)
    assert set(pd.read_csv(path).version) == {2}


@pytest.mark.slow
def test_the_smallest_benchmarks_run(tmp_path):
    output = tmp_path / "run.json"
    smallest = "calibration or -4x32 or two_circles_r05"
    options = ["--benchmark-only", f"--benchmark-json={output}"]
    command = [sys.executable, "-m", "pytest", "tests/benchmarks", "-k", smallest, *options]
    subprocess.run(command, cwd=Path(__file__).parents[3], check=True)
    table = benchmarks.tabulate(json.loads(output.read_bytes()))
    assert set(table.work) == {
        "calibration",
        "product",
        "stage 1",
        "stage 2",
        "map",
        "evaluation",
        "example",
    }
