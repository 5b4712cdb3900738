"""`lemniscatic benchmark`: score a solver on problems with independent references."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from rich.table import Table

from lemniscatic.atomic import atomic_path
from lemniscatic.cli.options import check_outputs
from lemniscatic.cli.terminal import one_line, working

if TYPE_CHECKING:
    from lemniscatic.benchmark.scoring import Score

log = logging.getLogger(__name__)
app = typer.Typer(
    rich_markup_mode=None, help="Score a solver on problems with independent references."
)

Problems = Annotated[
    list[str] | None,
    typer.Option(
        "--problems", "-p", metavar="NAMES", help="Problems, families or grades, between commas."
    ),
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="DIR", help="Write scores.csv there, as a baseline for `compare`."
    ),
]


@app.command("list")
def list_problems(problems: Problems = None) -> None:
    """List the problems, with the trusted digits of each reference."""
    from lemniscatic.benchmark.problems import QUANTITIES, select

    rows = [
        [p.name, p.family, p.grade, str(p.components)]
        + [str(p.references[name].digits) if name in p.references else "" for name in QUANTITIES]
        for p in select(_names(problems))
    ]
    _print_table(["problem", "family", "grade", "components", *QUANTITIES], rows)


@app.command()
def run(
    solvers: Annotated[
        list[str], typer.Argument(metavar="SOLVER...", help="A Python file, or a built-in name.")
    ],
    problems: Problems = None,
    tol: Annotated[
        list[float] | None, typer.Option(metavar="T", help="Instead of 1e-4, 1e-7 and 1e-10.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds for one call, instead of 30.")
    ] = None,
    output: Output = None,
) -> None:
    """Run solvers that are written in Python, and score them.

    Example: lemniscatic benchmark run mine.py symm --problems easy
    """
    from lemniscatic.benchmark import scoring
    from lemniscatic.benchmark.isolation import IsolatedSolver, find_solvers
    from lemniscatic.benchmark.problems import select

    chosen, files = select(_names(problems)), find_solvers(solvers)
    tolerances = sorted(set(tol or scoring.TOLERANCES))
    time_limit = scoring.TIME_LIMIT if time_limit is None else time_limit
    if not all(0 < value < 1 for value in tolerances):
        raise ValueError("--tol must lie between 0 and 1")
    if not 0 < time_limit < 1e6:
        raise ValueError("--time-limit must lie between 0 and a million seconds")
    _prepare(output, [])
    scores: list[Score] = []
    for name, path in files.items():
        with working(one_line(f"loading {name}")), IsolatedSolver(path, time_limit) as solver:
            for count, problem in enumerate(chosen, 1):
                log.info("%s on %s, problem %d of %d", name, problem.name, count, len(chosen))
                scores += scoring.score(name, solver, problem, tolerances)
    _report(scores, output)


@app.command()
def export(
    directory: Annotated[Path, typer.Argument(metavar="DIR")], problems: Problems = None
) -> None:
    """Write the problems as JSON, for solvers in other languages."""
    from lemniscatic.benchmark import exchange
    from lemniscatic.benchmark.problems import select

    chosen = select(_names(problems))
    exchange.export(directory, chosen)
    print(one_line(f"{len(chosen)} problems are listed in {directory / 'problems.csv'}"))


@app.command()
def score(
    results: Annotated[
        Path, typer.Argument(metavar="RESULTS.csv", help="With the columns problem and value.")
    ],
    output: Output = None,
) -> None:
    """Score results that were computed elsewhere.

    The columns quantity, index, imag, solver, tol and seconds are optional.
    """
    from lemniscatic.benchmark.exchange import score_results

    scores = score_results(results)
    _prepare(output, [results])
    _report(scores, output)


def _names(lists: list[str] | None) -> list[str]:
    return [name.strip() for names in lists or [] for name in names.split(",")]


def _prepare(output: Path | None, inputs: list[Path]) -> None:
    if output:
        output.mkdir(parents=True, exist_ok=True)
        check_outputs([output / "scores.csv"], inputs)


def _report(scores: Sequence["Score"], output: Path | None) -> None:
    from lemniscatic.benchmark import scoring

    if output:
        scoring.write_scores(output / "scores.csv", scores)
        if not (rules := output / "gate.yaml").exists():
            with atomic_path(rules) as temporary:
                temporary.write_bytes(Path(scoring.__file__).with_name(rules.name).read_bytes())
    rows, skips = [], set()
    for row in scores:
        if row.outcome == "skipped":
            if (case := (row.problem, row.solver, row.note)) in skips:
                continue
            skips.add(case)
        numbers = (row.tol, "g"), (row.error, ".2e"), (row.seconds, ".2g")
        tol, error, seconds = ("" if x is None else format(x, form) for x, form in numbers)
        rows.append(
            [row.problem, row.solver, tol, row.quantity, error, seconds, row.outcome, row.note]
        )
    _print_table(
        ["problem", "solver", "tol", "quantity", "error", "seconds", "outcome", "note"], rows
    )
    print()
    for solver in dict.fromkeys(row.solver for row in scores):
        counts = Counter(row.outcome for row in scores if row.solver == solver)
        tally = ", ".join(f"{counts[name]} {name}" for name in scoring.OUTCOMES if counts[name])
        print(one_line(f"{solver}: {tally}"))


def _print_table(headings: list[str], rows: Iterable[list[str]]) -> None:
    table = Table(*headings, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*(one_line(cell)[:100] for cell in row))
    # Wider than any terminal, because Rich would otherwise cut digits off to make the table fit.
    console = Console(width=1000, markup=False, highlight=False, emoji=False)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(map(str.rstrip, captured.get().splitlines())))
