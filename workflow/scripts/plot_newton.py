"""Condition numbers and step sizes of Newton's method, for each Jacobian and start."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from experiments.job import Job, run
from workflow.scripts import style
from workflow.scripts.domains import Domain
from workflow.scripts.plot_gmres import residual_figure

QUANTITIES = {
    "cond_d": r"$\mathrm{cond}_2$ of $D$",
    "cond_schur": r"$\mathrm{cond}_2$ of the Schur matrix",
    "step_norm": r"$\|\mathbf{z}^{k+1} - \mathbf{z}^k\|_\infty$",
}
FAILURES = {"diverged": "X", "wrong root": "*"}


def draw(axes: Axes, newton: pd.DataFrame, quantity: str) -> None:
    variants = newton.groupby(["jacobian", "start"], sort=False)
    for index, ((jacobian, start), history) in enumerate(variants):
        look = style.series(index)
        values = history.set_index("step")[quantity].where(lambda value: value > 0).dropna()
        label = f"{jacobian} Jacobian, {start} start"
        axes.plot(values, label=label, markersize=2.2, linewidth=0.9, zorder=5 - index, **look)
        if (outcome := history.outcome.iloc[0]) != "converged":
            mark: dict[str, Any] = {
                "marker": FAILURES[outcome],
                "ms": 9,
                "mec": "k",
                "mew": 0.6,
                "ls": "",
            }
            axes.plot(values.tail(1), color=look["color"], zorder=6, **mark)
            axes.plot([], [], color="white", label=outcome, **mark)
    axes.set(yscale="log", xlabel="Newton step $k$", ylabel=QUANTITIES[quantity])
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))


def main(job: Job) -> None:
    domains = [Domain.read(name) for name in job.params.domains]
    tables = [domain.table("newton") for domain in domains]
    if tables[0].empty:  # the automatic method, whose stage 2 is the welding equation
        style.save(residual_figure(domains, stage=2), job.output)
        return
    quantities = job.params.options.get("quantities", list(QUANTITIES))
    if len(domains) == 1:
        figure, panels = style.new_figure(1, len(quantities), height=3.3)
        domains[0].put_title(figure)
    else:
        rows = len(quantities)
        height = 0.9 + 2.3 * rows
        figure, panels = style.new_figure(rows, len(domains), height=height, sharey="row")
        for domain, axes in zip(domains, panels, strict=False):
            domain.put_title(axes)
    cells = [(table, quantity) for quantity in quantities for table in tables]
    for axes, (table, quantity) in zip(panels, cells, strict=True):
        draw(axes, table, quantity)
        if quantity != "step_norm":
            worst = max(other[quantity].max() for other in tables)
            axes.set_ylim(0.8, max(12, 2.5 * worst))
        if table is not tables[0]:
            axes.set_ylabel("")
    style.legend_below(figure, columns=3, last=list(FAILURES))
    style.save(figure, job.output)


if __name__ == "__main__":
    run(main)
