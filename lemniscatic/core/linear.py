"""Linear systems: iterated, or formed and factorised where that is cheaper."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy.linalg import blas, lapack

from lemniscatic.arrays import Array
from lemniscatic.krylov import relaxed_gmres

# Forming and factorising N equations costs about as much as (N/100)² steps of GMRES.
_ROWS_PER_ROOT_STEP = 100
# The largest matrix takes 400 MB, and a restart holds this many vectors.
_MAX_FORMED = 5000
_MAX_STEPS = 200
# GMRES alone cannot shrink a residual further than this; the next pass starts afresh.
_MAX_GAIN = 1e-13

Operator = Callable[[Array], Array]


class System(Protocol):
    usual_steps: int  # what iterating costs if all goes well, with its set-up, in steps
    symmetric: bool

    def __call__(self, x: Array, slack: float = 0, /) -> Array:
        """The product, which may make a relative error of `slack`."""

    def precondition(self, residual: Array, /) -> Array: ...

    def matrix(self) -> Array: ...


def solve_linear(
    system: System, rhs: Array, x: Array, goal: Callable[[Array], float], forced: bool
) -> tuple[Array, Array, list[Array]]:
    """Improve x until no residual exceeds goal(x), or rounding stops it. Returns x, the residual,
    and the relative residuals of each pass; a factorised pass has one.

    GMRES gets as many steps as a factorisation would cost, so the two together never take much
    more than twice the better one. With a `forced` back end its sums always get their turn.
    """
    steps = (len(rhs) / _ROWS_PER_ROOT_STEP) ** 2 if len(rhs) <= _MAX_FORMED else np.inf
    if forced:
        steps = max(steps, _MAX_STEPS)
    if steps < system.usual_steps:  # factorise at once
        steps = 0
    apply: Operator = system
    factors, histories, previous = None, [], np.inf
    while True:
        if steps < 1 and factors is None:
            (apply, factors), previous = _factorised(system), np.inf
        residual = rhs - apply(x) if x.any() else rhs
        if factors and previous < np.inf:
            histories.append(np.array([np.abs(residual).max() / previous]))
        size = np.abs(residual).max()
        met, gaining = histories and not goal(x) < size, 0 < size < previous / 3
        if met or not gaining:
            return x, residual, histories
        if factors:
            x = x + factors(residual)
        else:
            aim = goal(x)
            # This gain in the 2-norm does it even if what is left gathers at a few nodes.
            gain = np.clip(min(0.3, 4 / len(x) ** 0.5) * aim / size, _MAX_GAIN, 0.1)
            step, history, converged = relaxed_gmres(
                lambda v, slack: system(system.precondition(v), slack),
                residual,
                gain,
                int(min(steps, _MAX_STEPS)),
                0.1 * min(aim, size),
            )
            x, steps = x + system.precondition(step), steps - len(history)
            if converged:  # so let it finish
                steps = max(steps, system.usual_steps)
            elif steps < np.inf and history[-1] > 1 / 3:  # it stalls
                steps = 0
            histories.append(history)
        previous = size


def _factorised(system: System) -> tuple[Operator, Operator]:
    """The product and its inverse. LAPACK gets the transpose, which has its order of storage."""
    matrix = system.matrix()
    if system.symmetric:  # the factor takes one triangle, and leaves the other to the product
        diagonal = matrix.diagonal().copy()
        factor, indefinite = lapack.dpotrf(matrix.T, lower=True, clean=False, overwrite_a=True)
        if not indefinite:  # as it may be on too few nodes for a narrow gap
            return (
                lambda x: blas.dsymv(1, factor, x) + (diagonal - factor.diagonal()) * x,
                lambda rhs: lapack.dpotrs(factor, rhs, lower=True)[0],
            )
        matrix = system.matrix()
    getrf, getrs = lapack.get_lapack_funcs(("getrf", "getrs"), (matrix,))
    lu, pivots, _ = getrf(matrix.T)
    return matrix.dot, lambda rhs: getrs(lu, pivots, rhs, trans=1)[0]
