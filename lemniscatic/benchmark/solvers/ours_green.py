"""Stage 1 of our default method alone, which is all that the rivals' `solve` computes."""

from collections.abc import Sequence
from types import SimpleNamespace

import lemniscatic as lm


def solve(curves: Sequence[lm.Curve], tol: float) -> SimpleNamespace:
    green = lm.green_function(curves, tol=tol)
    return SimpleNamespace(capacity=green.capacity, exponents=green.exponents, green=green)
