"""The one style of all figures: journal width, serif type and Okabe and Ito's colours."""

from collections.abc import Container, Iterable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lemniscatic.atomic import atomic_path

WIDTH = 6.5  # inches
COLORS = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000"]
MARKERS = ["o", "s", "^", "D", "v", "P", "X"]
GUIDE: dict[str, Any] = {"color": "0.45", "linestyle": "--", "linewidth": 0.8}

mpl.rcParams.update(
    {
        "font.family": ["STIXGeneral", "DejaVu Sans"],
        "mathtext.fontset": "stix",
        "font.size": 10,
        "axes.titlesize": 10,
        "legend.fontsize": 9,
        "legend.frameon": False,
        "xtick.labelsize": 9,
        "ytick.labelsize": 9,
        "axes.linewidth": 0.6,
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "0.9",
        "grid.linewidth": 0.5,
        "lines.linewidth": 1.1,
        "lines.markersize": 3.5,
        "pdf.fonttype": 42,
    }
)


def new_figure(
    rows: int = 1, columns: int = 1, *, height: float = 2.8, **sharing: Any
) -> tuple[Figure, list[Axes]]:
    """A figure of the common width, and its panels row by row."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)


def series(index: int) -> dict[str, Any]:
    """Colour and marker of a line; both change, so that it also reads in grey."""
    lap, place = divmod(index, len(COLORS))
    return {"color": COLORS[place], "marker": MARKERS[(place + lap) % len(MARKERS)]}


def legend_below(figure: Figure, columns: int = 4, last: Container[str] = ()) -> None:
    """One legend for all panels, outside them so that it hides no data."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    labels = sorted(entries, key=lambda label: label in last)
    handles = [entries[label] for label in labels]
    figure.legend(handles, labels, loc="outside lower center", ncols=columns)


def save(figure: Figure, paths: Iterable[str]) -> None:
    """Write PNG and PDF files that carry no date, so that equal data give equal bytes."""
    for path in map(Path, paths):
        kind = path.suffix[1:]
        metadata = {"CreationDate": None} if kind == "pdf" else {"Software": None}
        with atomic_path(path) as temporary:
            figure.savefig(temporary, format=kind, dpi=200, metadata=metadata)
