"""What a discretisation must provide. The equations see nothing else of it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import ClassVar, NamedTuple, Protocol, Self, TypeAlias

import numpy as np
from scipy import sparse

from lemniscatic.arrays import EPS, Array
from lemniscatic.discrete.quadrature import Kernel
from lemniscatic.discrete.thin import ThinWalls
from lemniscatic.geometry.panels import Panels

# Rounding leaves about this much in a potential.
FLOOR = 8 * EPS


class Rule(Protocol):
    """A matrix that is not stored."""

    def __matmul__(self, x: Array, /) -> Array: ...

    def add_to(self, dense: Array, /) -> None: ...


Correction: TypeAlias = Rule | sparse.csr_array


class Piece(NamedTuple):
    """Refined rows, a measure on them, and the row that each came from."""

    part: Part
    charges: Array
    parent: Array


class Table(NamedTuple):
    """A solution on panels: the measure, and Φ at the two-sided nodes if it is known."""

    panels: Panels
    charges: Array
    values: Array | None


class Part(ABC):
    """Rows of equally many nodes. A row is refined as a whole: a panel, or a whole component.

    Arrays of nodes have the shape (rows, nodes), and `charges` are the nodes' shares of a measure.
    A correction is a matrix to add to a plain sum over this part's nodes.
    """

    widest: ClassVar[float]  # the largest angle of a disc's rim that one node can stand for
    spectral: ClassVar[bool]  # its rules act on Fourier modes, so they are symmetric and commute

    @property
    @abstractmethod
    def component(self) -> Array:
        """The component of each row."""

    @property
    @abstractmethod
    def kind(self) -> tuple[int, float]:
        """Equal for parts that can be joined, and least for panels."""

    @classmethod
    @abstractmethod
    def joined(cls, parts: Sequence[Self], order: Array) -> Self:
        """The rows of all these parts, in that order."""

    # Nodes and weights

    @property
    @abstractmethod
    def nodes(self) -> Array: ...

    @property
    @abstractmethod
    def local(self) -> tuple[Array, Array]:
        """An anchor for each row, and the nodes as offsets from it, which round less."""

    @property
    @abstractmethod
    def dz(self) -> Array:
        """Quadrature weights for ∮ · dζ."""

    @property
    def stride(self) -> Array:
        """The same weights, but right at each node even where that costs their sum a little."""
        return self.dz

    @property
    @abstractmethod
    def weights(self) -> Array:
        """The weights of one row's rule in its own parameter; they sum to 1."""

    @property
    @abstractmethod
    def coverage(self) -> Array:
        """How many node spacings each node of a row stands for, when taken coarse to fine."""

    # Singular integrals and calculus

    @abstractmethod
    def log_correction(self, known: Mapping[Part, Correction | None]) -> Correction:
        """What ∫ log|z − ζ| dμ has beyond the plain sum over the charges. The `known` corrections,
        from before a refinement, may save work."""

    @abstractmethod
    def cauchy_correction(self) -> Correction | None:
        """What ∮ f dζ/(ζ − z), from K, has beyond the plain sum and `increments(f)`; but for a
        multiple of f(z)."""

    @abstractmethod
    def across_correction(self) -> Correction | None:
        """What Im(G′ dζ), as the mean over both sides, has beyond the plain sum, on slits."""

    def correction_at(self, kernel: Kernel, others: Array) -> sparse.csr_array | None:
        """The correction at other parts' nodes, if the plain sum can fail there."""
        return None

    @abstractmethod
    def rim_sum(self, share: Array, accuracy: float) -> Callable[[Array], Array]:
        """q ↦ Σ q_j cot π(θ_j − θ_i) over each component, where θ accumulates the nodes' `share` of
        its measure. q is real, and has a third axis for several at once."""

    def thin_walls(self) -> ThinWalls | None:
        """The walls that lie back to back, if this rule can take such."""
        return None

    @abstractmethod
    def increments(self, values: Array) -> Array:
        """Quadrature weights for ∮ · d(values)."""

    @property
    @abstractmethod
    def slit(self) -> Array:
        """Which rows K touches on both sides."""

    @abstractmethod
    def two_sided(self) -> tuple[Self, Array]:
        """The rows along the walk round each component, and the source of each."""

    @abstractmethod
    def flux(self, charges: Array, across: Array) -> Array:
        """The measure on the two-sided rows, given the mean of Im(G′ dζ)/2π on slits."""

    # Errors and refinement

    @property
    def blur(self) -> Array:
        """How far each row may lie from the curve as it was given."""
        return np.zeros(len(self.component))

    @abstractmethod
    def tail(self, values: Array) -> Array:
        """What each row's interpolant misses of the values, estimated."""

    def ends(self, values: Array) -> Array:
        """Each row's interpolant at its two ends; at two of its nodes if it has no ends."""
        return values[:, :2]

    @abstractmethod
    def nearby(self, values: Array) -> Array:
        """The largest size of the values within about a panel's worth of nodes of each node."""

    @abstractmethod
    def missing(self, charges: Array) -> Array:
        """The potential of what each row's interpolant misses of the density, estimated."""

    @abstractmethod
    def noise(self, charges: Array) -> Array:
        """The error in the potential that refining each row would not remove."""

    @abstractmethod
    def mean_error(self, charges: Array, residual: Array, tails: Array) -> Array:
        """Each row's error in log τ for each unit of its measure, or ∞ if the rule knows no better
        bound than the error in the potential."""

    def offsetting(self, residual: Array) -> Array:
        """Charges with no total whose potential nearly cancels a rough residual; or none."""
        return np.zeros(residual.shape)

    @abstractmethod
    def finer(self, values: Array, *, measure: bool = False) -> tuple[Self, Array]:
        """The same rows with nodes on which a residual shows any error that their tails miss."""

    @abstractmethod
    def refined(
        self, charges: Array, excess: Array, goal: Array, spare: Callable[[], Panels]
    ) -> Iterator[Piece]:
        """Rows that should make the errors `excess` times smaller, and so reach the relative error
        `goal`. A component that is better served by panels takes them from `spare`."""

    @abstractmethod
    def tabulated(self, charges: Array, values: Array | None, spare: Callable[[], Panels]) -> Table:
        """The same solution on panels."""
