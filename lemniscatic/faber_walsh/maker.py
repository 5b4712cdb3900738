"""Chooses the degree of a series and the accuracy of the map, and says what was not reached."""

from __future__ import annotations

import numbers
import warnings
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.core.adaptive import solve_map
from lemniscatic.core.results import Solution
from lemniscatic.discrete.part import FLOOR
from lemniscatic.errors import AccuracyWarning
from lemniscatic.faber_walsh.analytic import boundary_singularity
from lemniscatic.faber_walsh.basis import Basis, center_sequence
from lemniscatic.faber_walsh.contour import Contour, Function, sample
from lemniscatic.faber_walsh.expansion import Expansion
from lemniscatic.faber_walsh.results import FaberWalshPolynomial, FaberWalshSeries
from lemniscatic.geometry.frame import Frame, show
from lemniscatic.measure import checked_count
from lemniscatic.sums import Backend
from lemniscatic.threads import serial_blas

MAX_DEGREE = 4096
# Unless it is given, the tolerance is the map's, but not below this: the degree costs digits.
_DEFAULT_TOL = 1e-10
# The least error that a solve is asked for.
_FINEST = 30 * FLOOR
# Contours are made for degrees that are powers of 2, from this one on.
_LEAST_REACH = 32
# From this degree on, the search ends if the rate so far would not meet `tol` by MAX_DEGREE.
_PATIENCE = 1024
# A smaller part of f outside the curves may be an error of Cauchy's integral.
_LEAST_DEFECT = 1e-9
# Where `tol` is out of reach, a longer sum must be this much better to be worth its products.
_WORTHWHILE = 1.5


class FaberWalsh:
    """Makes the polynomials of one map, which it solves again where the degree and `tol` ask."""

    def __init__(self, frame: Frame, solution: Solution, tol: float, backend: Backend) -> None:
        self._frame, self._backend, self._tol = frame, backend, max(tol, _DEFAULT_TOL)
        self._panels = solution.equilibrium.panels
        self._given = Contour.of(frame, solution, backend)
        self._finer: dict[tuple[float, bool], Contour] = {}

    @serial_blas()
    def polynomial(self, degree: int) -> FaberWalshPolynomial:
        degree = checked_count(degree, MAX_DEGREE, "the degree")
        unit = np.append(np.zeros(degree, complex), 1)

        def expand(contour: Contour) -> Expansion:
            return Expansion(
                self._basis(contour, degree), unit, self._given.is_symmetric, self._tol
            )

        series = self._fine_enough(expand, degree, self._tol).partial_sum(degree)
        series = self._verified(series, expand, self._tol)
        if not series.error_estimate <= self._tol:
            _warn(_inaccurate("polynomial", series))
        return FaberWalshPolynomial(series, series._form.capacity * self._frame.scale)

    @serial_blas()
    def series(
        self, f: Function, degree: int | None = None, tol: float | None = None
    ) -> FaberWalshSeries:
        if not (tol is None or (isinstance(tol, numbers.Real) and 0 < tol < 1)):
            raise ValueError(f"tol must lie between 0 and 1, not {tol!r}")
        tol = self._tol if tol is None else float(tol)
        if degree is None:
            series = self._converged(f, tol)
        else:
            degree = checked_count(degree, MAX_DEGREE, "the degree")
            expand = partial(self._expansion, f, degree, tol)
            series = self._fine_enough(expand, degree, tol).partial_sum(degree)
        tail = series.tail_estimate
        if tail > tol and (where := self._singularity(f, series._expansion, tol)):
            _warn(f"f is not analytic on E: {where}. The series is off by {tail:.1e} of max |f|")
            return series
        series = self._verified(series, partial(self._expansion, f, series.degree, tol), tol)
        if not series.error_estimate <= tol:
            _warn(_inaccurate("series", series))
        elif degree is None and not series.tail_estimate <= tol:
            _warn(
                f"the Faber–Walsh series does not converge to tol = {tol:.1e}: the best sum found, "
                f"of degree {series.degree}, is off by {series.tail_estimate:.1e} of max |f|. "
                "Either f has a singularity near E or jumps across a narrow gap, or its values "
                "are noisy"
            )
        return replace(series, _promised=degree is None)

    def _converged(self, f: Function, tol: float) -> FaberWalshSeries:
        """The shortest partial sum that meets `tol`, or else comes about as near as any, from
        expansions of doubling length."""
        # The polynomial part of a remainder is up to twice as large, as on a slit.
        reach, safety, tried, before = _LEAST_REACH, 2.5, [], np.inf
        while True:
            expansion = self._fine_enough(partial(self._expansion, f, reach, tol), reach, tol)
            goal = max(tol, 10 * expansion.basis.contour.error, 10 * self._frame.least_error)
            remainders = safety * expansion.basis.remainders(expansion.weights)
            met = remainders <= goal * expansion.largest
            degree = int(met.argmax()) if met.any() else reach
            last = reach == MAX_DEGREE or (
                reach >= _PATIENCE and _hopeless(remainders, goal * expansion.largest)
            )
            # Near its end, a finite expansion hides how much is left.
            if last or degree <= 0.8 * reach:
                series = expansion.partial_sum(degree)
                attainable = max(goal, 3 * series.error_estimate * (goal > tol))
                if series.tail_estimate <= max(attainable, 3 * expansion.defect):
                    return series
                safety *= 1.5
            tried.append(expansion)
            stalled = _WORTHWHILE * remainders[reach // 2] > before
            if last or (stalled and _only_rounding_is_left(expansion.whole)):
                return _shortest_of_the_best([each.whole for each in tried], tol)
            reach, before = 2 * reach, remainders[reach // 2]

    def _fine_enough(
        self, expand: Callable[[Contour], Expansion], degree: int, tol: float
    ) -> Expansion:
        """The expansion, from a map that is accurate enough for `tol` and to order the centres."""
        given = self._given
        expansion = expand(given)
        accuracy = tol / max(2 * expansion.sensitivity(degree), 10)
        margin = center_sequence(given.exponents, degree + 1)[1]
        if given.exponent_error > margin:
            accuracy = min(accuracy, margin)
        elif given.error <= accuracy:
            return expansion
        contour = self._solved(max(10 ** np.floor(np.log10(accuracy)), _FINEST))
        return expansion if contour is given else expand(contour)

    def _solved(self, accuracy: float, halved: bool = False) -> Contour:
        if self._given.error <= accuracy and not halved:
            return self._given
        if (accuracy, halved) not in self._finer:
            panels = self._panels.split(np.full(len(self._panels), halved))
            solution = solve_map(panels, accuracy, self._backend)
            self._finer[accuracy, halved] = Contour.of(self._frame, solution, self._backend)
        return self._finer[accuracy, halved]

    def _basis(self, contour: Contour, degree: int) -> Basis:
        sequence = center_sequence(contour.exponents, degree + 1)[0]
        return Basis(contour.for_degree(max(degree, _LEAST_REACH)), sequence, self._backend)

    def _expansion(self, f: Function, degree: int, tol: float, contour: Contour) -> Expansion:
        basis = self._basis(contour, degree)
        contour, values = basis.contour.for_function(f, max(tol / 100, _FINEST))
        basis, real = replace(basis, contour=contour), self._given.is_symmetric
        if real:
            mirrored = sample(f, self._frame, contour.mirrored(contour.panels.nodes))
            real = np.abs(mirrored.conj() - values).max() <= _FINEST * np.abs(values).max()
        return Expansion(basis, basis.coefficients(values, degree), real, tol, values)

    def _verified(
        self, series: FaberWalshSeries, expand: Callable[[Contour], Expansion], tol: float
    ) -> FaberWalshSeries:
        """The series, if its cautious bound meets `tol`. Otherwise it is built from two solves at
        the rounding floor, and their difference is the estimate."""
        if series.error_estimate <= tol:
            return series
        ours, other = (expand(self._solved(_FINEST, halved)) for halved in (True, False))
        return ours.compared(other, series.degree)

    def _singularity(self, f: Function, expansion: Expansion, tol: float) -> str | None:
        if found := boundary_singularity(f, self._frame, self._given.panels):
            center, radius = found
            near = show(np.round(center, 1 - int(np.log10(radius))) + 0j)
            return f"as far as rounding can tell, it is singular within {2 * radius:.0e} of {near}"
        if expansion.defect > max(tol / 10, _LEAST_DEFECT, 100 * self._frame.least_error):
            return "its values on the boundary show a singularity inside a component"
        return None


def _hopeless(remainders: Array, goal: float) -> bool:
    """Whether remainders that went on falling at their rate would miss `goal` at MAX_DEGREE."""
    quarter = len(remainders) // 4
    early, late = remainders[quarter], remainders[2 * quarter]
    return late > goal and late * min(late / early, 1) ** (MAX_DEGREE / quarter - 2) > goal


def _only_rounding_is_left(series: FaberWalshSeries) -> bool:
    return series.tail_estimate <= 3 * series.error_estimate


def _shortest_of_the_best(sums: list[FaberWalshSeries], tol: float) -> FaberWalshSeries:
    """Terms beyond the noise in f or in the map only add products with A, and rounding."""
    least = min(series.tail_estimate for series in sums)
    enough = tol if least <= tol else _WORTHWHILE * least
    first = next(series for series in sums if series.tail_estimate <= enough)
    if first is sums[-1]:  # it was still converging
        return first
    degree = bisect_left(
        range(first.degree), True, key=lambda k: first.truncated(k).tail_estimate <= enough
    )
    return first.truncated(degree)


def _inaccurate(kind: str, series: FaberWalshSeries) -> str:
    return (
        f"the Faber–Walsh {kind} of degree {series.degree} reached only "
        f"{series.error_estimate:.1e}, relative to its maximum on E: rounding grows with the "
        "degree, and where a component is tiny beside E or beside its distance from 0"
    )


def _warn(message: str) -> None:
    warnings.warn(message, AccuracyWarning, stacklevel=5)  # through serial_blas and ConformalMap
