"""Faber–Walsh polynomials b_k, and series in them.

Let u_k(w) = ∏_{i≤k} (w − β_i), with the centre a_j among the β_i about k·m_j times. The integrals
c_j(f) = (1/2πi) ∮ f(Φ⁻¹(w))/u_{j+1}(w) dw pick out the coefficients of f = Σ c_j b_j. Applied to
z·b_k they give the recurrence z·b_k = b_{k+1} + Σ_{j≤k} h_jk b_j, which is how the polynomials are
stored. Like Arnoldi's it is stable, and its integrands are smooth at corners and on slits.
Inside this module b_k and u_k are divided by τ^k.
"""

from __future__ import annotations

import operator
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from lemniscatic.arrays import TWO_PI, Array, blocks, elementwise
from lemniscatic.core.adaptive import Solution, solve_map
from lemniscatic.core.equilibrium import FLOOR
from lemniscatic.errors import AccuracyWarning
from lemniscatic.geometry import gauss
from lemniscatic.geometry.frame import Frame
from lemniscatic.geometry.gauss import WEIGHTS
from lemniscatic.sums import Backend

Function = Callable[[Array], Array]

MAX_DEGREE = 1024
_MAX_ENTRIES = 2**26


@dataclass(frozen=True, eq=False)
class Recurrence:
    """τ·b_{k+1} = z·b_k − Σ_j h[k, j]·b_j, with z in the coordinates of `frame`."""

    frame: Frame
    capacity: float
    h: Array

    def combine(self, weights: Array, z: Array) -> Array:
        """Σ weights_k·b_k at points in the solver's coordinates."""
        result = np.empty_like(z)
        for block in blocks(len(z), 2**18 // len(weights)):
            values = np.ones((len(weights), len(z[block])), complex)
            for k in range(len(weights) - 1):
                lower = self.h[k, : k + 1] @ values[: k + 1]
                values[k + 1] = (z[block] * values[k] - lower) / self.capacity
            result[block] = weights @ values
        return result

    def monomials(self, weights: Array) -> Polynomial:
        """Σ weights_k·b_k in powers of the user's z."""
        rows = np.zeros((len(weights), len(weights)), complex)
        rows[0, 0] = 1
        for k in range(len(weights) - 1):
            times_z = (np.roll(rows[k], 1) - self.frame.center * rows[k]) / self.frame.scale
            rows[k + 1] = (times_z - self.h[k, : k + 1] @ rows[: k + 1]) / self.capacity
        return Polynomial(weights @ rows)


@dataclass(frozen=True, eq=False)
class FaberWalshSeries:
    """The polynomial Σ c_k b_k. `error_estimate` is relative to its maximum on E, and does not
    include the terms left out."""

    _recurrence: Recurrence
    _weights: Array
    error_estimate: float

    def __call__(self, z: ArrayLike) -> Any:
        frame = self._recurrence.frame
        return elementwise(lambda z: self._recurrence.combine(self._weights, frame.inward(z)), z)

    @property
    def degree(self) -> int:
        return len(self._weights) - 1

    @property
    def coefficients(self) -> Array:
        """c_0 … c_degree."""
        capacity = self._recurrence.capacity * self._recurrence.frame.scale
        return self._weights / capacity ** np.arange(len(self._weights))

    def truncated(self, degree: int) -> FaberWalshSeries:
        """The partial sum up to `degree`."""
        return replace(self, _weights=self._weights[: _checked(degree, self.degree) + 1])

    def to_numpy(self) -> Polynomial:
        """The monomial form, which loses digits exponentially in the degree."""
        return self._recurrence.monomials(self._weights)

    def __repr__(self) -> str:
        return f"<Faber–Walsh series of degree {self.degree}>"


@dataclass(frozen=True, eq=False)
class FaberWalshPolynomial:
    """The monic polynomial b_k. `normalized` is b_k/τ^k, which cannot overflow on E."""

    normalized: FaberWalshSeries
    _capacity: float

    def __call__(self, z: ArrayLike) -> Any:
        return self.normalized(z) * self._norm

    @property
    def degree(self) -> int:
        return self.normalized.degree

    @property
    def error_estimate(self) -> float:
        """Relative to the polynomial's maximum on E."""
        return self.normalized.error_estimate

    @property
    def _norm(self) -> float:
        if abs(self.degree * np.log10(self._capacity)) > 300:
            raise OverflowError(f"τ^{self.degree} is beyond double precision; use .normalized")
        return self._capacity**self.degree

    def to_numpy(self) -> Polynomial:
        """The monomial form, which loses digits exponentially in the degree."""
        return self.normalized.to_numpy() * self._norm

    def __repr__(self) -> str:
        return f"<Faber–Walsh polynomial of degree {self.degree}>"


class _Basis:
    """The recurrence up to `degree` from one solution, on panels that resolve that degree."""

    def __init__(self, frame: Frame, solution: Solution, sequence: Array) -> None:
        degree, equilibrium = len(sequence) - 1, solution.equilibrium
        panels, source, _ = equilibrium.panels.two_sided()
        w, charges = solution.values, equilibrium.charges[source] / (1 + panels.slit[:, None])
        # The integrands turn by up to 4π·degree for each unit of measure.
        while (coarse := (charges / WEIGHTS).max(axis=1) * TWO_PI * degree > 5).any():
            w, charges = panels.carry(coarse, w), panels.carry(coarse, charges, measure=True)
            panels = panels.split(coarse)
        if w.size * degree > _MAX_ENTRIES:
            raise ValueError(f"degree {degree} on {w.size:,} nodes needs too much memory")
        capacity = float(np.exp(equilibrium.log_capacity))
        self.z, self._w = panels.nodes.ravel(), w.ravel()
        dw = gauss.differentiate(w) * WEIGHTS * panels.direction[:, None]
        self._first = dw.ravel() / (-TWO_PI * 1j * capacity)
        self._zeros = solution.centers[sequence]
        self.recurrence = Recurrence(frame, capacity, np.zeros((degree, degree), complex))
        duals = self.duals(degree)
        values = np.ones((degree + 1, len(self.z)), complex)
        for k in range(degree):
            product = self.z * values[k]
            for _ in range(2):  # as in Gram–Schmidt, one pass would let errors compound
                h = duals[: k + 1] @ product
                self.recurrence.h[k, : k + 1] += h
                product -= h @ values[: k + 1]
            values[k + 1] = product / capacity

    def duals(self, degree: int) -> Array:
        """Row j integrates values at the nodes to c_j·τ^j."""
        factors = self.recurrence.capacity / (self._w - self._zeros[: degree + 1, None])
        factors[0] *= self._first
        return np.cumprod(factors, axis=0, out=factors)


class FaberWalsh:
    """Makes the polynomials of one map. Each is built twice, from independent solves near the
    rounding floor, and the difference is its error estimate."""

    def __init__(self, frame: Frame, solution: Solution, tol: float, backend: Backend) -> None:
        self._frame, self._solution, self._tol, self._backend = frame, solution, tol, backend
        self._bases: dict[int, list[_Basis]] = {}

    @cached_property
    def _solutions(self) -> list[Solution]:
        coarse = solve_map(self._solution.equilibrium.panels, 30 * FLOOR, self._backend)
        panels = coarse.equilibrium.panels
        halved = panels.split(np.ones(len(panels), bool))
        return [solve_map(halved, 30 * FLOOR, self._backend), coarse]

    def _pair(self, degree: int) -> list[_Basis]:
        reach = max(16, 1 << (_checked(degree, MAX_DEGREE) - 1).bit_length())
        if reach not in self._bases:
            sequence = center_sequence(self._solutions[0].equilibrium.exponents, reach + 1)
            self._bases[reach] = [_Basis(self._frame, s, sequence) for s in self._solutions]
        return self._bases[reach]

    def polynomial(self, degree: int) -> FaberWalshPolynomial:
        bases = self._pair(degree)
        unit = np.append(np.zeros(degree, complex), 1)
        series = self._compared(bases, [unit, unit], f"polynomial of degree {degree}")
        return FaberWalshPolynomial(series, bases[0].recurrence.capacity * self._frame.scale)

    def series(self, f: Function, degree: int) -> FaberWalshSeries:
        bases, weights = self._pair(degree), []
        for basis in bases:
            values = np.broadcast_to(f(self._frame.outward(basis.z)), basis.z.shape)
            if not np.isfinite(values).all():
                raise ValueError("the function must be finite on the boundary of E")
            weights.append(basis.duals(degree) @ values)
        return self._compared(bases, weights, f"series of degree {degree}")

    def _compared(self, bases: list[_Basis], weights: list[Array], name: str) -> FaberWalshSeries:
        z = bases[1].z[:: 1 + len(bases[1].z) // 1500]
        z = np.append(z, self._solution.equilibrium.panels.start[:1500])
        ours, other = (b.recurrence.combine(c, z) for b, c in zip(bases, weights, strict=True))
        error = 2 * np.abs(ours - other).max() / max(np.abs(ours).max(), 1e-300)
        error = float(max(error, len(weights[0]) * max(FLOOR, self._frame.least_error)))
        if not error <= max(self._tol, 1e-10):
            warnings.warn(
                f"the Faber–Walsh {name} reached only {error:.1e}, relative to its maximum on E: "
                "the error of the map grows with the degree",
                AccuracyWarning,
                stacklevel=4,
            )
        return FaberWalshSeries(bases[0].recurrence, weights[0], error)


def center_sequence(exponents: Array, length: int) -> Array:
    """Which centre each β_k is: the one whose count lags most behind k·m_j, the first of equals."""
    counts, sequence = np.zeros(len(exponents)), np.empty(length, int)
    for k in range(length):
        lag = (k + 1) * exponents - counts
        sequence[k] = np.argmax(lag > lag.max() - 1e-9)
        counts[sequence[k]] += 1
    return sequence


def _checked(degree: int, most: int) -> int:
    if not 0 <= operator.index(degree) <= most:
        raise ValueError(f"the degree must lie between 0 and {most}, not {degree}")
    return int(degree)
