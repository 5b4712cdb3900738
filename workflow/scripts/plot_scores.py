"""Error against time on one family of the benchmark."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator

from experiments.job import Job, run
from experiments.tables import read_table
from lemniscatic.benchmark.isolation import BUILT_IN
from workflow.scripts import style

QUANTITIES = {"capacity": r"capacity $\tau$", "green": "Green function $g$", "map": r"map $\Phi$"}
FINE_DIGITS = 12
ZERO = 1e-17  # where an error of exactly zero is drawn


def looks(solvers: pd.Series) -> dict[str, dict[str, Any]]:
    """A solver looks the same in every figure; our stage 1 is a paler form of our solver."""
    names = [name for name in dict.fromkeys([*BUILT_IN, *solvers]) if name != "ours_green"]
    found = {name: style.series(index) for index, name in enumerate(names)}
    found["ours_green"] = found["ours"] | {"markerfacecolor": "white"}
    # A user's file name must neither start a formula nor, by a leading "_", leave the legend.
    return {name: look | {"label": " " + name.replace("$", r"\$")} for name, look in found.items()}


def draw(axes: Axes, scores: pd.DataFrame, look: dict[str, dict[str, Any]]) -> None:
    for (solver, _), rows in scores.groupby(["solver", "problem"], sort=False):
        errors = rows.error.clip(lower=ZERO)
        axes.plot(rows.seconds, errors, linewidth=0.6, alpha=0.85, **look[solver])
    axes.set(xscale="log", yscale="log", xlabel="seconds", ylim=(ZERO / 5, 1))
    axes.set_yticks(
        [ZERO, 1e-14, 1e-10, 1e-6, 1e-2], ["0", *(f"$10^{{{k}}}$" for k in (-14, -10, -6, -2))]
    )
    axes.xaxis.set_major_locator(LogLocator(numticks=5))
    axes.xaxis.set_minor_locator(NullLocator())
    if scores.empty:
        axes.set_xlim(1e-3, 1)
        axes.text(0.5, 0.5, "no result", transform=axes.transAxes, ha="center")


def main(job: Job) -> None:
    scores = read_table(job.input.scores)
    look = looks(scores.solver)
    scores = scores[(scores.family == job.wildcards.family) & scores.error.notna()]
    # Below a coarse reference's own error, every solver would seem to stall.
    scores = scores[(scores.digits >= FINE_DIGITS) | (scores.error > 10.0**-scores.digits)]
    figure, panels = style.new_figure(1, len(QUANTITIES), height=3.3, sharey=True)
    for axes, (quantity, title) in zip(panels, QUANTITIES.items(), strict=True):
        draw(axes, scores[scores.quantity == quantity], look)
        axes.set_title(title)
    panels[0].set_ylabel("error")
    if len(scores):
        style.legend_below(figure, columns=5)
    style.save(figure, job.output)


if __name__ == "__main__":
    run(main)
