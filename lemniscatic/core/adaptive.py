"""The default method: solve, estimate, mark and refine, until the result meets its tolerance."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.core.equilibrium import Potential, no_measure, solve_equilibrium
from lemniscatic.core.estimate import MapErrors, MeasureErrors, estimate_map, estimate_measure
from lemniscatic.core.marking import Goal, mark_map, mark_measure
from lemniscatic.core.results import Equilibrium, Solution
from lemniscatic.core.shade.error import off_in_shade
from lemniscatic.core.shade.relative import solve_shade
from lemniscatic.core.welding import Welding, too_wide
from lemniscatic.discrete.first_mesh import mesh_on
from lemniscatic.discrete.mesh import Mesh
from lemniscatic.discrete.part import FLOOR
from lemniscatic.errors import ConvergenceError
from lemniscatic.geometry.panels import Panels
from lemniscatic.sums import Backend
from lemniscatic.threads import serial_blas

logger = logging.getLogger("lemniscatic")

# Halving a panel this often takes it from the whole domain to rounding.
_MAX_ROUNDS = 60
# Three attempts at the map are the most that is usual.
_MAX_ATTEMPTS = 7
# Rounds without gain, as while a narrow feature comes into view.
_PATIENCE = 4
# With an error this large, not even the first digit of the map is known.
_MEANINGLESS = 0.3


@serial_blas()
def adapt(mesh: Mesh, goal: Goal, backend: Backend) -> tuple[Equilibrium, Solution | None]:
    """The measure and, if it is wanted, the map: to `goal.tol`, or as near as rounding allows."""
    equilibrium, unsolved = no_measure(mesh), True
    shortfalls: list[float] = []  # of stage 1 in each round, as its error over its demand
    maps: list[Solution] = []
    while True:
        if unsolved:
            equilibrium, errors = solve_stage_one(equilibrium, goal, backend)
            demand = goal.demand(equilibrium.mesh, equilibrium.measure)
            excess = mark_measure(equilibrium, errors, demand, goal)
            marked = bool(excess.max() > 1)
            shortfalls.append(marked * (errors.curable * equilibrium.errors / demand).max())
            if marked and not _stalls(shortfalls):
                equilibrium = equilibrium.refined(excess, demand)
                if shortfalls[-1] > 1:  # or else only the sums of stage 2 need the new nodes
                    continue
        if goal.wanted != "map":
            return equilibrium, None
        attempt = solve_stage_two(equilibrium, goal, backend)
        maps.append(attempt.solution)
        equilibrium = attempt.solution.equilibrium
        if _settled(maps, goal):
            return equilibrium, _best(maps, goal.tol)
        excess = mark_map(equilibrium, attempt.errors, attempt.distortion, goal.tol)
        equilibrium, goal = equilibrium.refined(excess, goal.tol), goal.after(attempt.errors)
        # Stage 1 is solved again if more is asked of it, unless it has already given its all.
        unsolved = shortfalls[-1] <= 1 and goal.asks_more_of(equilibrium)
        shortfalls = [] if unsolved else shortfalls


def solve_stage_one(
    start: Equilibrium, goal: Goal, backend: Backend
) -> tuple[Equilibrium, MeasureErrors]:
    """The measure on the mesh of `start`, with its estimated errors."""
    potential = Potential(start.mesh, backend)
    return estimate_measure(potential, solve_equilibrium(potential, start, goal.least_demand))


@dataclass(frozen=True, eq=False)
class Attempt:
    solution: Solution
    errors: MapErrors
    distortion: Array  # the error in the shade that halving each panel would remove


def solve_stage_two(equilibrium: Equilibrium, goal: Goal, backend: Backend) -> Attempt:
    """The map from this measure, with its estimated error."""
    if goal.n and equilibrium.error > goal.accuracy:
        # Welding is not linear in the measure, so one that fills its nodes needs twice as many.
        equilibrium = equilibrium.finer().finer()
    # A measure that is lost in its error would ask for nodes without end.
    exposed = equilibrium.exponents > max(goal.tol, 100 * equilibrium.error) / 100
    for _ in range(_MAX_ROUNDS):
        wide = too_wide(equilibrium.mesh, equilibrium.measure) & exposed[equilibrium.mesh.component]
        if not wide.any():
            break
        equilibrium = equilibrium.refined(2.0 * wide, goal.tol)
    light, level = None if goal.near_miss else goal.light, goal.shade_level(equilibrium)
    equilibrium, shaded = solve_shade(equilibrium, light, level, goal.tol, backend)
    mesh = equilibrium.mesh
    flux = shaded.charges.ravel() if shaded else mesh.flux(equilibrium.measure, backend)
    shade = shaded.shade if shaded else None
    welding = Welding(mesh.two_sided[0], flux, shade, goal.accuracy, backend)
    # The estimate divides the error of the centres by |D| too, but that error is a mean.
    accuracy = min(goal.accuracy, 10 * goal.least_demand(mesh, equilibrium.measure))
    centers, w, histories = welding.solve(accuracy)

    errors = estimate_map(equilibrium, centers, w, welding.inner, backend)
    misplaced, distortion = off_in_shade(shaded, w, errors.misplaced)
    errors = replace(errors, misplaced=misplaced)
    work = equilibrium.diagnostics
    work = replace(work, welding_residuals=(*work.welding_residuals, *histories))
    error = max(errors.total.max(), equilibrium.error)
    logger.info("estimated error %.1e", error)
    solution = Solution(replace(equilibrium, image=w, diagnostics=work), centers, float(error))
    return Attempt(solution, errors, distortion)


def _stalls(shortfalls: list[float]) -> bool:
    """Whether the last rounds have not even halved the shortfall, so that they only chase noise."""
    earlier, recent = shortfalls[:-_PATIENCE], shortfalls[-_PATIENCE:]
    return len(shortfalls) >= _MAX_ROUNDS or min(recent) > min(earlier, default=np.inf) / 2


def _settled(maps: list[Solution], goal: Goal) -> bool:
    errors = [solution.error for solution in maps]
    if errors[-1] <= max(goal.tol, 10 * FLOOR) or len(maps) == _MAX_ATTEMPTS:
        return True
    if goal.n and maps[-1].equilibrium.error > goal.accuracy:  # stage 2 cannot make up for that
        return True
    return len(maps) > 2 and min(errors[-2:]) > min(errors[:-2]) / 2


def _best(maps: list[Solution], tol: float) -> Solution:
    """The best map, with the work of all."""
    best = min(maps, key=lambda solution: solution.error)
    work = replace(maps[-1].equilibrium.diagnostics, nodes=best.equilibrium.diagnostics.nodes)
    if not best.error <= max(tol, _MEANINGLESS) and len(maps) > 1:
        m = best.equilibrium.exponents
        raise ConvergenceError(
            f"rounding leaves the map uncertain by {best.error:.0e}: curve {m.argmin()}, with the "
            f"exponent {m.min():.0e}, is the most shielded; capacity() and green_function() still "
            "work",
            "shielded",
            work,
        )
    return replace(best, equilibrium=replace(best.equilibrium, diagnostics=work))


def solve_map(panels: Panels, tol: float, backend: Backend) -> Solution:
    """The map, starting from these panels."""
    goal = Goal("map", tol)
    solution = adapt(mesh_on(panels, goal.finest(len(panels.first))), goal, backend)[1]
    assert solution
    return solution
