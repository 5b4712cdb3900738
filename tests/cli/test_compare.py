import shutil
import subprocess
import sys
from pathlib import Path

import pytest

BASELINE = Path(__file__).parents[2] / "experiments/baseline"


def compare(*arguments):
    command = [sys.executable, "-m", "lemniscatic", "compare", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture
def results(tmp_path):
    return shutil.copytree(BASELINE, tmp_path / "results")


def test_equal_results_pass(results):
    done = compare(BASELINE, results)
    assert done.returncode == 0
    assert done.stdout.splitlines()[-1].startswith("No regression")


def test_a_regression_comes_first_with_its_values_and_exits_with_1(results):
    claims = results / "claims.csv"
    claims.write_text(claims.read_text().replace("holds", "[bold]fails", 1))
    done = compare(BASELINE, results)
    headings, first, *_ = map(str.split, done.stdout.splitlines())
    assert done.returncode == 1
    assert headings == ["metric", "case", "old", "new", "change", "allowed", "verdict"]
    assert first[:3] == ["claims.verdict", "example=0", "id=product_cost"]
    assert first[3:] == ["holds", "[bold]fails", "none", "regressed"]


def test_a_directory_that_is_no_baseline_exits_with_2(tmp_path):
    done = compare(tmp_path, BASELINE)
    assert done.returncode == 2
    assert len(done.stderr.splitlines()) == 1
    assert "not a baseline" in done.stderr
