"""Stage 1: the equilibrium measure μ of E, from ∫ log|z − ζ| dμ(ζ) = log τ on the boundary.

One equation covers all components, closed or slit, and needs no interior points: m_j is the
measure of component j, and by the maximum principle the residual bounds the error in g.
"""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.core.linear import solve_linear
from lemniscatic.core.preconditioner import approximate_inverse
from lemniscatic.core.results import Equilibrium
from lemniscatic.diagnostics import Diagnostics
from lemniscatic.discrete.mesh import Corrections, Mesh
from lemniscatic.discrete.thin import ThinWalls
from lemniscatic.sums import AUTO, Backend
from lemniscatic.sums.base import kernel_matrix
from lemniscatic.sums.direct import mutual_matrix

logger = logging.getLogger("lemniscatic")

# Each one gains at least a factor 0.7, and usually a digit.
_MAX_OFFSETS = 12


class Potential:
    """The map from charges at the nodes to their potential ∫ log(1/|z − ζ|) dμ at the nodes.

    On thin walls it adds the flux into E, which is 0 for the equilibrium measure.
    """

    usual_steps = 50

    def __init__(self, mesh: Mesh, backend: Backend, coarse: "Potential | None" = None) -> None:
        """A `coarse` one lends the work that it did for the panels that they share."""
        self._mesh, self.backend, self.plan = mesh, backend, backend.plan(mesh.nodes)
        self._near: Corrections = mesh.corrections("log", coarse._near if coarse else None)
        same = coarse if coarse and coarse._mesh.parts[0] is mesh.parts[0] else None
        self._thin: ThinWalls | None = same._thin if same else mesh.parts[0].thin_walls()
        self.symmetric = all(part.spectral for part in mesh.parts)
        if self._thin:
            self._to_walls = backend.plan(mesh.nodes, mesh.nodes[self._thin.rows])

    def __call__(self, charges: Array, slack: float = 0) -> Array:
        plain = self.plan.rough("log", charges, slack) if slack else self.plan.log(charges)
        potential = -(plain + self._near(charges))
        if thin := self._thin:
            potential[thin.rows] += (thin.factor * self._to_walls.cauchy(charges)).imag
            potential[thin.rows] += thin.near @ charges[self._mesh.spans[0]]
        return potential

    def matrix(self) -> Array:
        z = self._mesh.nodes
        matrix = mutual_matrix("log", z)
        self._near.add_to(matrix)
        np.negative(matrix, out=matrix)
        if thin := self._thin:
            matrix[thin.rows] += (
                thin.factor[:, None] * kernel_matrix("cauchy", z[thin.rows], z)
            ).imag
            matrix[thin.rows, self._mesh.spans[0]] += thin.near.toarray()
        return matrix

    def precondition(self, potential: Array) -> Array:
        return self._inverse(potential)

    @cached_property
    def _inverse(self) -> Callable[[Array], Array]:
        anchors, offsets = self._mesh.local
        if self._thin:
            offsets[self._thin.rows] += self._thin.parting
        return approximate_inverse(self._mesh, anchors, offsets)


def solve_equilibrium(
    potential: Potential, start: Equilibrium, accuracy: Callable[[Mesh, Array], float]
) -> Equilibrium:
    """The measure on the mesh of `start`, with a residual at the nodes of at most `accuracy` of
    that mesh and measure. Its errors are that residual; `estimate_measure` finds the rest."""
    mesh, forced = start.mesh, potential.backend != AUTO
    logger.info("equilibrium measure on %d nodes", len(mesh))

    def goal(charges: Array) -> float:
        mass = charges.sum() or 1.0
        return accuracy(mesh, charges / mass) * abs(mass)

    # The frame keeps τ < 1, so μ is a positive multiple of the charge whose potential is 1.
    ones, guess = np.ones(len(mesh)), start.measure / -start.log_capacity
    charges, residual, histories = solve_linear(potential, ones, guess, goal, forced)
    mass, plan = charges.sum(), potential.plan
    work = Diagnostics(
        "auto", plan.backend, tuple(mesh.counts.tolist()), tuple(histories), plan.products
    )
    errors = mesh.by_row(np.maximum, np.abs(residual)) / mass
    return Equilibrium(
        mesh, charges / mass, -1 / mass, errors, errors.max(), work.after(start.diagnostics)
    )


def interpolated(equilibrium: Equilibrium, backend: Backend) -> Equilibrium:
    """The measure on over twice the nodes. As in Nyström's interpolation, the equation supplies the
    modes that its own nodes cannot hold; τ and the exponents stay as they are."""
    finer = equilibrium.finer().finer()
    if finer.mesh is equilibrium.mesh:
        return finer
    potential = Potential(finer.mesh, backend)
    measure, best, least = finer.measure, finer.measure, np.inf
    for _ in range(_MAX_OFFSETS):
        residual = -potential(measure) - finer.log_capacity
        if not (size := np.abs(residual).max()) < 0.7 * least:
            break
        best, least = measure, size
        measure = measure + finer.mesh.each(lambda part: part.offsetting, residual)
    return replace(finer, measure=best)


def no_measure(mesh: Mesh) -> Equilibrium:
    """Where the first solve starts."""
    unknown = np.full(len(mesh.component), np.inf)
    return Equilibrium(
        mesh, np.zeros(len(mesh)), -1, unknown, np.inf, Diagnostics("auto", "", (), (), 0)
    )
