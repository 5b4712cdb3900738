"""Compute the reference values: closed forms, or else the agreement of two different methods.

Our default method has no part in them.
"""

import json
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import numpy as np

import lemniscatic as lm
from lemniscatic.arrays import Array
from lemniscatic.benchmark.catalog import Recipe
from lemniscatic.benchmark.probes import diameter_of, probes_round
from lemniscatic.benchmark.problems import (
    COMPLEX,
    LENGTHS,
    QUANTITIES,
    VERSION,
    Reference,
    as_pairs,
    outline,
)
from lemniscatic.benchmark.rational_map import rational_map
from lemniscatic.exact import ExactSolution

Values = dict[str, Array]

MOST_DIGITS = 14  # rounding leaves no more, even of a closed form
RADII = (1.0001, 1.01, 1.2, 4)  # of the images of probes, in units of τ


def compute(recipe: Recipe) -> dict[str, Any]:
    """One problem's entry in references.json."""
    curves = list(recipe.curves())
    diameter = diameter_of(curves)
    probes = np.append(probes_round(curves), recipe.probes)
    found: dict[str, Reference] = {}
    known = recipe.known() if recipe.known else None
    if known and known.inverse and not known.map:
        probes, found = _from_inverse(known, diameter)
    if recipe.pair:
        traced = recipe.traced() if recipe.traced else curves
        first, second = (_stage1(name, n, traced, probes) for name, n in recipe.pair.items())
        source = " and ".join(f"{name} (n = {n})" for name, n in recipe.pair.items())
        found |= _agreed(first, second, diameter, source)
    if recipe.mapped:
        terms, nodes = recipe.mapped
        centers, phi = rational_map(curves, terms, _paper(lm.solve, curves, nodes // 8 * 2))
        paper = _paper(lm.solve, curves, nodes)
        first = {"centers": centers, "map": phi(probes)}
        second = {"centers": paper.centers, "map": paper(probes)}
        source = f"rational fit (n = {terms}) and paper (n = {nodes})"
        found |= _agreed(first, second, diameter, source)
    if known:
        for quantity, values in _closed_form(known, probes).items():
            found[quantity] = Reference(values, MOST_DIGITS, "closed form")
    return {
        "components": len(curves),
        "diameter": diameter,
        "outline": as_pairs(outline(curves)),
        "probes": as_pairs(probes),
        **{name: _entry(name, found[name]) for name in QUANTITIES if name in found},
    }


def as_text(entries: dict[str, dict[str, Any]]) -> str:
    """JSON with a line for each quantity, so that a diff shows what moved."""
    blocks = [
        f'"{name}": {{\n'
        + ",\n".join(f' "{key}": {json.dumps(v, allow_nan=False)}' for key, v in entry.items())
        + "}"
        for name, entry in entries.items()
    ]
    return f'{{"version": {VERSION}, "problems": {{\n' + ",\n".join(blocks) + "\n}}\n"


def _entry(quantity: str, reference: Reference) -> dict[str, Any]:
    values = as_pairs(reference.values) if quantity in COMPLEX else reference.values.tolist()
    return {"digits": reference.digits, "source": reference.source, "values": values}


def _closed_form(known: ExactSolution, probes: Array) -> Values:
    values = {"capacity": np.array([known.capacity]), "exponents": known.exponents}
    if known.centers is not None:
        values["centers"] = known.centers
        if known.map:
            values["map"] = known.map(probes)
            logs = np.log(np.abs(values["map"][:, None] - known.centers))
            values["green"] = logs @ known.exponents - np.log(known.capacity)
    return values


def _from_inverse(known: ExactSolution, diameter: float) -> tuple[Array, dict[str, Reference]]:
    """Probes for a connected set from its Φ⁻¹. Rounding them costs digits where Φ′ is large."""
    assert known.inverse is not None
    assert known.centers is not None
    u = np.outer(RADII, np.exp(1j * np.array([0, 0.7, 2.9, 5.1]))).ravel()
    images = known.centers[0] + known.capacity * u
    probes = known.inverse(images)
    step = 1e-7 * known.capacity * u
    rounding = 1e-15 * diameter * np.abs(step / (known.inverse(images + step) - probes)).max()

    def reference(values: Array, unit: float) -> Reference:
        return Reference(values, min(int(-np.log10(rounding / unit)), MOST_DIGITS), "closed form")

    green = reference(np.log(np.abs(u)), known.capacity)
    return probes, {"green": green, "map": reference(images, diameter)}


def _stage1(method: str, n: int, curves: Sequence[lm.Curve], probes: Array) -> Values:
    if method == "paper":
        fit = green = _paper(lm.green_function, curves, n)
    else:
        fit = import_module(f"lemniscatic.benchmark.solvers.{method}").fit(curves, n)
        green = fit.green
    return {
        "capacity": np.array([fit.capacity]),
        "exponents": fit.exponents,
        "green": green(probes),
    }


def _paper(function: Any, curves: Sequence[lm.Curve], n: int) -> Any:
    # Its own estimate is of no interest: the other method judges it.
    with warnings.catch_warnings(action="ignore", category=lm.AccuracyWarning):
        return function(curves, n=n, method="paper")


def _agreed(first: Values, second: Values, diameter: float, source: str) -> dict[str, Reference]:
    """The first method's values, trusted as far as twice their distance from the second's."""
    references = {}
    for quantity, values in first.items():
        apart = np.abs(values - second[quantity]).max() / (diameter if quantity in LENGTHS else 1)
        digits = int(-np.log10(max(2 * apart, 0.5 * 10.0**-MOST_DIGITS)))
        references[quantity] = Reference(values, digits, source)
    return references
