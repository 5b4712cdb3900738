"""`lemniscatic compare`: what got worse since the baseline, and by how much."""

from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

_STYLES = {"regressed": "bold red", "missing": "bold red", "improved": "green"}


def compare(
    baseline: Annotated[
        Path, typer.Argument(metavar="BASELINE_DIR", help="A baseline, or earlier results.")
    ],
    results: Annotated[
        Path, typer.Argument(metavar="RESULTS_DIR", help="Tables that the workflow built.")
    ],
    everything: Annotated[
        bool, typer.Option("--all", help="List every value, not only the largest changes.")
    ] = False,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="FOLDER", help="Leave out the tables of a topic, such as studies."),
    ] = None,
) -> None:
    """Compare the workflow's results with a baseline; exit with 1 on a regression.

    Example: lemniscatic compare experiments/baseline results
    """
    from lemniscatic import gate

    findings = gate.compare(baseline, results, without or ())
    shown = findings if everything else gate.highlights(findings)
    table = Table(*gate.HEADINGS, box=None, pad_edge=False)
    for finding in shown:
        table.add_row(*map(Text, finding.cells()), style=_STYLES.get(finding.verdict))
    # Wider than any terminal, because Rich would otherwise cut digits off to make the table fit.
    console = Console(width=1000, markup=False, highlight=False)
    console.print(table)
    if len(shown) < len(findings):
        console.print(f"\n{len(shown)} of {len(findings)} values are shown; --all lists them all.")
    console.print(gate.summary(findings))
    if any(finding.is_regression for finding in findings):
        raise typer.Exit(1)
