"""Both stages, repeated on finer panels until the map meets its tolerance."""

from dataclasses import dataclass, replace

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.core.defect import off_analytic, off_lemniscate
from lemniscatic.core.equilibrium import FLOOR, Equilibrium, solve_equilibrium
from lemniscatic.core.flux import sides
from lemniscatic.core.necks import bridged
from lemniscatic.core.welding import too_wide, weld
from lemniscatic.errors import ConvergenceError
from lemniscatic.geometry import gauss
from lemniscatic.geometry.panels import Panels

# Stage 1 is first solved to this fraction of the tolerance.
MARGIN = 0.02
# Below this exponent a component's measure is lost in rounding.
SHIELDED = 1e-13
# With an error this large, not even the first digit of the map is known.
_MEANINGLESS = 0.3
_MAX_ATTEMPTS = 6


@dataclass(frozen=True, eq=False)
class Solution:
    """The map in the solver's coordinates."""

    equilibrium: Equilibrium
    centers: Array
    values: Array  # Φ at the nodes of the two-sided panels
    error: float
    plain: bool  # whether the barycentric form is that accurate with no corrections


def solve_map(panels: Panels, tol: float, backend: str, n: int | None = None) -> Solution:
    """The map with an error below `tol`, or the best that rounding or `n` nodes a curve allow.

    An error δ in stage 1 moves Φ by δ/|D|, with D = Σ m_k/(Φ − a_k), which is small at shielded
    components and in narrow gaps. So the error of each attempt sets δ for the next.
    """
    accuracy = max(MARGIN * tol, FLOOR) if n is None else FLOOR
    equilibrium = solve_equilibrium(panels, accuracy, backend, n, relative=True)
    if equilibrium.exponents.min() < 1e3 * equilibrium.error and accuracy > FLOOR:
        accuracy, equilibrium = FLOOR, _sharpened(equilibrium, FLOOR, backend)
    latest, rough = complete(equilibrium, tol, backend)
    best = latest
    for _ in range(_MAX_ATTEMPTS if n is None else 0):
        if best.error <= tol or (accuracy == FLOOR and not rough.any()):
            break
        equilibrium, stalled = latest.equilibrium.split(rough), accuracy == FLOOR
        if not stalled:
            accuracy = max(min(equilibrium.error, accuracy) * 0.1 * tol / best.error, FLOOR)
            equilibrium = _sharpened(equilibrium, accuracy, backend)
        latest, rough = complete(equilibrium, tol, backend)
        stalled &= latest.error > best.error / 2
        best = min(best, latest, key=lambda attempt: attempt.error)
        if stalled:
            break
    work = replace(latest.equilibrium.diagnostics, nodes=best.equilibrium.diagnostics.nodes)
    if n is None and not best.error <= max(tol, _MEANINGLESS):
        m = best.equilibrium.exponents
        raise ConvergenceError(
            f"rounding leaves the map uncertain by {best.error:.0e}: curve {m.argmin()}, with the "
            f"exponent {m.min():.0e}, is the most shielded; capacity() and green_function() still "
            "work",
            "shielded",
            work,
        )
    return replace(best, equilibrium=replace(best.equilibrium, diagnostics=work))


def _sharpened(equilibrium: Equilibrium, accuracy: float, backend: str) -> Equilibrium:
    finer = solve_equilibrium(equilibrium.panels, accuracy, backend)
    return replace(finer, diagnostics=finer.diagnostics.after(equilibrium.diagnostics))


def complete(equilibrium: Equilibrium, tol: float, backend: str) -> tuple[Solution, Array]:
    """Stage 2, and what `verified` makes of it."""
    _require_exposed(equilibrium)
    for _ in range(20):
        if not (wide := too_wide(equilibrium)).any():
            break
        equilibrium = equilibrium.split(wide)
    flux = sides(equilibrium.panels, equilibrium.charges, backend)
    accuracy = max(min(equilibrium.error, MARGIN * tol), FLOOR)
    centers, values, histories = weld(flux, accuracy, backend)
    diagnostics = equilibrium.diagnostics
    diagnostics = replace(diagnostics, welding_residuals=diagnostics.welding_residuals + histories)
    return verified(replace(equilibrium, diagnostics=diagnostics), centers, values, backend, tol)


def verified(
    equilibrium: Equilibrium, centers: Array, values: Array, backend: str, tol: float = np.inf
) -> tuple[Solution, Array]:
    """The solution with its estimated error, and the panels that are too coarse for `tol`.

    Values in necks are improved if they miss `tol`.
    """
    level, field, misplaced = off_lemniscate(equilibrium, centers, values, backend)
    if 1.5 * misplaced.max() > tol:
        values, misplaced = bridged(
            equilibrium, centers, values, field, misplaced, tol / 4, backend
        )
    panels, source, _ = equilibrium.panels.two_sided()
    defect, plain_error = off_analytic(panels, values, backend)
    misplaced, tail = misplaced.max(axis=1), gauss.tail(values)
    errors = np.nan_to_num(np.max([1.5 * misplaced, 1.5 * defect, 0.2 * tail], axis=0), nan=np.inf)
    error = float(max(errors.max(), equilibrium.error))
    plain = bool(plain_error < 2 * error and (panels.opening == np.pi).all())
    # Halving helps only where the error is local, and more than stage 1's noise can explain.
    coarse = tail > np.maximum(max(tol, 10 * FLOOR), 10 * misplaced)
    suspect = level * ((level > 30 * equilibrium.error) & (errors > tol / 2))
    coarse |= suspect > 0.3 * suspect.max()
    if equilibrium.error < 10 * FLOOR and errors[coarse].max(initial=0) < error / 2:
        coarse[:] = False
    rough = np.zeros(len(equilibrium.panels), bool)
    rough[source[coarse]] = True
    return Solution(equilibrium, centers, values, error, plain), rough


def _require_exposed(equilibrium: Equilibrium) -> None:
    m, noise = equilibrium.exponents, max(SHIELDED, equilibrium.error)
    shielded = np.flatnonzero(m < noise)
    if len(shielded):
        others = f" (as are {len(shielded) - 1} more)" if len(shielded) > 1 else ""
        raise ConvergenceError(
            f"curve {m.argmin()} is shielded by its neighbours{others}: its exponent is below "
            f"{noise:.0e}, the error of this solve, so its centre cannot be determined; "
            "capacity() and green_function() still work",
            "shielded",
            equilibrium.diagnostics,
        )
