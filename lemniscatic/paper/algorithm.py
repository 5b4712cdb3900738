"""Algorithm 1 of Nasser, Liesen and Sète. Stage 1 alone gives the capacity."""

import logging

import numpy as np

from lemniscatic.diagnostics import Diagnostics
from lemniscatic.paper.neumann import NeumannOperators
from lemniscatic.paper.newton import Stage2, solve_nonlinear_system
from lemniscatic.paper.nodes import Nodes
from lemniscatic.paper.options import PaperMethod
from lemniscatic.paper.stage1 import Stage1, solve_exponents, solve_integral_equation
from lemniscatic.sums import AUTO, Backend

logger = logging.getLogger("lemniscatic")


def algorithm1(nodes: Nodes, method: PaperMethod, backend: Backend = AUTO) -> tuple[Stage1, Stage2]:
    """From η, η' and α_j to m_j and τ, and then to a_j and Φ(η)."""
    first = stage1(nodes, method, backend)
    return first, solve_nonlinear_system(nodes, first, method)


def stage1(nodes: Nodes, method: PaperMethod, backend: Backend = AUTO) -> Stage1:
    """The steps of Algorithm 1 before Newton's method."""
    ell, n = nodes.eta.shape
    operators = NeumannOperators(nodes, backend)
    gamma, mu, h = np.empty((ell, ell * n)), np.empty((ell, ell * n)), np.empty((ell, ell))
    histories = []
    for j in range(ell):
        logger.info("integral equation %d of %d", j + 1, ell)
        gamma[j] = -np.log(np.abs(nodes.eta.ravel() - nodes.interior[j]))
        mu[j], h_j, history = solve_integral_equation(operators, gamma[j], method.gmres_tol)
        h[:, j] = h_j.reshape(ell, n).mean(axis=1)
        histories.append(history)
    m, log_tau = solve_exponents(h)
    p = log_tau + m @ gamma + 1j * (m @ mu)

    plan = operators.plan
    diagnostics = Diagnostics("paper", plan.backend, (n,) * ell, tuple(histories), plan.products)
    return Stage1(m, log_tau, p.reshape(ell, n), diagnostics)
