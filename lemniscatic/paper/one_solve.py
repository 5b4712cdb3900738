"""The paper's ℓ integral equations and its system for m and τ, as one linear system.

The unknowns are (μ, m, log τ), with γ = Σ m_j γ_j. `method="auto"` uses this form for smooth
curves when `n` is given, because on equispaced nodes nothing converges faster.
"""

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from lemniscatic.arrays import Array, blocks
from lemniscatic.diagnostics import Diagnostics
from lemniscatic.krylov import full_gmres
from lemniscatic.paper.neumann import NeumannOperators
from lemniscatic.paper.nodes import Nodes
from lemniscatic.paper.stage1 import MAX_GMRES_STEPS, Stage1, bordered
from lemniscatic.sums import Backend

_TOL = 3e-15
_SAMPLES = 8


def solve_at_once(nodes: Nodes, backend: Backend) -> Stage1:
    ell, n = nodes.eta.shape
    operators = NeumannOperators(nodes, backend)
    logs = backend.plan(nodes.interior, nodes.eta.ravel())
    coarse = lu_factor(bordered(_mean_logs(nodes)), overwrite_a=True, check_finite=False)
    weight = np.sqrt(n)  # a row for a curve counts as much as the rows for its nodes

    def unknowns(x: Array) -> tuple[Array, Array, float]:
        parameters = lu_solve(coarse, x[ell * n :] / weight, check_finite=False)
        return x[: ell * n], parameters[:-1], parameters[-1]

    def equations(x: Array) -> Array:
        mu, m, log_tau = unknowns(x)
        both = operators.both(-logs.log(m) + 1j * mu)
        h = both.imag.reshape(ell, n).mean(axis=1) / 2
        return np.concatenate([both.real, weight * (h - log_tau), [weight * m.sum()]])

    rhs = np.append(np.zeros(ell * n + ell), weight)
    solution, history = full_gmres(equations, rhs, _TOL, MAX_GMRES_STEPS)
    mu, m, log_tau = unknowns(solution)
    p = log_tau - logs.log(m) + 1j * mu
    plan = operators.plan
    diagnostics = Diagnostics(
        "auto", plan.backend, (n,) * ell, (history,), plan.products + logs.products
    )
    return Stage1(m, log_tau, p.reshape(ell, n), diagnostics)


def _mean_logs(nodes: Nodes) -> Array:
    """The mean of log|η − α_j| on curve k, from a few nodes: nearly the paper's h_kj."""
    samples = nodes.eta[:, :: max(nodes.n // _SAMPLES, 1), None]
    means = np.empty((len(samples), len(samples)))
    for block in blocks(len(samples), 2**14 // len(samples)):
        means[block] = np.log(np.abs(samples[block] - nodes.interior)).mean(axis=1)
    return means
