"""Chebyshev polynomials and Krylov methods. Each returns its relative error after each step."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.linalg import norm
from numpy.polynomial import Chebyshev
from scipy import linalg, optimize
from scipy.sparse import linalg as iterative

Product = Callable[[np.ndarray], np.ndarray]

GOAL = 1e-9
MOST_STEPS = 1000


def chebyshev_factor(z: np.ndarray, center: float, focus_squared: float) -> float:
    """The rate, on the points z, of the residual polynomials with the foci center ± focus."""

    def size(z: Any) -> Any:
        root = np.sqrt((center - z) ** 2 - focus_squared + 0j)
        return np.maximum(np.abs(center - z + root), np.abs(center - z - root))

    return float(size(z).max() / size(0))


def best_ellipse(z: np.ndarray) -> tuple[float, float]:
    """The centre and squared focal distance with the best rate on z, for a real iteration."""
    reach = np.abs(z).max()
    bounds = [(z.real.min(), z.real.max()), (-(reach**2), reach**2)]
    center, focus_squared = optimize.differential_evolution(  # the rate has kinks
        lambda x: chebyshev_factor(z, *x), bounds, tol=1e-5, seed=0, polish=False
    ).x
    return float(center), float(focus_squared)


def chebyshev_iteration(
    product: Product, b: np.ndarray, center: float, focus_squared: float
) -> list[float]:
    """The residuals T_k((center − A)/focus) b / T_k(center/focus)."""
    previous, current, ratio = b, b - product(b) / center, 1 / center
    errors = [norm(current) / norm(b)]
    while errors[-1] > GOAL and len(errors) < MOST_STEPS:
        following = 1 / (2 * center - focus_squared * ratio)
        step = 2 * (center * current - product(current)) - focus_squared * ratio * previous
        previous, current, ratio = current, following * step, following
        errors.append(norm(current) / norm(b))
    return list(map(float, errors))


def chebyshev_sign(
    product: Product, b: np.ndarray, low: float, high: float, exact: np.ndarray
) -> list[float]:
    """sign(A) b = (A²)^(−1/2) A b, by the Chebyshev series on [low, high], which holds A²."""
    series = Chebyshev.interpolate(lambda x: x**-0.5, 2 * MOST_STEPS, domain=[low, high])
    offset, stretch = series.mapparms()
    previous = current = product(b)
    total, errors = series.coef[0] * current, []
    for k, coefficient in enumerate(series.coef[1:MOST_STEPS]):
        errors.append(float(norm(total - exact) / norm(exact)))
        if errors[-1] < GOAL:
            break
        mapped = offset * current + stretch * product(product(current))
        previous, current = current, 2 * mapped - previous if k else mapped
        total += coefficient * current
    return errors


def lanczos_sign(
    product: Product, b: np.ndarray, steps: list[int], exact: np.ndarray
) -> list[float]:
    """sign(A) b ≈ ‖b‖ V sign(T) e₁ after each of these numbers of steps. It keeps all of V."""
    basis = np.zeros((max(steps) + 1, len(b)))
    diagonal, beside = np.zeros((2, max(steps)))
    basis[0] = b / norm(b)
    for k in range(max(steps)):
        v = product(basis[k]) - beside[k - 1] * basis[k - 1]
        diagonal[k] = v @ basis[k]
        v -= diagonal[k] * basis[k]
        beside[k] = norm(v)
        basis[k + 1] = v / beside[k]
    errors = []
    for k in steps:
        values, vectors = linalg.eigh_tridiagonal(diagonal[:k], beside[: k - 1])
        ours = norm(b) * (vectors @ (np.sign(values) * vectors[0])) @ basis[:k]
        errors.append(float(norm(ours - exact) / norm(exact)))
    return errors


def minres(matrix: Any, b: np.ndarray) -> list[float]:
    errors: list[float] = []

    def record(x: np.ndarray) -> None:
        errors.append(float(norm(b - matrix @ x) / norm(b)))

    # SciPy's test for convergence divides by ‖A‖·‖x‖, so it needs a smaller tolerance.
    iterative.minres(matrix, b, rtol=GOAL / 1000, maxiter=MOST_STEPS, callback=record)
    return errors


def gmres(matrix: Any, b: np.ndarray, most_steps: int = 200) -> list[float]:
    """With no restart."""
    errors: list[float] = []
    options = {"callback": errors.append, "callback_type": "pr_norm"}
    iterative.gmres(matrix, b, rtol=GOAL, restart=most_steps, maxiter=1, **options)
    return errors
