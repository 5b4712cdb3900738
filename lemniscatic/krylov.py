"""Full GMRES that returns its history."""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from lemniscatic.arrays import Array

# An inexact product errs by at most this fraction of what the theory allows.
_CAUTION = 0.01


def full_gmres(
    apply: Callable[[Array], Array], rhs: Array, tol: float, max_steps: int
) -> tuple[Array, Array]:
    """The solution from a zero start, and the relative residual norm after each step."""
    return relaxed_gmres(lambda x, _: apply(x), rhs, tol, max_steps)


def relaxed_gmres(
    apply: Callable[[Array, float], Array], rhs: Array, tol: float, max_steps: int
) -> tuple[Array, Array]:
    """`full_gmres` for apply(x, slack), which may make a relative error of `slack`.

    The errors may grow as the residual falls (Simoncini and Szyld, 2003).
    """
    history: list[float] = []

    def product(x: Array) -> Array:
        return apply(x, _CAUTION * tol / max(history[-1] if history else 1, tol))

    operator = LinearOperator((len(rhs), len(rhs)), matvec=product, dtype=rhs.dtype)
    solution, _ = gmres(
        operator,
        rhs,
        rtol=tol,
        restart=max_steps,
        maxiter=1,
        callback=history.append,
        callback_type="pr_norm",
    )
    return solution, np.array(history)
