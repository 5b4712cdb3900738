"""Both stages, repeated on finer panels until the map meets its tolerance."""

from dataclasses import dataclass, replace

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.core.centers import Image, solve_centers
from lemniscatic.core.conjugate import flux
from lemniscatic.core.defect import defects
from lemniscatic.core.equilibrium import FLOOR, Equilibrium, solve_equilibrium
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
    equilibrium: Equilibrium, centers: Array, values: Array, backend: str
) -> tuple[Solution, Array]:
    """The solution with its estimated error, and that error on each two-sided panel."""
    panels = equilibrium.panels.two_sided()[0]
    defect, plain_error = defects(panels, values, backend)
    errors = np.nan_to_num(2 * defect + 0.2 * gauss.tail(values), nan=np.inf)
    error = max(errors.max(), equilibrium.error)
    plain = bool(plain_error < 2 * error) and bool((panels.opening == np.pi).all())
    return Solution(equilibrium, centers, values, error, plain), errors


def complete(equilibrium: Equilibrium, backend: str) -> tuple[Solution, Image, Array]:
    """Stage 2 and its verification."""
    require_exposed(equilibrium)
    sides = flux(equilibrium, backend)
    image = solve_centers(sides, equilibrium.log_capacity, equilibrium.error, backend)
    diagnostics = replace(equilibrium.diagnostics, newton_steps=image.steps)
    equilibrium = replace(equilibrium, diagnostics=diagnostics)
    solution, errors = verified(equilibrium, image.centers, image.values, backend)
    return solution, image, errors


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


def require_map(solution: Solution, image: Image, errors: Array) -> Solution:
    """Refuse boundary values whose defect neither stage 1 nor their resolution explains."""
    equilibrium = solution.equilibrium
    explained = (equilibrium.error / np.abs(image.field)).max() + gauss.tail(image.values).max()
    if solution.error < 1e-4 or solution.error < min(30 * explained, 0.1):
        return solution
    worst = equilibrium.panels.two_sided()[0].curve[errors.argmax()]
    m = equilibrium.exponents
    raise ConvergenceError(
        f"Newton's method did not find the map: it is off by {solution.error:.0e} at curve "
        f"{worst}, and the most shielded curve, {m.argmin()}, has the exponent {m.min():.0e}; "
        "capacity() and green_function() still work",
        "diverged",
        equilibrium.diagnostics,
    )


def solve_map(panels: Panels, tol: float, backend: str, n: int | None = None) -> Solution:
    """The map with an error below `tol`, or the best that rounding allows.

    An error δ in stage 1 moves Φ by δ/|D|, and D is small in narrow gaps and at shielded
    components. So each attempt sets the accuracy of the next.
    """
    accuracy = MARGIN * tol if n is None else FLOOR
    best: tuple[Solution, Image, Array] | None = None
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
        solution, image, errors = attempt = complete(equilibrium, backend)
        improved = best is None or solution.error < 0.5 * best[0].error
        if best is None or solution.error < best[0].error:
            best = attempt
        if solution.error <= tol or n is not None or (accuracy == FLOOR and not improved):
            break
        field = np.abs(image.field).min(axis=1)
        tails = gauss.tail(image.values)
        rough = (tails > tol) & (tails * field > 4 * equilibrium.error)
        if accuracy == FLOOR and not rough.any():
            break
        chosen = np.zeros(len(panels), bool)
        chosen[panels.two_sided()[1][rough]] = True
        panels = panels.split(chosen)
        accuracy = min(equilibrium.error, accuracy) * 0.1 * tol / solution.error
    if best is None:
        best = complete(equilibrium, backend)
    return require_map(*best)
