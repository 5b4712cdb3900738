"""Sets whose capacity, and often whose whole map, is known independently of the solver."""

from lemniscatic.exact.circles import two_circles
from lemniscatic.exact.polygons import regular_polygon, triangle
from lemniscatic.exact.preimages import ellipse_preimage
from lemniscatic.exact.rational import arc, bratwurst, ellipse, segment
from lemniscatic.exact.real_intervals import intervals
from lemniscatic.exact.solution import ExactSolution

__all__ = [
    "ExactSolution",
    "arc",
    "bratwurst",
    "ellipse",
    "ellipse_preimage",
    "intervals",
    "regular_polygon",
    "segment",
    "triangle",
    "two_circles",
]
