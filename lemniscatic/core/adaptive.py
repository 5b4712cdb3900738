"""Both stages, repeated on finer panels until the map meets its tolerance."""

from dataclasses import dataclass, replace

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.core.defect import off_analytic, off_in_shade, off_lemniscate
from lemniscatic.core.equilibrium import FLOOR, Equilibrium, solve_equilibrium
from lemniscatic.core.flux import Flux, sides
from lemniscatic.core.shade.cell_flux import with_shade
from lemniscatic.core.shade.extent import find_shade
from lemniscatic.core.shortcut import weld_on_lemniscate
from lemniscatic.core.welding import too_wide, weld
from lemniscatic.errors import ConvergenceError
from lemniscatic.geometry import gauss
from lemniscatic.geometry.panels import Panels
from lemniscatic.sums import Backend
from lemniscatic.threads import serial_blas

# Stage 1 is first solved to this fraction of the tolerance.
MARGIN = 0.02
# Below this exponent a component's measure is lost in rounding.
SHIELDED = 1e-13
# With an error this large, not even the first digit of the map is known.
_MEANINGLESS = 0.3
_MAX_ATTEMPTS = 6
# At first, the shade ends where stage 1 alone meets this fraction of the tolerance.
_SHADE_MARGIN = 0.03


@dataclass(frozen=True, eq=False)
class Solution:
    """The map in the solver's coordinates."""

    equilibrium: Equilibrium
    centers: Array
    values: Array  # Φ at the nodes of the two-sided panels
    error: float
    plain: bool  # whether the barycentric form is that accurate with no corrections


@dataclass(frozen=True, eq=False)
class Attempt:
    """A solution, and what the next one needs to know."""

    solution: Solution
    rough: Array  # the panels that are too coarse
    field: Array  # |D| at the two-sided nodes


@serial_blas()
def solve_map(panels: Panels, tol: float, backend: Backend, n: int | None = None) -> Solution:
    """The map with an error below `tol`, or the best that rounding or `n` nodes a curve allow.

    An error δ in stage 1 moves Φ by δ/|D|, with D = Σ m_k/(Φ − a_k), which is small at shielded
    components and in narrow gaps. So the error of each attempt sets δ for the next, and where no δ
    would do, the measure is solved again with relative accuracy.
    """
    accuracy = max(MARGIN * tol, FLOOR) if n is None else FLOOR
    equilibrium = solve_equilibrium(panels, accuracy, backend, n, relative=True)
    if n is not None:
        return complete(equilibrium, tol, backend)
    if equilibrium.exponents.min() < 1e3 * equilibrium.error and accuracy > FLOOR:
        accuracy, equilibrium = FLOOR, _sharpened(equilibrium, FLOOR, backend)
    latest = _attempt(equilibrium, tol, backend)
    best, stalls = latest.solution, 0
    for count in range(_MAX_ATTEMPTS):
        # A near miss is worth a second try, and so is an attempt that found panels to halve.
        if best.error <= tol or stalls > (best.error < 10 * tol or latest.rough.any()):
            break
        equilibrium, sharpest = latest.solution.equilibrium.split(latest.rough), accuracy == FLOOR
        if not sharpest:
            accuracy = max(min(equilibrium.error, accuracy) * 0.1 * tol / best.error, FLOOR)
            equilibrium = _sharpened(equilibrium, accuracy, backend)
        elif not latest.rough.any() and best.error < 30 * FLOOR:
            break
        latest = _attempt(equilibrium, tol, backend, latest, _SHADE_MARGIN * 0.1**count)
        stalls += sharpest and latest.solution.error > best.error / 2
        best = min(best, latest.solution, key=lambda solution: solution.error)
    work = replace(
        latest.solution.equilibrium.diagnostics, nodes=best.equilibrium.diagnostics.nodes
    )
    if not best.error <= max(tol, _MEANINGLESS):
        m = best.equilibrium.exponents
        raise ConvergenceError(
            f"rounding leaves the map uncertain by {best.error:.0e}: curve {m.argmin()}, with the "
            f"exponent {m.min():.0e}, is the most shielded; capacity() and green_function() still "
            "work",
            "shielded",
            work,
        )
    return replace(best, equilibrium=replace(best.equilibrium, diagnostics=work))


def complete(equilibrium: Equilibrium, tol: float, backend: Backend) -> Solution:
    """Stage 2 for a stage 1 that is not to be solved again."""
    attempts = [first := _attempt(equilibrium, tol, backend)]
    if equilibrium.error < _SHADE_MARGIN * tol < _SHADE_MARGIN * first.solution.error:
        finer = first.solution.equilibrium.split(first.rough)
        attempts.append(_attempt(finer, tol, backend, first))
    return min((attempt.solution for attempt in attempts), key=lambda solution: solution.error)


def _sharpened(equilibrium: Equilibrium, accuracy: float, backend: Backend) -> Equilibrium:
    finer = solve_equilibrium(equilibrium.panels, accuracy, backend)
    return replace(finer, diagnostics=finer.diagnostics.after(equilibrium.diagnostics))


def _attempt(
    equilibrium: Equilibrium,
    tol: float,
    backend: Backend,
    earlier: Attempt | None = None,
    margin: float = _SHADE_MARGIN,
) -> Attempt:
    """Stage 2 once. An earlier attempt shows where the shade is."""
    _require_exposed(equilibrium)
    for _ in range(20):
        if not (wide := too_wide(equilibrium)).any():
            break
        equilibrium = equilibrium.split(wide)
    if earlier:
        before = earlier.solution.equilibrium.panels
        equilibrium, shaded = find_shade(equilibrium, before, earlier.field, margin * tol)
    flux = sides(equilibrium.panels, equilibrium.charges, backend)
    start = flux.panels.nodes
    if earlier and shaded.any():
        flux = with_shade(flux, equilibrium, shaded, backend)
    elif not earlier and (quick := _by_shortcut(equilibrium, flux, tol, backend)):
        if quick.solution.error <= tol:
            return quick
        if quick.solution.error < _MEANINGLESS:
            equilibrium, start = quick.solution.equilibrium, quick.solution.values
    accuracy = max(min(equilibrium.error, MARGIN * tol), FLOOR)
    centers, values, histories = weld(flux, start, accuracy, backend)
    return verified(_recorded(equilibrium, histories), centers, values, backend, tol, flux)


def _by_shortcut(
    equilibrium: Equilibrium, flux: Flux, tol: float, backend: Backend
) -> Attempt | None:
    """Stage 2 without fast sums, where that converges."""
    if not (found := weld_on_lemniscate(flux, equilibrium.log_capacity)):
        return None
    centers, values, history = found
    attempt = verified(_recorded(equilibrium, (history,)), centers, values, backend, tol, flux)
    # Here w lies on the lemniscate whatever stage 1's error, so that check cannot reveal it.
    error = max(attempt.solution.error, equilibrium.error / (2 * attempt.field.min()))
    return replace(attempt, solution=replace(attempt.solution, error=float(error)))


def _recorded(equilibrium: Equilibrium, histories: tuple[Array, ...]) -> Equilibrium:
    diagnostics = equilibrium.diagnostics
    diagnostics = replace(diagnostics, welding_residuals=diagnostics.welding_residuals + histories)
    return replace(equilibrium, diagnostics=diagnostics)


def verified(
    equilibrium: Equilibrium,
    centers: Array,
    values: Array,
    backend: Backend,
    tol: float = np.inf,
    flux: Flux | None = None,
) -> Attempt:
    """The solution with its estimated error, and the panels that are too coarse for `tol`."""
    panels, source, _ = equilibrium.panels.two_sided()
    level, field, in_light = off_lemniscate(equilibrium, centers, values, backend)
    misplaced, distortion = off_in_shade(flux, values, in_light.max(axis=1))
    defect, plain_error = off_analytic(panels, values, backend)
    tail = gauss.tail(values)
    errors = np.nan_to_num(np.max([1.5 * misplaced, 1.5 * defect, 0.2 * tail], axis=0), nan=np.inf)
    error = float(max(errors.max(), equilibrium.error))
    plain = bool(plain_error < 2 * error and (panels.opening == np.pi).all())
    # Halving helps only where the error is local, and more than stage 1's noise can explain.
    coarse = tail > np.maximum(max(tol, 10 * FLOOR), 10 * misplaced)
    suspect = level * ((level > 30 * equilibrium.error) & (errors > tol / 2))
    coarse |= (suspect > 0.3 * suspect.max()) | (distortion > max(tol, 10 * FLOOR) / 10)
    if equilibrium.error < 10 * FLOOR and errors[coarse].max(initial=0) < error / 2:
        coarse[:] = False
    rough = np.zeros(len(equilibrium.panels), bool)
    rough[source[coarse]] = True
    return Attempt(Solution(equilibrium, centers, values, error, plain), rough, field)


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
