"""Stage 2: the centres and Φ on the boundary, from one linear equation.

The inside of the j-th image curve is the conformal image of a unit disc whose rim is traced at
the angle Im G/m_j, and a_j is the image of the disc's centre. So w = Φ(η) is the boundary value
both of z + O(1/z) in K and of a function analytic in each disc: Φ welds the discs to K. With P
for the part analytic inside the curves, and Q for the part analytic outside the discs,

    P w + Q w = η,        a_j = ∫ w dμ_j / m_j.

The equation is of the second kind and has one solution. Unlike the paper's nonlinear system, it
needs no start and no branch of a logarithm. The trapezoidal or Gauss sums for P and for Q each
lack a term in dw at the node itself; the two cancel, so both operators leave them out.
"""

import logging

import numpy as np

from lemniscatic.arrays import EPS, TWO_PI, Array
from lemniscatic.core.flux import Shade
from lemniscatic.core.linear import solve_linear
from lemniscatic.discrete.mesh import Corrections, Mesh
from lemniscatic.sums import AUTO, Backend
from lemniscatic.sums.base import kernel_matrix

logger = logging.getLogger("lemniscatic")

# Discs this far apart do not disturb each other, unless a row is `too_wide`.
_SPACING = 7
# In the shade, nodes whose distance on the rim rounds by more than the accuracy are worked out
# again, up to this share of the rim.
_CROWD = 1e-3


def too_wide(mesh: Mesh, measure: Array) -> Array:
    """The rows that take up too much of their disc's rim."""
    density = measure / (mesh.weights * (mesh.totals(np.abs(measure))[mesh.owner] + 1e-300))
    angle = TWO_PI * density * mesh.of_nodes(lambda part: part.weights.max() / part.widest)
    return mesh.by_row(np.maximum, angle) > 1


class InnerPart:
    """P w = w − (1/2πi) ∮ (w − w_i) dζ/(ζ − ζ_i), clockwise, less its term in dw."""

    def __init__(self, mesh: Mesh, backend: Backend, coarse: "InnerPart | None" = None) -> None:
        self.mesh, self._plan = mesh, backend.plan(mesh.nodes)
        self._near: Corrections = mesh.corrections("cauchy", coarse._near if coarse else None)
        self._of_one = self._integral(np.ones(len(mesh), complex))

    def __call__(self, w: Array, slack: float = 0) -> Array:
        return w + self._integral(w, slack) - self._of_one * w

    def _integral(self, w: Array, slack: float = 0) -> Array:
        weighted = self.mesh.dz * w
        plain = (
            self._plan.rough("cauchy", weighted, slack) if slack else self._plan.cauchy(weighted)
        )
        return (plain - self._near(w)) / (TWO_PI * 1j)

    def matrix(self) -> Array:
        """But for its diagonal."""
        matrix = kernel_matrix("cauchy", self.mesh.nodes, self.mesh.nodes)
        matrix *= self.mesh.dz / (TWO_PI * 1j)
        self._near.add_to(matrix, -1 / (TWO_PI * 1j))
        return matrix


class OuterPart:
    """Q w = (1/2πi) ∮ (w − w_i) dζ/(ζ − ζ_i) round the node's own disc, less its term in dw.

    The discs lie side by side in one plane, so that one sum serves all: a function analytic in
    one disc contributes nothing at the others.
    """

    def __init__(
        self, mesh: Mesh, flux: Array, shade: Shade | None, accuracy: float, backend: Backend
    ) -> None:
        self._mesh, mass = mesh, mesh.totals(np.abs(flux)) + 1e-300
        # A sunflower pattern, with the heaviest components where coordinates round least.
        rank = np.argsort(np.argsort(-mass, kind="stable"))[mesh.component]
        center = _SPACING * np.sqrt(rank) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * rank)
        floor, reach = EPS * (1 + np.abs(center)), np.zeros(len(center))
        if shade:
            reach[shade.panel] = np.minimum(floor[shade.panel] / accuracy, _CROWD)
            floor[shade.panel] = shade.rounding / mass[mesh.component[shade.panel]]
            if backend.name == "fmm2d":  # it skips all but coincident nodes too
                backend = AUTO
        self._share = _evened(mesh, flux / mass[mesh.owner], floor)
        turn = np.exp(-1j * TWO_PI * mesh.each("accumulate", self._share))
        self._rim, self._arcs = mesh.spread(center) + turn, self._share * turn
        self._plan = backend.plan(self._rim)
        self._near = mesh.rim_corrections(self._share, self._rim, self._arcs, reach)
        self._of_one: Array | None = None

    def __call__(self, w: Array, slack: float = 0) -> Array:
        if self._of_one is None:
            self._of_one = self._integral(np.ones(len(w), complex))
        w = w - self.means(w)[self._mesh.owner]
        return self._integral(w, slack) - self._of_one * w

    def _integral(self, w: Array, slack: float = 0) -> Array:
        weighted = self._arcs * w
        plain = (
            self._plan.rough("cauchy", weighted, slack) if slack else self._plan.cauchy(weighted)
        )
        return plain + self._near(w)

    def matrix(self) -> Array:
        """But for its diagonal."""
        matrix, owner = kernel_matrix("cauchy", self._rim, self._rim), self._mesh.owner
        matrix *= self._arcs
        matrix[owner[:, None] != owner] = 0
        self._near.add_to(matrix)
        return matrix

    def means(self, w: Array) -> Array:
        """The value at each disc's centre."""
        return self._mesh.totals(self._share * w)


def _evened(mesh: Mesh, share: Array, floor: Array) -> Array:
    """Where the measure is lost in its noise, it is evened out to keep the nodes in order."""
    least, mean = mesh.by_row(np.minimum, share / mesh.weights), mesh.by_row(np.add, share)
    lift = np.maximum(floor - np.minimum(least, 2 * least), 0)
    share = share + mesh.weights * mesh.spread(lift)
    share *= mesh.spread(np.maximum(mean, 16 * floor) / mesh.by_row(np.add, share))
    return share / mesh.totals(share)[mesh.owner]


class Welding:
    """P + Q on a two-sided mesh."""

    usual_steps = 8

    def __init__(
        self, mesh: Mesh, flux: Array, shade: Shade | None, accuracy: float, backend: Backend
    ) -> None:
        self.inner = InnerPart(mesh, backend)
        self.outer = OuterPart(mesh, flux, shade, accuracy, backend)
        self._forced = backend != AUTO

    def __call__(self, w: Array, slack: float = 0) -> Array:
        return self.inner(w, slack) + self.outer(w, slack)

    def matrix(self) -> Array:
        matrix = self.inner.matrix()
        matrix += self.outer.matrix()
        np.fill_diagonal(matrix, 0)
        np.fill_diagonal(matrix, 1 - matrix.sum(axis=1))  # a constant is its own image
        return matrix

    def precondition(self, residual: Array) -> Array:
        return residual

    def solve(self, accuracy: float) -> tuple[Array, Array, list[Array]]:
        """The centres, w at the nodes, and the residuals of the linear solve."""
        z = self.inner.mesh.nodes
        logger.info("boundary values on %d nodes", len(z))
        w, _, histories = solve_linear(self, z, z, lambda _: accuracy, self._forced)
        return self.outer.means(w), w, histories
