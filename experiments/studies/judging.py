"""How the studies run a solver and measure its error, in the sense of `tol`."""

import cmath
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

import lemniscatic as lm
from experiments.studies.shapes import moved, outline, plane

REFERENCE_TOL = 1e-13
TURN = cmath.rect(1, 1)


@dataclass(frozen=True)
class Attempt:
    """A map with what it warned of, or the error that was raised in its place."""

    phi: Any = None
    warning: str = ""
    failure: lm.ConvergenceError | lm.DomainError | None = None


@dataclass(frozen=True)
class Answer:
    """The parameters of a map and its values at some probes; None where they are not known."""

    capacity: float
    exponents: np.ndarray
    centers: np.ndarray | None
    values: np.ndarray | None

    @classmethod
    def of_map(cls, phi: Any, probes: np.ndarray) -> "Answer":
        return cls(phi.capacity, phi.exponents, phi.centers, phi(probes))

    @classmethod
    def of_solution(cls, solution: Any, probes: np.ndarray) -> "Answer":
        values = solution.map(probes) if solution.map else None
        return cls(solution.capacity, solution.exponents, solution.centers, values)

    def errors(self, other: "Answer", diameter: float) -> dict[str, float]:
        """The largest differences, lengths divided by the diameter. A NaN counts as infinite."""
        pairs = {
            "error_centers": (self.centers, other.centers, diameter),
            "error_exponents": (self.exponents, other.exponents, 1),
            "error_capacity": (self.capacity, other.capacity, diameter),
            "error_map": (self.values, other.values, diameter),
        }
        return {
            name: float(np.nan_to_num(np.max(np.abs(ours - theirs)), nan=np.inf)) / unit
            for name, (ours, theirs, unit) in pairs.items()
            if ours is not None and theirs is not None
        }


def attempt(curves: Sequence[lm.Curve], **options: Any) -> Attempt:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", lm.AccuracyWarning)
        try:
            phi = lm.solve(curves, **options)
        except (lm.ConvergenceError, lm.DomainError) as error:
            return Attempt(failure=error)
    texts = [str(item.message) for item in caught if item.category is lm.AccuracyWarning]
    return Attempt(phi, " ".join(texts))


def quietly(solver: Any, curves: Sequence[lm.Curve], **options: Any) -> Any:
    """Solve where a coarse result is intended, and its error is measured by other means."""
    with warnings.catch_warnings(action="ignore", category=lm.AccuracyWarning):
        return solver(curves, **options)


def disguised(curve: lm.Curve) -> lm.Curve:
    """The curve turned about 0, with another start, direction and interior point."""
    curve = moved(curve, TURN, 0)
    if not curve.closed:
        return curve
    inside = shapely.Polygon(plane(outline(curve, 2048))).representative_point()
    interior = complex(inside.x, inside.y)
    if isinstance(curve, lm.Polygon):
        return lm.Polygon(curve.vertices[::-1], interior=interior)
    return lm.Curve(
        lambda t: curve(1 - t), corners=[1 - t for t in curve.corners], interior=interior
    )


def finer_answer(
    curves: Sequence[lm.Curve], probes: np.ndarray, **options: Any
) -> tuple[Answer, float]:
    """An answer and its estimated error, from a solve that shares no rounding with a plain one."""
    phi = quietly(lm.solve, [disguised(curve) for curve in reversed(curves)], **options)
    values = phi(TURN * probes) / TURN
    answer = Answer(phi.capacity, phi.exponents[::-1], phi.centers[::-1] / TURN, values)
    return answer, phi.error_estimate


def parameter_error(phi: lm.ConformalMap, curves: Sequence[lm.Curve]) -> float:
    """The largest error in a, m and τ, against an automatic solve near the rounding floor."""
    reference, _ = finer_answer(curves, np.empty(0), tol=REFERENCE_TOL)
    ours = Answer(phi.capacity, phi.exponents, phi.centers, None)
    return max(ours.errors(reference, phi.diameter).values())
