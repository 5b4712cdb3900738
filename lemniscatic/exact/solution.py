"""The record that every exact family returns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lemniscatic.curves import Curve

DIGITS = 30  # Working precision of mpmath; results are rounded to double precision once.

Points = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class ExactSolution:
    """A set with its τ, m and, where they are known, its centres a and its map Φ.

    `map` takes finite points outside the set or on a closed boundary curve, and keeps their
    shape. Its values inside the set or on a slit have no meaning.
    """

    curves: list[Curve]
    capacity: float
    exponents: NDArray[np.float64]
    centers: Points | None = None
    map: Callable[[ArrayLike], Points] | None = None
