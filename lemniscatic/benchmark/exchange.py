"""For solvers in other languages: the problems as JSON, and their results from CSV."""

import csv
import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from scipy.fft import dct

import lemniscatic as lm
from lemniscatic.arrays import TWO_PI, Array
from lemniscatic.atomic import atomic_path
from lemniscatic.benchmark.problems import QUANTITIES, VERSION, Problem, as_pairs, select
from lemniscatic.benchmark.scoring import Score, judge
from lemniscatic.benchmark.worker import Answer
from lemniscatic.geometry.component import Component

COLUMNS = ("problem", "quantity", "index", "value", "imag", "solver", "tol", "seconds")
_SIZES = 2 ** np.arange(4, 15)
_ROUNDING = 2e-15


def export(directory: Path, problems: Sequence[Problem]) -> None:
    """Write NAME.json for each problem, and problems.csv, which lists them."""
    directory.mkdir(parents=True, exist_ok=True)
    facts = ("name", "family", "grade", "components", "diameter")
    for problem in problems:
        content = {"version": VERSION, **{fact: getattr(problem, fact) for fact in facts}}
        content["curves"] = [_describe(curve) for curve in problem.curves]
        content["probes"] = as_pairs(problem.probes)
        content["references"] = {
            quantity: {
                "values": as_pairs(known.values)
                if np.iscomplexobj(known.values)
                else known.values.tolist(),
                "digits": known.digits,
                "source": known.source,
            }
            for quantity, known in problem.references.items()
        }
        with atomic_path(directory / f"{problem.name}.json") as temporary:
            temporary.write_text(json.dumps(content) + "\n", encoding="utf-8")
    lines = [facts, *([str(getattr(problem, fact)) for fact in facts] for problem in problems)]
    with atomic_path(directory / "problems.csv") as temporary:
        temporary.write_text("".join(",".join(line) + "\n" for line in lines), encoding="utf-8")


def _describe(curve: lm.Curve) -> dict[str, Any]:
    """The same keys for every curve, so that MATLAB makes an array of structures of them."""
    if curve.closed and not curve.corners:
        kind = "circle" if isinstance(curve, lm.Circle) else "smooth"
        return {"type": kind, "points": as_pairs(_equispaced(curve)), "counts": []}
    if isinstance(curve, lm.Polygon):
        return {"type": "polygon", "points": as_pairs(curve.vertices), "counts": []}
    if isinstance(curve, lm.Segment):
        return {"type": "segment", "points": as_pairs(curve([0, TWO_PI])), "counts": []}
    if isinstance(curve, Component):
        kind, spans = "graph", [(edge.curve, edge.start, edge.end) for edge in curve.edges]
    else:
        ends = (
            [*curve.corners, curve.corners[0] + TWO_PI]
            if curve.closed
            else [0, *curve.corners, TWO_PI]
        )
        kind, spans = "piecewise" if curve.closed else "slit", [(curve, *t) for t in pairwise(ends)]
    pieces = [_chebyshev(partial(_along, *span)) for span in spans]
    points = as_pairs(np.concatenate(pieces))
    return {"type": kind, "points": points, "counts": list(map(len, pieces))}


def _along(curve: lm.Curve, start: float, end: float, s: Array) -> Array:
    t = start + (end - start) * s
    return curve(t % TWO_PI if curve.closed else t)


def _equispaced(curve: lm.Curve) -> Array:
    """Enough points for their trigonometric interpolant to be the curve, to rounding."""
    z = curve(TWO_PI * np.arange(_SIZES[-1]) / _SIZES[-1])
    modes = np.abs(np.fft.fft(z)) / (len(z) * np.abs(z).max())
    n = next(n for n in _SIZES if modes[n // 2 : 1 - n // 2].max() <= _ROUNDING / 10)
    return z[:: len(z) // n]


def _chebyshev(piece: Callable[[Array], Array]) -> Array:
    """Enough Chebyshev points, ends included, for their polynomial to be the piece, to rounding."""
    for n in _SIZES:
        z = piece((1 - np.cos(np.pi * np.arange(2 * n + 1) / (2 * n))) / 2)
        if np.abs(dct(z, type=1))[n:].max() <= _ROUNDING * 2 * n * np.abs(z).max():
            break
    return z[::2]


def score_results(path: Path) -> list[Score]:
    """Score a table with a row for each number. Raises ValueError, with the line, if it is bad."""
    groups: dict[tuple[str, str, float | None, str], dict[int, complex]] = defaultdict(dict)
    seconds: dict[tuple[str, str, float | None, str], float] = {}
    problems: dict[str, Problem] = {}
    for line, row in _rows(path):
        try:
            name, quantity = row["problem"], row.get("quantity") or "capacity"
            problem = problems[name] = problems.get(name) or _named(name)
            if quantity not in QUANTITIES:
                raise ValueError(f"the quantity {quantity!r} is none of {', '.join(QUANTITIES)}")
            if quantity not in problem.references:
                continue
            key = name, row.get("solver") or path.stem, _positive(row, "tol"), quantity
            index, count = (
                _number(row, "index", len(groups[key]) + 1),
                len(problem.references[quantity].values),
            )
            if index not in range(1, count + 1) or index in groups[key]:
                raise ValueError(f"{quantity} of {name} takes each index from 1 to {count} once")
            groups[key][int(index)] = complex(
                _number(row, "value", np.nan), _number(row, "imag", 0)
            )
            if (time := _positive(row, "seconds")) is not None:
                seconds[key] = time
        except ValueError as error:
            raise ValueError(f"{path}, line {line}: {error}") from None
    if not groups:
        raise ValueError(f"{path} has no results for which there is a reference")
    scores = []
    for key, values in groups.items():
        name, solver, tol, quantity = key
        answer = Answer(np.array([values[k] for k in sorted(values)]), seconds.get(key))
        scores.append(judge(solver, problems[name], tol, quantity, answer))
    return scores


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.reader(file, skipinitialspace=True)
            header = [name.strip().lower() for name in next(reader, [])]
            if not {"problem", "value"} <= set(header) <= set(COLUMNS):
                raise ValueError(
                    f"{path}, line 1: the columns are problem and value, and any of "
                    f"{', '.join(name for name in COLUMNS if name not in ('problem', 'value'))}"
                )
            for cells in filter(any, reader):
                if len(cells) != len(header):
                    count = f"{len(cells)} cells under {len(header)} columns"
                    raise ValueError(f"{path}, line {reader.line_num}: {count}")
                yield reader.line_num, dict(zip(header, map(str.strip, cells), strict=True))
    except (UnicodeDecodeError, csv.Error) as error:
        raise ValueError(f"{path} is not CSV in UTF-8: {error}") from None


def _named(name: str) -> Problem:
    for problem in select([name]):
        if problem.name == name:
            return problem
    raise ValueError(f"{name!r} is a group of problems; give the problem's own name")


def _number(row: dict[str, str], column: str, default: float) -> float:
    try:
        return float(row[column]) if row.get(column) else default
    except ValueError:
        raise ValueError(f"{column} is {row[column]!r:.40}, which is no real number") from None


def _positive(row: dict[str, str], column: str) -> float | None:
    if row.get(column) and not 0 <= _number(row, column, 0) < np.inf:
        raise ValueError(f"{column} must be finite and not negative, and is {row[column]}")
    return _number(row, column, 0) if row.get(column) else None
