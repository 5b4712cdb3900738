"""What the rival methods share: dense linear algebra, and the rules for when to stop."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack, lstsq
from scipy.spatial.distance import cdist

from lemniscatic.arrays import Array
from lemniscatic.curves import Curve

# Each of these takes a few seconds and 130 MB; a rival returns the best that it has by then.
MAX_SQUARE = 4096
MAX_COLUMNS = 2200
# The trapezoidal rule errs by exp(−2πd/h) at distance d from nodes h apart, so d = 6h is enough.
CLEARANCE = 6
MAX_FINE_NODES = 2**17


@dataclass(frozen=True)
class Fit:
    """Stage 1 at one size. `residual` is the method's own measure of its error in g."""

    capacity: float
    exponents: Array
    green: Callable[[Array], Array]
    residual: Callable[[], float]
    width: float


@dataclass(frozen=True)
class Method:
    """`fit(curves, n)` at growing n. `unknowns(curves, n)` raises for curves that do not suit."""

    fit: Callable[[Sequence[Curve], int], Fit]
    unknowns: Callable[[Sequence[Curve], int], int]
    limit: int
    first: int = 8
    growth: float = 2

    def capacity(self, curves: Sequence[Curve], tol: float) -> float:
        """Refine until two capacities agree."""
        return self._refine(curves, tol, lambda fit: True).capacity

    def solve(self, curves: Sequence[Curve], tol: float) -> Fit:
        """Refine until the residual is small too, since g converges more slowly than τ."""
        return self._refine(curves, tol, lambda fit: fit.residual() <= tol)

    def capacity_at(self, curves: Sequence[Curve], n: int) -> float:
        return self._fit_if_room(curves, n).capacity

    def _refine(self, curves: Sequence[Curve], tol: float, enough: Callable[[Fit], bool]) -> Fit:
        n = self.first
        fit = self._fit_if_room(curves, n)
        while self.unknowns(curves, n := round(n * self.growth)) <= self.limit:
            old, fit = fit, self.fit(curves, n)
            if abs(fit.capacity - old.capacity) <= tol * fit.width and enough(fit):
                break
        return fit

    def _fit_if_room(self, curves: Sequence[Curve], n: int) -> Fit:
        if (unknowns := self.unknowns(curves, n)) > self.limit:
            raise NotImplementedError(f"{unknowns} unknowns are too many for a dense matrix")
        return self.fit(curves, n)


def log_distances(targets: Array, sources: Array) -> Array:
    """log|target − source|, which is very negative and finite where they coincide."""
    squares = cdist(_pairs(targets), _pairs(sources), "sqeuclidean")
    squares += 1e-300
    return np.multiply(np.log(squares, out=squares), 0.5, out=squares)


def width(z: Array) -> float:
    """Between half the diameter and all of it."""
    return float(np.abs(z - z[0]).max())


def equilibrium(matrix: Array, extent: float) -> tuple[float, Array]:
    """τ and the charges q with Σq = 1 and matrix·q = log τ, for a symmetric logarithmic kernel."""
    # In units of more than the diameter, minus the kernel is positive definite.
    unit, ones = 4 * extent, np.ones(len(matrix))
    np.subtract(np.log(unit), matrix, out=matrix)
    _, charges, indefinite = lapack.dposv(matrix.T, ones)
    if indefinite:  # too few nodes for a narrow gap
        charges = np.linalg.solve(matrix, ones)
    total = charges.sum()
    return float(unit * np.exp(min(-1 / total, 0))), charges / total


def potential(z: Array, refined: Callable[[int], tuple[Array, Array]]) -> Array:
    """One curve's potential. `refined(k)` gives k times as many nodes and charges, for odd k."""
    values, waiting, factor = np.empty(len(z)), np.arange(len(z)), 1
    while len(waiting):
        nodes, charges = refined(factor)
        logs = log_distances(z[waiting], nodes)
        values[waiting] = logs @ charges
        near = logs < np.log(CLEARANCE * np.abs(np.gradient(nodes)) + 1e-300)
        waiting = waiting[near.any(axis=1) & (3 * len(nodes) <= MAX_FINE_NODES)]
        factor *= 3
    return values


def least_squares(
    basis: Callable[[Array], tuple[Array, Array]], z: Array, owners: Array, between: Array
) -> Fit:
    """Make g = logs·q + rest·c − log τ vanish at z, with Σq = 1, for `basis` = (logs, rest).

    `owners` has the component of each logarithm, and the residual is taken at `between`.
    """
    logs, rest = basis(z)
    matrix = np.hstack([np.ones((len(z), 1)), logs[:, :1] - logs[:, 1:], rest])
    x = lstsq(matrix, logs[:, 0], lapack_driver="gelsy", overwrite_a=True, check_finite=False)[0]
    log_capacity, others, coefficients = np.split(x, [1, len(owners)])
    charges = np.append(1 - others.sum(), others)

    def green(points: Array) -> Array:
        logs, rest = basis(points)
        return logs @ charges - rest @ coefficients - log_capacity

    return Fit(
        float(np.exp(min(log_capacity[0], np.log(4 * width(z))))),
        np.bincount(owners, charges),
        green,
        lambda: float(np.abs(green(between)).max()),
        width(z),
    )


def powers(ratio: Array, n: int) -> Array:
    """The columns ratio^k for k = 1, …, n."""
    return np.cumprod(np.broadcast_to(ratio[:, None], (len(ratio), n)), axis=1)


def _pairs(z: Array) -> Array:
    return np.ascontiguousarray(z, dtype=complex).view(float).reshape(-1, 2)
