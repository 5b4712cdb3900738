"""Conformal maps onto lemniscatic domains, logarithmic capacities and Green functions."""

import os

from lemniscatic.conformal_map import ConformalMap, load
from lemniscatic.curves import Arc, Circle, Curve, Ellipse, Polygon, Polyline, Segment, Slit
from lemniscatic.errors import AccuracyWarning, ConvergenceError, DomainError
from lemniscatic.geometry.component import Component
from lemniscatic.geometry.union import union
from lemniscatic.green import GreenFunction
from lemniscatic.paper.options import PaperMethod, PublishedStart
from lemniscatic.solver import capacity, green_function, solve
from lemniscatic.threads import limit_threads

__all__ = [
    "AccuracyWarning",
    "Arc",
    "Circle",
    "Component",
    "ConformalMap",
    "ConvergenceError",
    "Curve",
    "DomainError",
    "Ellipse",
    "GreenFunction",
    "PaperMethod",
    "Polygon",
    "Polyline",
    "PublishedStart",
    "Segment",
    "Slit",
    "capacity",
    "green_function",
    "limit_threads",
    "load",
    "read_domain",
    "solve",
    "union",
]


def read_domain(path: str | os.PathLike[str], *, smooth: bool = False) -> list[Curve]:
    """The curves in a file; `smooth` fits a curve through points instead of joining them."""
    from lemniscatic import files  # its parsers would slow every import

    return files.read_domain(path, smooth=smooth)
