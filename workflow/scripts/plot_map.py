"""Each domain beside its lemniscatic image, to one scale."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from experiments.job import Job, run
from lemniscatic.plotting import draw_centers, draw_components
from workflow.scripts import style
from workflow.scripts.domains import Domain

STACK_ABOVE = 2.5  # ratio of width to height from which the image goes below the domain


def draw(axes: Axes, boundary: pd.DataFrame, plane: str) -> None:
    points = boundary[f"{plane}_real"] + 1j * boundary[f"{plane}_imag"]
    draw_components(axes, [outline.to_numpy() for _, outline in points.groupby(boundary.component)])
    axes.set(xlabel=f"Re ${plane}$", ylabel=f"Im ${plane}$")
    axes.grid(False)


def common_limits(boundary: pd.DataFrame) -> np.ndarray:
    """Rows x and y, columns low and high: a box with a margin round curves and images."""
    x, y = (boundary[[f"z_{part}", f"w_{part}"]].to_numpy() for part in ("real", "imag"))
    limits = np.array([[x.min(), x.max()], [y.min(), y.max()]])
    return limits + 0.04 * np.ptp(limits, axis=1).max() * np.array([-1, 1])


def main(job: Job) -> None:
    domains = [Domain.read(name) for name in job.params.domains]
    boundaries = [domain.table("boundary") for domain in domains]
    if any(boundary.w_real.isna().any() for boundary in boundaries):
        raise ValueError("there is no image to draw, because Newton failed; see results/runs.csv")
    x_limits, y_limits = limits = common_limits(pd.concat(boundaries))
    width, height = np.ptp(limits, axis=1)
    columns = 1 if width > STACK_ABOVE * height else 2
    rows = 2 * len(domains) // columns
    panel_height = min((style.WIDTH / columns - 0.65) * height / width, 4.0)
    figure, panels = style.new_figure(rows, columns, height=rows * (panel_height + 0.72) + 0.55)
    figure.set_layout_engine("compressed")
    for domain, boundary, left, right in zip(
        domains, boundaries, panels[::2], panels[1::2], strict=True
    ):
        draw(left, boundary, "z")
        draw(right, boundary, "w")
        parameters = domain.table("parameters")
        draw_centers(right, (parameters.center_real + 1j * parameters.center_imag).to_numpy())
        left.set_title(r"Domain $\mathcal{K}$")
        right.set_title(r"Lemniscatic domain $\mathcal{L} = \Phi(\mathcal{K})$")
        domain.put_title(figure if len(domains) == 1 else left)
    for axes in panels:
        axes.set(xlim=x_limits, ylim=y_limits)
    style.legend_below(figure)
    style.save(figure, job.output)


if __name__ == "__main__":
    run(main)
