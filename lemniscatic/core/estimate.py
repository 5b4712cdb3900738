"""The estimate: residuals, on finer nodes where those are equispaced, and the tails of series.

By the maximum principle, the residual of stage 1 bounds the error in g. And if w − z is analytic
in K and w lies on the lemniscate, then by Walsh's uniqueness theorem the map is exact.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from lemniscatic.arrays import EPS, TWO_PI, Array, first_by, plane
from lemniscatic.core.equilibrium import Potential
from lemniscatic.core.results import Equilibrium
from lemniscatic.core.welding import InnerPart
from lemniscatic.discrete.mesh import Mesh
from lemniscatic.discrete.part import FLOOR
from lemniscatic.sums import Backend
from lemniscatic.sums.base import kernel_matrix

# A residual this many times larger than its row's tail has some other cause.
_UNEXPLAINED = 10
# The search for those causes looks at no more pairs of nodes than this.
_MAX_PAIRS = 2**21
# Where a rule fails across a gap, the residual peaks between the nodes, and moves charge across.
_ACROSS_A_GAP = 10
# Terms that fall slowly add up to at most this many tails; more is the noise of a weak field.
_SLOW_DECAY = 30


@dataclass(frozen=True, eq=False)
class Residual:
    """A residual at the nodes of `finer`, and the terms that sum to it on either mesh."""

    mesh: Mesh
    finer: Mesh
    values: Array
    terms: Callable[[bool, Array], Array]  # on the finer mesh or not, at some of its nodes

    @property
    def largest(self) -> Array:
        return self.finer.by_row(np.maximum, np.abs(self.values))

    def blamed(self, excess: Array, tails: Array) -> Array:
        """Pass the excess of each row to the components whose rule is too coarse at its nodes."""
        rows = np.flatnonzero((excess > 1) & (self.largest > _UNEXPLAINED * tails))
        if self.finer is self.mesh or not len(rows):
            return excess
        rows = rows[np.argsort(-excess[rows])[: 1 + _MAX_PAIRS // len(self.finer)]]
        node = first_by(self.finer.spread(np.arange(len(excess))), -np.abs(self.values))[rows]
        fine, coarse = self.terms(True, node), self.terms(False, node)
        change = np.add.reduceat(fine, self.finer.starts, axis=1)
        change -= np.add.reduceat(coarse, self.mesh.starts, axis=1)
        change[self.mesh.component[rows, None] == self.mesh.component] = 0
        shares = change / self.values[node, None]
        theirs = (excess[rows, None] * np.abs(shares).clip(max=1)).max(axis=0)
        excess = excess.copy()
        excess[rows] *= np.abs(1 - shares.sum(axis=1)).clip(max=1)
        return np.maximum(excess, theirs)


@dataclass(frozen=True, eq=False)
class MeasureErrors:
    """Errors in the potential on each row."""

    tails: Array
    residual: Residual
    mean: Array  # what counts in log τ
    rule: Array  # the part of the residual that comes from a rule too coarse for a close neighbour
    curable: Array  # whether the row's error is more than noise


def estimate_measure(
    potential: Potential, equilibrium: Equilibrium
) -> tuple[Equilibrium, MeasureErrors]:
    """The measure with its estimated errors, and τ by the finer nodes on which they are found. The
    errors that it comes with are its nodal residual."""
    mesh, measure, at_nodes = equilibrium.mesh, equilibrium.measure, equilibrium.errors
    finer, charges = mesh.finer(measure, measure=True)
    log_capacity = equilibrium.log_capacity
    if finer is mesh:
        values = mesh.spread(at_nodes)
    else:
        values = -Potential(finer, potential.backend, potential)(charges) - log_capacity
        log_capacity += float(charges @ values)  # the energy by the finer rule

    def terms(fine: bool, node: Array) -> Array:
        z, q = (finer.nodes, charges) if fine else (mesh.nodes, measure)
        return kernel_matrix("log", finer.nodes[node], z) * q

    residual = Residual(mesh, finer, values, terms)
    tails = mesh.each(lambda part: part.missing, measure)
    errors = np.maximum(np.maximum(residual.largest, tails), FLOOR)
    mean = np.minimum(
        errors, finer.each(lambda part: part.mean_error, charges, values, per_row=tails)
    )
    capacity_error = max(float(mesh.by_row(np.add, np.abs(measure)) @ mean), FLOOR)
    noise = mesh.each(lambda part: part.noise, measure) + at_nodes.max()
    # Resolved rows have residuals of up to three tails, and those round four times as much.
    rule = np.maximum(residual.largest - 3 * tails - 4 * noise, 0)
    curable = np.maximum(tails, residual.largest / 4) > noise
    if finer is not mesh:  # a rule that is far too coarse also keeps GMRES from converging
        curable |= residual.largest > FLOOR**0.5
    errors = np.maximum(errors, _ACROSS_A_GAP * rule)
    work = equilibrium.diagnostics
    return (
        Equilibrium(mesh, measure, log_capacity, errors, capacity_error, work),
        MeasureErrors(tails, residual, mean, rule, curable),
    )


def with_blur(equilibrium: Equilibrium, slack: float) -> Equilibrium:
    """Where the rows lie farther than `slack` from the curves, g and τ move with them."""
    mesh = equilibrium.mesh
    blur = np.concatenate([part.blur for part in mesh.parts]) - slack
    if blur.max() <= 0:
        return equilibrium
    mass, length = (mesh.by_row(np.add, np.abs(x)) for x in (equilibrium.measure, mesh.dz))
    moved = TWO_PI * blur.clip(min=0) * mass / length
    return replace(
        equilibrium,
        errors=np.maximum(equilibrium.errors, moved),
        capacity_error=max(equilibrium.capacity_error, float(mass @ moved)),
    )


@dataclass(frozen=True, eq=False)
class MapErrors:
    """Errors on each two-sided row."""

    tails: Array  # of w
    residual: Residual  # of P w = η, which says that w − z is analytic
    rule: Residual  # what the finer nodes change in it; welding may have hidden that in `level`
    level: Array  # the largest |Σ m_k log|w − a_k| − log τ|
    misplaced: Array  # how far that may put w from its place
    field: Array  # |D| = |Σ m_k/(w − a_k)|, at the nodes of the residual
    distortion: Array  # the error in the shade that halving the panel would remove

    @property
    def total(self) -> Array:
        # Between the nodes, the residuals may be half as large again.
        largest = 1.5 * np.maximum(self.misplaced, self.residual.largest)
        return np.nan_to_num(np.maximum(largest, self.tails), nan=np.inf)


def estimate_map(
    equilibrium: Equilibrium, centers: Array, w: Array, inner: InnerPart, backend: Backend
) -> MapErrors:
    """The errors of the boundary values w, which lie on the mesh of `inner`."""
    mesh = inner.mesh
    finer, values = mesh.finer(w)
    defect = coarse = _defect(inner, w)
    if finer is not mesh:
        defect = _defect(InnerPart(finer, backend, inner), values)
        coarse = mesh.finer(coarse)[1]

    def terms(fine: bool, node: Array) -> Array:
        nodes, f = (finer, values) if fine else (mesh, w)
        kernel = kernel_matrix("cauchy", finer.nodes[node], nodes.nodes)
        return kernel * (f - values[node, None]) * (nodes.dz / (TWO_PI * 1j))

    plan, m = backend.plan(centers, values), equilibrium.exponents
    potential = plan.log(m)
    level = potential - equilibrium.log_capacity
    field = np.maximum(np.abs(plan.cauchy(m)), 1e-300)
    # An error along the curve shows as one across it nearby. The sum itself rounds by about EPS.
    misplaced = np.maximum(finer.each(lambda part: part.nearby, level) - EPS, 2 * EPS) / field
    misplaced = finer.by_row(np.maximum, _beside_critical_points(values, misplaced))
    residual, rule = (Residual(mesh, finer, x, terms) for x in (defect, defect - coarse))
    tails = mesh.each(lambda part: part.tail, w)
    if not all(part.spectral for part in finer.parts):
        at_ends = _error_at_ends(finer, values, potential, centers, m, backend)
        tails = np.maximum(tails, np.minimum(at_ends, _SLOW_DECAY * tails))
    level = finer.by_row(np.maximum, np.abs(level))
    return MapErrors(tails, residual, rule, level, misplaced, field, np.zeros(len(tails)))


def _error_at_ends(
    mesh: Mesh, w: Array, potential: Array, centers: Array, m: Array, backend: Backend
) -> Array:
    """A polynomial errs most at its ends, and if its neighbour errs alike, no jump shows it. But
    there Σ m_k log|w − a_k| departs from the `potential` at its nodes."""
    plan = backend.plan(centers, mesh.each(lambda part: part.ends, w))
    off = np.abs(plan.log(m) - mesh.each(lambda part: part.ends, potential)) - 8 * FLOOR
    return (off / np.maximum(np.abs(plan.cauchy(m)), 1e-300)).reshape(-1, 2).max(axis=1)


def _defect(inner: InnerPart, w: Array) -> Array:
    """P w − η."""
    return inner(w) - inner.term_in_dw(w) - inner.mesh.nodes


def _beside_critical_points(w: Array, errors: Array) -> Array:
    """There the field vanishes, but w is no worse than its distance to better nodes."""
    loose = errors > max(1e-9, 10 * errors.min())
    if loose.any():
        tree = cKDTree(np.column_stack([plane(w), errors.clip(max=1)]), balanced_tree=False)
        reach = tree.query(np.column_stack([plane(w[loose]), np.zeros(loose.sum())]), eps=0.1)[0]
        errors[loose] = np.minimum(errors[loose], 2 * reach)
    return errors
