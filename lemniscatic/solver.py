"""The three entry points. They check their arguments, choose the method and warn."""

import numbers
import warnings
from collections.abc import Iterable
from functools import partial

import numpy as np

from lemniscatic.conformal_map import ConformalMap
from lemniscatic.core.adaptive import solve_map
from lemniscatic.core.equilibrium import FLOOR, Equilibrium, solve_equilibrium
from lemniscatic.curves import Curve
from lemniscatic.errors import AccuracyWarning, DomainError
from lemniscatic.geometry import limits
from lemniscatic.geometry.domain import Domain, as_list, prepare
from lemniscatic.green import GreenFunction
from lemniscatic.paper import results
from lemniscatic.paper.options import PaperMethod
from lemniscatic.sums import Backend

Curves = Curve | Iterable[Curve]


def solve(
    curves: Curves,
    *,
    tol: float = 1e-10,
    n: int | None = None,
    method: str | PaperMethod = "auto",
    backend: str = "auto",
) -> ConformalMap:
    """The conformal map from the exterior of `curves` onto a lemniscatic domain.

    `tol` bounds the error in the exponents and, relative to the diameter of E, in the centres,
    the capacity and Φ. `n` fixes the nodes per curve instead. `method` is "auto", "paper" or a
    PaperMethod, and `backend` is "auto", "direct", "fmm2d" or "multipole".

    Warns with AccuracyWarning if `tol` is not met. Raises DomainError for bad geometry, and
    ConvergenceError if the map cannot be determined.
    """
    sums = Backend(backend)
    domain, paper = _checked(curves, tol, n, method)
    goal = max(tol, domain.frame.least_error / 10) * domain.frame.width
    if paper:
        attempt = partial(results.paper_map, domain, method=paper, backend=sums)
        solution = results.doubling(attempt, domain, n, goal)
    elif n and _equispaced(domain):
        solution = results.one_solve_map(domain, n, goal, sums)
    else:
        solution = solve_map(domain.panels, goal, sums, n)
    phi = ConformalMap(domain.frame, solution, float(tol), sums)
    _warn_unless_met(phi.error_estimate, tol, domain, solution.equilibrium, n, paper)
    return phi


def green_function(
    curves: Curves,
    *,
    tol: float = 1e-10,
    n: int | None = None,
    method: str | PaperMethod = "auto",
    backend: str = "auto",
) -> GreenFunction:
    """The Green function, the capacity and the exponents: stage 1 of `solve` alone."""
    sums = Backend(backend)
    domain, paper = _checked(curves, tol, n, method)
    equilibrium = _equilibrium(domain, tol, n, paper, sums)
    green = GreenFunction(domain.frame, equilibrium, sums)
    _warn_unless_met(green.error_estimate, tol, domain, equilibrium, n, paper)
    return green


def capacity(
    curves: Curves,
    *,
    tol: float = 1e-10,
    n: int | None = None,
    method: str | PaperMethod = "auto",
    backend: str = "auto",
) -> float:
    """The logarithmic capacity of the set that `curves` bound. The options are those of `solve`."""
    sums = Backend(backend)
    domain, paper = _checked(curves, tol, n, method)
    equilibrium = _equilibrium(domain, tol, n, paper, sums)
    error = max(equilibrium.capacity_error, domain.frame.least_error)
    _warn_unless_met(error, tol, domain, equilibrium, n, paper)
    return GreenFunction(domain.frame, equilibrium, sums).capacity


def _checked(
    curves: Curves, tol: float, n: int | None, method: object
) -> tuple[Domain, PaperMethod | None]:
    if not (isinstance(tol, numbers.Real) and 0 < float(tol) < 1):
        raise ValueError(f"tol must lie between 0 and 1, not {tol!r}")
    if n is not None and not (isinstance(n, numbers.Integral) and n >= 4 and n % 2 == 0):
        raise ValueError(f"n must be an even integer of at least 4, not {n!r}")
    if not (isinstance(method, PaperMethod) or method in ("auto", "paper")):
        raise ValueError(f'method must be "auto", "paper" or a PaperMethod, not {method!r}')
    paper = (
        method if isinstance(method, PaperMethod) else PaperMethod() if method == "paper" else None
    )
    listed = as_list(curves)
    nodes = len(listed) * int(n or 32)
    limits.require_room(nodes)
    if paper and nodes * len(listed) > limits.MAX_PAPER_ENTRIES:
        raise DomainError(
            f"the paper's method holds nodes × curves = {nodes * len(listed):,} numbers, and the "
            f'limit is {limits.MAX_PAPER_ENTRIES:,}; use method="auto"'
        )
    return prepare(listed), paper


def _equispaced(domain: Domain) -> bool:
    smooth = all(curve.closed and not curve.corners for curve in domain.curves)
    few = len(domain.curves) <= limits.MAX_DENSE_COMPONENTS
    return smooth and few and bool((domain.panels.opening == np.pi).all())


def _equilibrium(
    domain: Domain, tol: float, n: int | None, paper: PaperMethod | None, sums: Backend
) -> Equilibrium:
    if paper:
        attempt = partial(results.paper_equilibrium, domain, method=paper, backend=sums)
        return results.doubling(attempt, domain, n, tol / 2)
    if n and _equispaced(domain):
        return results.one_solve_equilibrium(domain, n, sums)
    accuracy = FLOOR if n else max(tol, domain.frame.least_error) / 10
    return solve_equilibrium(domain.panels, accuracy, sums, n)


def _warn_unless_met(
    error: float,
    tol: float,
    domain: Domain,
    equilibrium: Equilibrium,
    n: int | None,
    paper: PaperMethod | None,
) -> None:
    if error <= tol:
        return
    m = equilibrium.exponents
    if error <= domain.frame.least_error:
        cause = "the domain is so far from 0, for its size, that its coordinates round by that much"
    elif error < 100 * FLOOR:
        cause = "that is the floor that rounding sets"
    elif n or paper:
        cause = (
            f"{max(equilibrium.diagnostics.nodes)} nodes on a curve give no more with this method"
        )
    elif sum(equilibrium.diagnostics.nodes) > limits.MAX_NODES // 2:
        cause = f"more would need over {limits.MAX_NODES:,} nodes"
    elif m.min() < 1e-4 and error > 30 * equilibrium.error:
        cause = f"curve {m.argmin()} is shielded (exponent {m.min():.0e}), which magnifies rounding"
    else:
        cause = "a narrow gap, or a very thin or small part, magnifies rounding"
    message = f"the estimated error is {error:.1e}, above tol = {tol:.1e}: {cause}"
    warnings.warn(message, AccuracyWarning, stacklevel=3)
