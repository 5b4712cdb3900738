"""What each row must reach, and by what factor, its *excess*, it falls short of that."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from lemniscatic.arrays import TWO_PI, Array
from lemniscatic.core.estimate import MapErrors, MeasureErrors
from lemniscatic.core.results import Equilibrium
from lemniscatic.core.shade.extent import Light, faint
from lemniscatic.discrete.mesh import Mesh
from lemniscatic.discrete.part import FLOOR
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.limits import MAX_NODES

Wanted = Literal["capacity", "green", "map"]

# Stage 1 aims this far below `tol`. Beside the boundary g magnifies its error, and so does stage 2.
_MARGIN = {"capacity": 0.1, "green": 0.03, "map": 0.02}
# The margins leave room for this much excess, which is not worth another round.
_SLIGHT = 3
# On n equispaced nodes, the rule errs n over this times more for a pole than for a logarithm.
_POLE_NODES = 20
# Marked rows are few if they hold less than this share of the nodes.
_FEW = 0.03
# |D| is about 2 on the outside of a domain. Stage 1 follows it down to DARK, where the shade takes
# over. If rounding does not let it, the shade grows, up to BRIGHT.
_DARK = 1e-3
_BRIGHT = 0.3
# With this share of the rows faint, following |D| below DIM would keep few more out of the shade.
_MUCH_SHADE = 1 / 3
_DIM = 0.03
# One round of refinement usually gains this factor.
_NEAR_MISS = 10
# Measured: an error on one row shows up to this much larger in the map on the rows around it.
_SPREAD = 30
# Tails and defects of w are refined this far below `tol`, to leave room for the other errors.
_AIM = 5
# The excess that halves a panel once.
_ONE_HALVING = 2e3


@dataclass(frozen=True)
class Goal:
    """An error of `tol` in what is `wanted`, with no more than about n nodes a component."""

    wanted: Wanted
    tol: float
    n: int | None = None
    light: Light | None = None  # |D|, as the last attempt at the map found it
    attempts: int = 0
    near_miss: bool = False  # the only attempt so far came close to `tol`

    @property
    def _aim(self) -> float:
        """The second attempt knows the light; any later one must also aim below `tol`."""
        return self.tol / 10 ** max(self.attempts - 1, 0)

    @property
    def accuracy(self) -> float:
        """Of the linear systems, and of stage 1 where the field is strong."""
        return max(_MARGIN[self.wanted] * self._aim, FLOOR)

    @property
    def shade_accuracy(self) -> float:
        """Of g on the cuts through the shade. No mark refines those, so a miss tightens all."""
        return self.tol / 100 if self.attempts else self.tol

    @property
    def shading_light(self) -> Light | None:
        """After a near miss, finer nodes get one chance before the shade, which costs more."""
        return None if self.near_miss else self.light

    def finest(self, components: int) -> float:
        """The least demand that stage 1 may come to meet, which its rules must be built for."""
        if self.n:
            return FLOOR
        return max(self.accuracy * (_DARK if self.wanted == "map" and components > 1 else 1), FLOOR)

    def after(self, errors: MapErrors) -> "Goal":
        light = Light(errors.residual.finer, errors.field)
        near_miss = not self.attempts and errors.total.max() < _NEAR_MISS * self.tol
        return replace(self, light=light, attempts=self.attempts + 1, near_miss=near_miss)

    def demand(self, mesh: Mesh, measure: Array) -> Array:
        """The error that stage 1 may make on each row. An error δ there moves Φ by δ/|D|."""
        if self.n or self.wanted != "map":
            return np.full(len(mesh.component), FLOOR if self.n else self.accuracy)
        if not measure.any():
            return np.full(len(mesh.component), self.accuracy)
        dark = faint(mesh, measure)
        if self.light:
            return self._scaled(self.light.on(mesh), dark)
        # At first, the mean of |G′| on each component stands for |D|.
        mean = TWO_PI * mesh.totals(measure) / mesh.totals(np.abs(mesh.dz))
        return self._scaled(mean[mesh.component] * ~dark, dark)

    def asks_more_of(self, equilibrium: Equilibrium) -> bool:
        demand = self.demand(equilibrium.mesh, equilibrium.measure)
        return not self.n and bool(any(equilibrium.errors > _SLIGHT * demand))

    def least_demand(self, mesh: Mesh, measure: Array) -> float:
        if self.light and not self.n:
            return float(self._scaled(np.array(self.light.least), faint(mesh, measure)))
        return self.demand(mesh, measure).min()

    def _scaled(self, field: Array, dark: Array) -> Array:
        least = _DIM if dark.sum() > _MUCH_SHADE * len(dark) else _DARK
        return np.maximum(self.accuracy * np.clip(3 * field, least, 1), FLOOR)

    def shade_threshold(self, equilibrium: Equilibrium) -> float:
        """The |D| below which stage 1's error would move Φ too far."""
        mesh = equilibrium.mesh
        if self.light:
            darkest = self.light.on(mesh) <= max(_DARK, 2 * self.light.least)
        else:
            darkest = faint(mesh, equilibrium.measure)
        error = equilibrium.errors[darkest].max(initial=FLOOR)
        return float(min(error / (_SLIGHT * _MARGIN["map"] * self._aim), _BRIGHT))


def mark_measure(
    equilibrium: Equilibrium, errors: MeasureErrors, demand: Array, goal: Goal
) -> Array:
    mesh = equilibrium.mesh
    if goal.wanted == "capacity" and not goal.n and equilibrium.capacity_error < goal.tol / 2:
        return np.zeros_like(demand)  # the rows count only in sum
    counted = errors.mean if goal.wanted == "capacity" else equilibrium.errors
    if goal.wanted == "map":  # a rule that is too coarse for a logarithm is worse for a pole
        counted = np.maximum(counted, mesh.sizes / _POLE_NODES * errors.rule)
    excess = errors.residual.blamed(errors.curable * counted / demand, errors.tails)
    if goal.n:
        excess = _within(goal.n, mesh, excess)
    if excess.max() < _SLIGHT or len(mesh) + mesh.sizes @ (excess > 1) > MAX_NODES:
        return np.zeros_like(excess)
    # A few rows cost less to refine a further three digits than another round would.
    few = mesh.sizes @ (excess > 1) < _FEW * len(mesh) and not goal.n
    return np.where(few & (excess > 1), 1e3 * excess, excess)


def _within(n: int, mesh: Mesh, excess: Array) -> Array:
    """One halving for the worst panels of each component, as far as n nodes leave room."""
    order = np.lexsort((-excess, mesh.component))
    owner = mesh.component[order]
    first = np.searchsorted(owner, owner)
    # Panels a thousand times better than the worst must not use up that room.
    room = -((mesh.counts[owner] - n) // ORDER)
    worst = (np.arange(len(order)) - first < room) & (excess[order] > 1e-3 * excess[order][first])
    allowed = np.zeros(len(order))
    allowed[order] = worst * _SLIGHT
    return np.minimum(excess, allowed)


def mark_map(equilibrium: Equilibrium, errors: MapErrors, tol: float) -> Array:
    """Refining helps only where the error is local, and more than stage 1's error can explain."""
    tol, source = max(tol, 10 * FLOOR), equilibrium.mesh.two_sided[1]
    total, level, defect = errors.total, errors.level, errors.residual.largest
    # A miss of the lemniscate is the row's own if it dwarfs stage 1's, or comes with a like defect.
    own = level > _SPREAD * equilibrium.errors[source]
    own |= np.minimum(level, defect) > np.maximum(level / 2, 10 * FLOOR)
    off_level = _worst(level * own * (total > tol / 2))
    rough = defect * (_worst(defect) & (defect > errors.misplaced))
    coarse = errors.rule.largest * (_worst(errors.rule.largest) & (total > tol / 2))
    marks = [
        # w is unresolved.
        errors.tails * (errors.tails > errors.misplaced) * _AIM / tol,
        # The measure is unresolved in the shade.
        errors.distortion * _SPREAD / tol,
        # w is off the lemniscate.
        np.minimum(total * off_level * 2 / tol, _ONE_HALVING),
        # w − z is not analytic.
        errors.residual.blamed(rough * _AIM / tol, errors.tails),
        # The rule of a close neighbour is too coarse.
        errors.rule.blamed(coarse * (coarse > 10 * FLOOR) * _SPREAD / tol, np.zeros(len(total))),
    ]
    excess = np.zeros(len(equilibrium.errors))
    np.maximum.at(excess, source, np.max(marks, axis=0))
    return excess * (len(equilibrium.mesh) + equilibrium.mesh.sizes @ (excess > 1) <= MAX_NODES)


def _worst(errors: Array) -> Array:
    """Errors of stage 2 spread, so only those near the largest point to their cause."""
    return errors > 0.3 * errors.max()
