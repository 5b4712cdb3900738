"""The frozen references are what their recipes give, and agree with values from elsewhere."""

from pathlib import Path

import numpy as np
import pytest

import lemniscatic as lm
from lemniscatic import exact, solver
from lemniscatic.benchmark import references
from lemniscatic.benchmark.catalog import FAMILIES
from lemniscatic.benchmark.problems import all_problems, read_references, select
from lemniscatic.benchmark.rational_map import rational_map

DOMAINS = Path(__file__).parents[2] / "experiments/domains"
PROBLEMS = all_problems()


def test_every_recipe_is_frozen_with_the_curves_that_it_gives_today():
    assert list(PROBLEMS) == [name for family in FAMILIES.values() for name in family]
    assert len(PROBLEMS) >= 40
    assert [name for name, p in PROBLEMS.items() if not p.is_bounded_by(p.curves)] == []


def test_every_reference_is_consistent_and_worth_having():
    for problem in PROBLEMS.values():
        known = problem.references
        assert min(known["capacity"].digits, known["exponents"].digits) >= 10, problem.name
        assert min(reference.digits for reference in known.values()) >= 8, problem.name
        assert known["exponents"].values.sum() == pytest.approx(1, abs=1e-13)
        if "map" in known:
            w, a, m, tau = (known[q].values for q in ("map", "centers", "exponents", "capacity"))
            green = np.log(np.abs(w[:, None] - a)) @ m - np.log(tau)
            slack = 100 * 10.0 ** -min(known["map"].digits, known["green"].digits)
            assert green == pytest.approx(known["green"].values, abs=slack), problem.name
            assert -1e-15 < green.min() < 0.01, problem.name


@pytest.mark.parametrize("name", FAMILIES["paper"])
def test_the_papers_problems_are_the_workflows_examples(name):
    assert PROBLEMS[name].is_bounded_by(lm.read_domain(DOMAINS / f"{name}.yaml"))


def test_other_curves_and_another_order_are_another_problem():
    problem = PROBLEMS["two_circles_r05"]
    assert not problem.is_bounded_by(problem.curves[::-1])
    assert not problem.is_bounded_by([lm.Circle(1, 0.5), lm.Circle(-1, 0.5 + 1e-9)])


@pytest.mark.parametrize(
    ("name", "capacity", "center", "accuracy"),
    [
        ("seven_curves", 7.7882760278966, -12.60202775465834 - 0.07513809114814j, 1e-12),
        ("circles_64", 1.15937986903369, 0.98451875268831 * (1 + 1j), 1e-12),
        ("four_squares", 1.99742736038, 1.41245389996 * (1 + 1j), 1e-9),
        ("three_bratwursts", 2.82888213225327, -2.34618015115125 - 0.29162723850648j, 1e-12),
    ],
)
def test_the_examples_agree_with_a_separate_dense_solve(name, capacity, center, accuracy):
    known = PROBLEMS[name].references
    assert known["capacity"].values[0] == pytest.approx(capacity, abs=accuracy)
    assert known["centers"].values[0] == pytest.approx(center, abs=accuracy)


@pytest.mark.parametrize("name", ["ellipse", "astroid", "oblique_slits", "three_ellipses"])
def test_references_are_regenerated_without_our_default_method(name, monkeypatch):
    for function in ("solve", "green_function", "capacity"):

        def only_the_papers(curves, function=function, **options):
            assert options.get("method") == "paper"
            return getattr(solver, function)(curves, **options)

        monkeypatch.setattr(lm, function, only_the_papers)
    problem = PROBLEMS[name]
    fresh = read_references(references.compute(FAMILIES[problem.family][name]))
    assert set(fresh) == set(problem.references)
    for quantity, reference in problem.references.items():
        assert problem.error(quantity, fresh[quantity].values) <= 2 * 10.0**-reference.digits


def test_the_rational_map_forgets_the_error_of_its_start():
    known, z = exact.two_circles(0.7), np.array([0.1j, 1.71, 3 + 2j])
    with pytest.warns(lm.AccuracyWarning):
        start = lm.solve(known.curves, n=8, method="paper")
    centers, phi = rational_map(known.curves, 48, start)
    assert np.abs(start.centers - known.centers).max() > 1e-6
    assert centers == pytest.approx(known.centers, abs=1e-12)
    assert phi(z) == pytest.approx(known.map(z), abs=1e-12)


def test_problems_are_chosen_by_name_family_or_grade():
    assert {p.name for p in select(["disc", "cusps"])} == {"disc", *FAMILIES["cusps"]}
    assert {p.grade for p in select(["hard"])} == {"hard"}
    with pytest.raises(ValueError, match="did you mean ellipse"):
        select(["elipse"])
