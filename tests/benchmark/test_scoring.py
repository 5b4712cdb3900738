"""Score solvers whose faults are known, as a user would from the command line."""

import csv
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from experiments.benchmark.winners import standings, verdicts, winners
from lemniscatic.benchmark import worker
from lemniscatic.cli import main

MANUAL = Path(__file__).parents[2] / "docs/benchmark.md"
BIASED = """
import lemniscatic as lm
from lemniscatic import exact

class solve:
    def __init__(self, curves, tol):
        self.known = exact.two_circles(0.5)
        self.capacity = self.known.capacity
        self.exponents = [0.5 + 2e-6, 0.5]
        self.centers = self.known.centers + 9e-6j
    def __call__(self, z):
        return self.known.map(z) + 12e-6

def capacity(curves, tol):
    return exact.two_circles(0.5).capacity + 3e-6 * BIAS
"""
UNRULY = """
import os, signal, sys, time

def capacity(curves, tol):
    print("noise")
    name = type(curves[0]).__name__
    if name == "Circle" and len(curves) == 1:
        raise NotImplementedError("=no discs")
    if name == "Circle":
        return {1e-2: lambda: 1 / 0, 1e-3: lambda: sys.exit(3), 1e-4: lambda: "high"}[tol]()
    if name == "Ellipse":
        return {1e-2: float("nan"), 1e-3: None, 1e-4: [1, 2]}[tol]
    if name == "Polygon":
        time.sleep(600)
    if tol == 1e-2:
        os.kill(os.getpid(), signal.SIGKILL)
    return abs(curves[0].end - curves[0].start) / 4
"""
FORKING = """
import multiprocessing, os

def radius(curve):
    return curve.radius

def capacity(curves, tol):
    if tol < 1e-2:
        os.system("sleep 600 &")
        multiprocessing.get_context("fork").Pool(1).apply(os.kill, [os.getpid(), 9])
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(radius, [curves[0]])
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(command):
        with pytest.raises(SystemExit) as stop:
            main(command.split())
        return stop.value.code, "".join(capsys.readouterr())

    return run


def scores(folder):
    with Path(folder, "scores.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_known_error_is_scored_as_that_error_and_fails_the_users_gate(run):
    command = "benchmark run mine.py --problems two_circles_r05 --tol 1e-8 --output"
    for folder, bias in ("old", 0), ("new", 1):
        Path("mine.py").write_text(f"BIAS = {bias}\n{BIASED}")
        assert run(f"{command} {folder}")[0] == 0
    errors = {row["quantity"]: float(row["error"]) for row in scores("new")}
    expected = {"capacity": 1, "solve_capacity": 0, "exponents": 2, "centers": 3, "map": 4}
    assert errors == pytest.approx(
        {name: 1e-6 * size for name, size in expected.items()}, abs=1e-14
    )
    assert [row["outcome"] for row in scores("new")] == ["inaccurate", "ok", *["inaccurate"] * 3]
    assert run("compare old old")[0] == 0
    code, output = run("compare old new")
    assert code == 1
    assert re.search(r"scores.error .* quantity=capacity .* regressed", output)


def test_whatever_a_solver_does_becomes_its_outcome_and_the_run_goes_on(run):
    Path("wild.py").write_text(UNRULY)
    problems, tolerances = (
        "two_circles_r05,disc,ellipse,square,segment",
        "--tol 1e-2 --tol 1e-3 --tol 1e-4",
    )
    assert run(f"benchmark run wild.py -p {problems} {tolerances} --time-limit 2 -o out")[0] == 0
    table = pd.DataFrame(scores("out")).groupby("problem")
    assert table.outcome.agg(list).to_dict() == {
        "two_circles_r05": ["crashed"] * 3,
        "disc": ["skipped"] * 3,
        "ellipse": ["nan", "crashed", "crashed"],
        "square": ["timeout"] * 3,
        "segment": ["crashed", "ok", "ok"],
    }
    notes = table.note.agg(" ".join)
    assert re.search("ZeroDivisionError.*exit code 3", notes["two_circles_r05"])
    assert notes["disc"].startswith("'=no discs")


def test_a_solver_may_start_processes_and_its_crash_is_still_a_crash(run):
    Path("pool.v2.py").write_text(FORKING)
    run("benchmark run pool.v2.py -p disc --tol 1e-2 --tol 1e-3 -o out")
    assert [row["outcome"] for row in scores("out")] == ["ok", "crashed"]


def test_what_a_solver_loads_once_is_not_in_its_time(monkeypatch):
    clock = SimpleNamespace(now=0, perf_counter=lambda: clock.now)
    monkeypatch.setattr(worker, "time", clock)

    def capacity(curves, tol):
        first = "a_compiler" not in sys.modules
        monkeypatch.setitem(sys.modules, "a_compiler", None)
        clock.now += 8 if first else 1
        return clock.now

    request = worker.Request("disc", "capacity", 1e-4, time_limit=30)
    found = worker.answer(SimpleNamespace(capacity=capacity), request).answers["capacity"]
    assert (found.values.tolist(), found.seconds) == ([8], 1)


def test_a_file_that_cannot_be_loaded_says_why(run):
    Path("broken.py").write_text("import a_missing_package\n")
    code, output = run("benchmark run broken.py -p disc")
    assert code == 0
    assert re.search("crashed +ModuleNotFoundError.*a_missing_package", output)


def test_bad_requests_are_refused(run):
    Path("symm.py").touch()
    assert run("benchmark run symm.py")[1].endswith("both called 'symm'; rename yours\n")
    assert run("benchmark run lost.py")[0] == run("benchmark run symm --tol 2")[0] == 2


def test_exported_curves_are_the_curves(run):
    assert run("benchmark export out -p half_disc,cross,ellipse,arc")[0] == 0
    curves = {p.stem: json.loads(p.read_bytes())["curves"][0] for p in Path("out").glob("*.json")}
    z = {name: np.array(curve["points"]) @ [1, 1j] for name, curve in curves.items()}
    assert (z["ellipse"].real / 2) ** 2 + z["ellipse"].imag ** 2 == pytest.approx(1, abs=1e-14)
    x = np.cos(np.linspace(np.pi, 0, len(z["arc"])))
    assert np.polynomial.Chebyshev.fit(x, z["arc"], len(x) - 1)(0.5) == pytest.approx(
        1j**1.5, abs=1e-14
    )
    assert np.abs(z["half_disc"][: curves["half_disc"]["counts"][0]]) == pytest.approx(1)
    assert (curves["cross"]["type"], len(curves["cross"]["counts"])) == ("graph", 4)


def test_results_from_elsewhere_are_scored(run):
    Path("r.csv").write_text(
        "problem,quantity,index,value,imag,tol\n"
        "ellipse,capacity,,1.5004,,1e-6\n"
        "disc,centers,1,1,2.0015,1e-2\n"
        "two_circles_r05,exponents,2,0.5,,\n"
        "two_circles_r05,exponents,1,NaN,,\n"
        "disc,capacity,,7,,\n"
    )
    assert run("benchmark score r.csv -o out")[0] == 0
    rows = scores("out")
    assert [row["outcome"] for row in rows] == ["inaccurate", "ok", "nan", "measured"]
    assert [float(row["error"]) for row in rows[:2]] == pytest.approx([1e-4, 1e-3])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("problem,tau\ndisc,1", "line 1: the columns are"),
        ("problem,value\ndisc,1\ndisk,1", "line 3: .*did you mean disc"),
        ("problem,value\ndisc,one", "line 2: value is 'one'"),
        ("problem,value\ndisc,0,75", "line 2: 3 cells"),
        ("problem,value\ndisc,1\ndisc,1", "line 3: .*each index from 1 to 1 once"),
        ("problem,value\nslits,1", "line 2: .*group of problems"),
        ("problem,value\n", "no results"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(run, text, message):
    Path("r.csv").write_text(text)
    code, output = run("benchmark score r.csv")
    assert code == 2
    assert re.search(message, output)


def block(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]


def test_the_manuals_solver_is_right(run):
    Path("mine.py").write_text(block("python"))
    assert run("benchmark run mine.py -p two_circles_r05,segment --tol 1e-7")[1].endswith(
        "mine: 1 ok, 1 skipped\n"
    )


@pytest.mark.skipif(not shutil.which("octave"), reason="Octave is not installed")
def test_the_manuals_octave_script_makes_the_round_trip(run):
    run("benchmark export problems -p two_circles_r05,ellipse,segment")
    Path("mine.m").write_text(block("matlab"))
    subprocess.run(["octave", "--no-gui", "--quiet", "--norc", "mine.m"], check=True)
    run("benchmark score octave.csv -o out")
    errors = {row["problem"]: float(row["error"]) for row in scores("out")}
    assert errors == pytest.approx({"two_circles_r05": 0, "ellipse": 0}, abs=1e-6)


def test_the_winner_is_the_quickest_that_is_accurate_enough():
    columns = ["problem", "solver", "error", "seconds"]
    rows = [
        ("a", "ours", 1e-12, 4.0),
        ("a", "ours", 1e-5, 0.1),
        ("a", "symm", 1e-11, 2.0),
        ("a", "series", 1e-9, 1.0),
        ("b", "ours", 1e-3, 1.0),
    ]
    table = pd.DataFrame(rows, columns=columns).assign(family="f", quantity="capacity", digits=14)
    found = winners(table, 1e-10)
    assert list(found.winner) == ["symm", "nobody"]
    assert [(row["ours_reached"], row["worst_ratio"]) for row in standings(found)] == [(1, 2)]
    assert re.search(r"2\.0 times to symm on a\. .* accuracy on b\.", next(verdicts(found)))
