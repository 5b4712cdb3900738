"""Solves on equispaced nodes, returned in the form that our solver's results have."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from lemniscatic.core import adaptive
from lemniscatic.core.adaptive import Solution
from lemniscatic.core.equilibrium import FLOOR, Equilibrium
from lemniscatic.errors import ConvergenceError
from lemniscatic.geometry.domain import Domain
from lemniscatic.geometry.limits import MAX_PAPER_ENTRIES
from lemniscatic.paper.algorithm import algorithm1, stage1
from lemniscatic.paper.newton import Stage2, solve_nonlinear_system
from lemniscatic.paper.nodes import Nodes, discretize
from lemniscatic.paper.one_solve import solve_at_once
from lemniscatic.paper.options import PaperMethod
from lemniscatic.paper.stage1 import Stage1
from lemniscatic.paper.transfer import measured, onto_panels
from lemniscatic.sums import Backend

Result = TypeVar("Result", Solution, Equilibrium)

# Without `n`, the paper's method doubles it up to here.
_LARGEST_N = 4096
_CHEAP_NEWTON_ENTRIES = 500_000


def paper_equilibrium(domain: Domain, n: int, method: PaperMethod, backend: Backend) -> Equilibrium:
    nodes = discretize(domain, n, method.grading)
    return _equilibrium(domain, nodes, stage1(nodes, method, backend), backend)


def paper_map(domain: Domain, n: int, method: PaperMethod, backend: Backend) -> Solution:
    nodes = discretize(domain, n, method.grading)
    return _solution(domain, nodes, *algorithm1(nodes, method, backend), backend)


def one_solve_equilibrium(domain: Domain, n: int, backend: Backend) -> Equilibrium:
    nodes = discretize(domain, n, scaled=True)
    return _equilibrium(domain, nodes, solve_at_once(nodes, backend), backend)


def one_solve_map(domain: Domain, n: int, tol: float, backend: Backend) -> Solution:
    nodes = discretize(domain, n, scaled=True)
    first = solve_at_once(nodes, backend)
    equilibrium = _equilibrium(domain, nodes, first, backend)
    # Welding interpolates the nodes. If they are too few for that, Newton's method on the nodes
    # themselves gives the centres more digits.
    if equilibrium.error > 100 * FLOOR and nodes.eta.size * len(nodes.eta) <= _CHEAP_NEWTON_ENTRIES:
        with suppress(ConvergenceError):
            second = solve_nonlinear_system(nodes, first, PaperMethod())
            return _solution(domain, nodes, first, second, backend)
    return adaptive.complete(equilibrium, tol, backend)


def doubling(attempt: Callable[[int], Result], domain: Domain, n: int | None, tol: float) -> Result:
    """The result for `n`, or else for the first of 32, 64, … that meets `tol`."""
    if n is not None:
        return attempt(n)
    largest = min(_LARGEST_N, MAX_PAPER_ENTRIES // len(domain.curves) ** 2)
    n = 32 * max(1, *(len(curve.corners) for curve in domain.curves))
    while 2 * n <= largest:
        with suppress(ConvergenceError):  # too few nodes can defeat Newton's method
            result = attempt(n)
            if result.error <= max(tol, 100 * FLOOR):
                return result
        n *= 2
    return attempt(n)


def _equilibrium(domain: Domain, nodes: Nodes, first: Stage1, backend: Backend) -> Equilibrium:
    panels, charges, _ = onto_panels(domain.panels, nodes, first, None, backend)
    return measured(panels, charges, first, nodes.frame.scale, backend)


def _solution(
    domain: Domain, nodes: Nodes, first: Stage1, second: Stage2, backend: Backend
) -> Solution:
    values, centers = nodes.frame.inward(second.values), nodes.frame.inward(second.centers)
    panels, charges, values = onto_panels(domain.panels, nodes, first, values, backend)
    first = replace(first, diagnostics=second.diagnostics)
    equilibrium = measured(panels, charges, first, nodes.frame.scale, backend)
    return adaptive.verified(equilibrium, centers, values, backend).solution
