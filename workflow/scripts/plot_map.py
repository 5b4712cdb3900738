"""Each domain beside its lemniscatic image, to one scale."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from experiments.job import Job, run
from workflow.scripts import style
from workflow.scripts.domains import Domain

# Without vermilion and black, which would swallow the red centres.
COMPONENT_COLORS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#7F7F7F", "#B8A800"]
STACK_ABOVE = 2.5  # ratio of width to height from which the image goes below the domain


def draw_components(axes: Axes, boundary: pd.DataFrame, plane: str) -> None:
    for component, points in boundary.groupby("component"):
        color = COMPONENT_COLORS[(component - 1) % len(COMPONENT_COLORS)]
        x, y = points[f"{plane}_real"], points[f"{plane}_imag"]
        axes.fill(x, y, facecolor=to_rgba(color, 0.35), edgecolor=color, linewidth=1.0)
    axes.set(aspect="equal", xlabel=f"Re ${plane}$", ylabel=f"Im ${plane}$")
    axes.grid(False)


def draw_centers(axes: Axes, parameters: pd.DataFrame) -> None:
    size = 3.5 if len(parameters) <= 16 else 1.3
    x, y = parameters.center_real, parameters.center_imag
    axes.plot(x, y, "o", color="#D00000", markersize=size, mew=0, label="centres $a_j$")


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
    figure, panels = style.new_figure(rows, columns, height=rows * (panel_height + 0.72) + 0.45)
    figure.set_layout_engine("compressed")
    for domain, boundary, left, right in zip(
        domains, boundaries, panels[::2], panels[1::2], strict=True
    ):
        draw_components(left, boundary, "z")
        draw_components(right, boundary, "w")
        draw_centers(right, domain.table("parameters"))
        left.set_title(r"Domain $\mathcal{K}$")
        right.set_title(r"Lemniscatic domain $\mathcal{L} = \Phi(\mathcal{K})$")
        domain.put_title(figure if len(domains) == 1 else left)
    for axes in panels:
        axes.set(xlim=x_limits, ylim=y_limits)
    style.legend_below(figure)
    style.save(figure, job.output)


if __name__ == "__main__":
    run(main)
