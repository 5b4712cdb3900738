"""Errors in the centres, the exponents and the capacity against the resolution."""

import pandas as pd
from matplotlib.axes import Axes

from experiments.job import Job, run
from workflow.scripts import style
from workflow.scripts.domains import Domain

LABELS = {
    "error_centers": "centres $a_j$",
    "error_exponents": "exponents $m_j$",
    "error_capacity": r"capacity $\tau$",
}


def draw(axes: Axes, errors: pd.DataFrame) -> None:
    by_tolerance = errors.n.isna().all()
    x = errors.tol if by_tolerance else errors.n
    for index, (column, label) in enumerate(LABELS.items()):
        nonzero = errors[column].where(errors[column] > 0)
        axes.plot(x, nonzero, label=label, **style.series(index))
    if (floor := errors.reference_error.iloc[0]) > 0:
        axes.axhline(floor, label="estimated error of the reference", **style.GUIDE)
    if len(failed := x[errors.error_centers.isna()]):
        heights, frame = [0.96] * len(failed), axes.get_xaxis_transform()
        axes.plot(failed, heights, "kx", markersize=6, transform=frame, label="Newton failed")
    axes.set_yscale("log")
    if by_tolerance:
        axes.set(
            xscale="log", xlabel="tolerance of the automatic method, and the nodes that it took"
        )
        axes.set_xticks(x, [f"{row.tol:.0e}\n{row.nodes} nodes" for row in errors.itertuples()])
        axes.set_xticks([], minor=True)
        axes.invert_xaxis()
    else:
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:.0f}")
        axes.set_xlabel("nodes per curve $n$")


def main(job: Job) -> None:
    domains = [Domain.read(name) for name in job.params.domains]
    figure, panels = style.new_figure(1, len(domains), height=3.0, sharey=True)
    for domain, axes in zip(domains, panels, strict=True):
        draw(axes, domain.sweep("errors"))
        domain.put_title(axes)
    panels[0].set_ylabel("absolute error")
    style.legend_below(figure, columns=5)
    style.save(figure, job.output)


if __name__ == "__main__":
    run(main)
