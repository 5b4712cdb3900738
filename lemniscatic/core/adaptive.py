"""Both stages, repeated on finer panels until the map meets its tolerance."""

from dataclasses import dataclass, replace

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.core.defect import off_analytic, off_lemniscate
from lemniscatic.core.equilibrium import FLOOR, Equilibrium, solve_equilibrium
from lemniscatic.core.flux import sides
from lemniscatic.core.necks import bridged
from lemniscatic.core.welding import weld
from lemniscatic.errors import ConvergenceError
from lemniscatic.geometry import gauss
from lemniscatic.geometry.panels import Panels

# Stage 1 is first solved to this fraction of the tolerance.
MARGIN = 0.01
# Below this exponent a component's measure is lost in rounding.
SHIELDED = 1e-13
_MAX_ATTEMPTS = 5


@dataclass(frozen=True, eq=False)
class Solution:
    """The map in the solver's coordinates."""

    equilibrium: Equilibrium
    centers: Array
    values: Array  # Φ at the nodes of the two-sided panels
    error: float
    plain: bool  # whether the barycentric form is that accurate with no corrections


def verified(
    equilibrium: Equilibrium, centers: Array, values: Array, backend: str, tol: float = np.inf
) -> tuple[Solution, Array]:
    """The solution with its estimated error, and the two-sided panels' share in that error.

    Values in necks are improved if they miss `tol`.
    """
    misplaced, field = off_lemniscate(equilibrium, centers, values, backend)
    if misplaced.max() > tol:
        values, misplaced = bridged(
            equilibrium, centers, values, field, misplaced, tol / 3, backend
        )
    panels = equilibrium.panels.two_sided()[0]
    defect, plain_error = off_analytic(panels, values, backend)
    errors = misplaced.max(axis=1) + 2 * defect + 0.2 * gauss.tail(values)
    error = max(np.nan_to_num(errors, nan=np.inf).max(), equilibrium.error)
    plain = bool(plain_error < 2 * error) and bool((panels.opening == np.pi).all())
    return Solution(equilibrium, centers, values, error, plain), field


def complete(equilibrium: Equilibrium, tol: float, backend: str) -> tuple[Solution, Array]:
    """Stage 2 and its verification."""
    require_exposed(equilibrium)
    flux = sides(equilibrium.panels, equilibrium.charges, backend)
    centers, values, _ = weld(flux, max(min(equilibrium.error, MARGIN * tol), FLOOR), backend)
    return verified(equilibrium, centers, values, backend, tol)


def require_exposed(equilibrium: Equilibrium) -> None:
    m = equilibrium.exponents
    shielded = np.flatnonzero(m < SHIELDED)
    if len(shielded):
        others = f" (as are {len(shielded) - 1} more)" if len(shielded) > 1 else ""
        noise = max(equilibrium.error, SHIELDED)
        raise ConvergenceError(
            f"curve {m.argmin()} is shielded by its neighbours{others}: its exponent is below "
            f"{noise:.0e}, the error of this solve, so its centre cannot be determined; "
            "capacity() and green_function() still work",
            "shielded",
            equilibrium.diagnostics,
        )


def solve_map(panels: Panels, tol: float, backend: str, n: int | None = None) -> Solution:
    """The map with an error below `tol`, or the best that rounding allows.

    An error δ in stage 1 moves Φ by δ/|D|, and D is small in narrow gaps and at shielded
    components. So each attempt sets the accuracy of the next.
    """
    accuracy = MARGIN * tol if n is None else FLOOR
    best: Solution | None = None
    earlier = None
    for _ in range(_MAX_ATTEMPTS):
        accuracy = max(accuracy, FLOOR)
        equilibrium = solve_equilibrium(panels, accuracy, backend, n)
        if earlier is not None:
            equilibrium = replace(equilibrium, diagnostics=equilibrium.diagnostics.after(earlier))
        panels, earlier = equilibrium.panels, equilibrium.diagnostics
        smallest = equilibrium.exponents.min()
        if smallest < 1e3 * accuracy and accuracy > FLOOR:
            accuracy = 1e-4 * min(max(smallest, 0), accuracy)
            continue
        solution, field = complete(equilibrium, tol, backend)
        improved = best is None or solution.error < 0.5 * best.error
        if best is None or solution.error < best.error:
            best = solution
        if solution.error <= tol or n is not None or (accuracy == FLOOR and not improved):
            break
        field = field.min(axis=1)
        tails = gauss.tail(solution.values)
        rough = (tails > tol) & (tails * field > 4 * equilibrium.error)
        if accuracy == FLOOR and not rough.any():
            break
        chosen = np.zeros(len(panels), bool)
        chosen[panels.two_sided()[1][rough]] = True
        panels = panels.split(chosen)
        accuracy = min(equilibrium.error, accuracy) * 0.1 * tol / solution.error
    if best is None:
        best = complete(equilibrium, tol, backend)[0]
    return best
