"""Our default method, through the public functions."""

from collections.abc import Sequence

import lemniscatic as lm


def capacity(curves: Sequence[lm.Curve], tol: float) -> float:
    return lm.capacity(curves, tol=tol)


def solve(curves: Sequence[lm.Curve], tol: float) -> lm.ConformalMap:
    return lm.solve(curves, tol=tol)


def capacity_at(curves: Sequence[lm.Curve], n: int) -> float:
    if any(curve.corners for curve in curves):
        raise NotImplementedError("corners take the panels that they need, whatever n is")
    return lm.capacity(curves, n=n)
