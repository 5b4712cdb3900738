"""The whole map as a rational function, by Gauss–Newton: a second opinion on the centres and Φ.

If Φ(z) = z + O(1/z) is analytic outside E and Σ m_j log|Φ − a_j| = log τ on its boundary, it is
Walsh's map. That one real equation fixes Φ, a, m and τ, with no integral and no quadrature.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.linalg import qr, solve_triangular

import lemniscatic as lm
from lemniscatic.arrays import TWO_PI, Array
from lemniscatic.benchmark.solvers import _dense, charges, lightning

DAMPING = 1e-13  # the bases are redundant, and this picks small coefficients
STEPS = 8  # each gains about as many digits as the start has


def rational_map(
    curves: Sequence[lm.Curve], n: int, start: lm.ConformalMap
) -> tuple[Array, Callable[[Array], Array]]:
    """The centres and Φ with n terms a curve or corner. `start` only has to be near them."""
    z = np.concatenate([_samples(curve, n) for curve in curves])

    def basis(points: Array) -> Array:
        return np.hstack([_terms(curve, n, points) for curve in curves])

    terms = basis(z)
    c, a, m = _damped(terms)(start(z) - z), start.centers + 0, start.exponents + 0
    log_capacity = np.log(start.capacity)
    for step in range(STEPS):
        offsets = (z + terms @ c)[:, None] - a
        logs = np.log(np.abs(offsets))
        if step == 0:
            pull = m / offsets
            moves = np.hstack([pull.sum(axis=1)[:, None] * terms, -pull])
            ones = np.ones((len(z), 1))
            solve = _damped(np.hstack([moves.real, -moves.imag, logs[:, 1:] - logs[:, :1], -ones]))
        real, imag, rest = np.split(
            solve(log_capacity - logs @ m), np.arange(1, 3) * moves.shape[1]
        )
        dc, da = np.split(real + 1j * imag, [len(c)])
        c, a, log_capacity = c + dc, a + da, log_capacity + rest[-1]
        m = m + np.append(-rest[:-1].sum(), rest[:-1])
    return a, lambda points: points + basis(points) @ c


def _damped(matrix: Array) -> Callable[[Array], Array]:
    """A solver for the least-squares problems with this matrix."""
    sizes = np.linalg.norm(matrix, axis=0)
    q, r = qr(np.vstack([matrix / sizes, DAMPING * np.eye(len(sizes))]), mode="economic")
    return lambda values: solve_triangular(r, (values.conj() @ q[: len(matrix)]).conj()) / sizes


def _terms(curve: lm.Curve, n: int, z: Array) -> Array:
    if isinstance(curve, lm.Circle):
        return _dense.powers(curve.radius / (z - curve.center), n)
    if isinstance(curve, lm.Polygon):
        return lightning.Poles(curve, n).terms(z)
    return 1 / (z[:, None] - charges.interior_points(curve, n))


def _samples(curve: lm.Curve, n: int) -> Array:
    if isinstance(curve, lm.Polygon):
        return lightning.Poles(curve, n).samples()
    count = 5 * n // 2
    return curve(TWO_PI * np.arange(count) / count)
