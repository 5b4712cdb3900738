"""The method of Nasser, Liesen and Sète, doubling n until its estimate meets the tolerance."""

from collections.abc import Sequence

import lemniscatic as lm

# It solves one system for each curve, so its work grows with the square of their number.
MAX_CURVES = 64


def capacity(curves: Sequence[lm.Curve], tol: float) -> float:
    return lm.capacity(_suitable(curves), tol=tol, method="paper")


def solve(curves: Sequence[lm.Curve], tol: float) -> lm.ConformalMap:
    return lm.solve(_suitable(curves), tol=tol, method="paper")


def capacity_at(curves: Sequence[lm.Curve], n: int) -> float:
    return lm.capacity(_suitable(curves), n=n, method="paper")


def _suitable(curves: Sequence[lm.Curve]) -> Sequence[lm.Curve]:
    if not all(curve.closed and len(curve.sources) <= 1 for curve in curves):
        raise NotImplementedError("the paper's method needs disjoint Jordan curves")
    if len(curves) > MAX_CURVES:
        raise NotImplementedError(f"it would solve {len(curves)} systems, one for each curve")
    return curves
