"""Full GMRES that returns its history."""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from lemniscatic.arrays import Array


def full_gmres(
    apply: Callable[[Array], Array], rhs: Array, tol: float, max_steps: int
) -> tuple[Array, Array]:
    """The solution from a zero start, and the relative residual norm after each step."""
    history: list[float] = []
    operator = LinearOperator((len(rhs), len(rhs)), matvec=apply, dtype=rhs.dtype)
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
