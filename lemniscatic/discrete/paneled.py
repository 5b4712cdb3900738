"""Components on Gauss panels, for corners and wherever the detail is local."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from scipy import sparse

from lemniscatic.arrays import EPS, Array
from lemniscatic.discrete.layer import across_correction, node_pairs
from lemniscatic.discrete.part import FLOOR, Correction, Part, Piece, Table
from lemniscatic.discrete.quadrature import Kernel, correction, recorrection
from lemniscatic.discrete.rim import RimSum
from lemniscatic.discrete.thin import ThinWalls, thin_walls
from lemniscatic.geometry import gauss
from lemniscatic.geometry.gauss import ORDER, WEIGHTS
from lemniscatic.geometry.near import near_pairs
from lemniscatic.geometry.panels import Panels

# The middle node stands for the whole panel.
_COVERAGE = np.array([1, 2, 1, 4, 1, 2, 1, 16, 1, 2, 1, 4, 1, 2, 1, 8])
# The digits that one halving gains, on a plain panel and on one that is graded towards a corner.
_PLAIN_DIGITS = 3.5
_GRADED_DIGITS = 1.3
_ENDS = gauss.interpolation(np.array([0.0, 1.0]))


def unresolved(charges: Array) -> Array:
    """The potential of what each panel's polynomial misses of the density, estimated."""
    return gauss.tail(charges / WEIGHTS) / ORDER


@dataclass(frozen=True, eq=False)
class Paneled(Part):
    """A row for each panel."""

    panels: Panels
    widest: ClassVar[float] = 0.23
    spectral: ClassVar[bool] = False

    @property
    def component(self) -> Array:
        return self.panels.component

    @property
    def kind(self) -> tuple[int, float]:
        return 0, 0.0

    @classmethod
    def joined(cls, parts: Sequence[Self], order: Array) -> Self:
        return cls(Panels.joined(part.panels for part in parts).take(order))

    @property
    def nodes(self) -> Array:
        return self.panels.nodes

    @property
    def local(self) -> tuple[Array, Array]:
        return self.panels.start, self.panels.offsets + self.panels.residue[:, None]

    @property
    def dz(self) -> Array:
        return self.panels.dz

    @property
    def stride(self) -> Array:
        return self.panels.stride

    @property
    def weights(self) -> Array:
        return WEIGHTS

    @property
    def coverage(self) -> Array:
        return _COVERAGE

    def log_correction(self, known: Mapping[Part, Correction | None]) -> Correction:
        for part, matrix in known.items():
            if isinstance(part, Paneled):
                return recorrection(self.panels, node_pairs(self.panels), part.panels, matrix)
        return correction("log", self.panels, node_pairs(self.panels), self.nodes.ravel())

    def cauchy_correction(self) -> Correction:
        near = correction("cauchy", self.panels, node_pairs(self.panels), self.nodes.ravel())
        block = (gauss.DIFFERENTIATE * WEIGHTS).T
        return near - sparse.kron(sparse.diags_array(1.0 * self.panels.direction), block, "csr")

    def across_correction(self) -> Correction | None:
        if not self.slit.any():
            return None
        spread = sparse.eye_array(self.nodes.size, format="csr")[:, np.repeat(self.slit, ORDER)]
        return spread @ across_correction(self.panels)

    def correction_at(self, kernel: Kernel, others: Array) -> sparse.csr_array | None:
        pairs = near_pairs(self.panels, others)
        return correction(kernel, self.panels, pairs, others) if len(pairs.target) else None

    def rim_sum(self, share: Array, accuracy: float) -> Callable[[Array], Array]:
        backwards = replace(self.panels, direction=-self.panels.direction)
        return RimSum(self.panels.within(share), backwards.within(share), self.component, accuracy)

    def thin_walls(self) -> ThinWalls | None:
        return thin_walls(self.panels)

    def increments(self, values: Array) -> Array:
        return gauss.differentiate(values) * (self.panels.direction[:, None] * WEIGHTS)

    @property
    def slit(self) -> Array:
        return self.panels.slit

    def two_sided(self) -> tuple[Self, Array]:
        if not self.slit.any():
            return self, np.arange(len(self.panels))
        panels, source, _ = self.panels.two_sided()
        return type(self)(panels), source

    def flux(self, charges: Array, across: Array) -> Array:
        _, source, side = self.panels.two_sided()
        return charges[source] / (1 + self.slit[source, None]) - side[:, None] * across[source]

    @property
    def blur(self) -> Array:
        return self.panels.blur

    def tail(self, values: Array) -> Array:
        """The last Legendre coefficients, or the jumps to the neighbours if those are larger."""
        ends = self.ends(values)
        ends = np.where(self.panels.direction[:, None] > 0, ends, ends[:, ::-1])
        after = np.abs(ends[:, 1] - ends[self.panels.following, 0])
        # Two panels share a jump. At a vertex one may have all of it, and both may err alike too.
        corner, forward = self.panels.corner, self.panels.direction > 0
        at_vertex = corner & ~forward | (corner & forward)[self.panels.following]
        after *= np.where(at_vertex, 1.5, 0.5)
        before = after[np.argsort(self.panels.following)]
        # A fifth of the coefficients is what the polynomial typically misses between its nodes.
        return np.maximum(gauss.tail(values) / 5, np.maximum(before, after))

    def ends(self, values: Array) -> Array:
        return values[:, :1] + (values - values[:, :1]) @ _ENDS

    def nearby(self, values: Array) -> Array:
        at_vertex = self.panels.corner * np.abs(values @ _ENDS[:, 0])  # beyond the first node
        return np.repeat(np.maximum(np.abs(values).max(axis=1), at_vertex), ORDER)

    def missing(self, charges: Array) -> Array:
        return unresolved(charges)

    def noise(self, charges: Array) -> Array:
        panels, length = self.panels, np.abs(self.panels.chord)
        # Nodes are placed only to rounding, which shifts the potential by that times the field.
        whole = np.bincount(panels.component, length)[panels.component]
        rounding = EPS * np.minimum(np.abs(panels.start), whole)
        noise = 4 * rounding * np.abs(charges.sum(axis=1)) / length
        # Coefficients that have levelled off near rounding are noise too.
        density = charges / WEIGHTS
        level = np.abs(density @ gauss.TO_LEGENDRE[:, 8:12]).max(axis=1) <= 4 * gauss.tail(density)
        noise = np.maximum(noise, 100 * FLOOR * level)
        return np.where(length > 1e3 * EPS * np.minimum(whole, 1), noise, np.inf)

    def mean_error(self, charges: Array, residual: Array, tails: Array) -> Array:
        return np.full(len(tails), np.inf)

    def finer(self, values: Array, *, measure: bool = False) -> tuple[Self, Array]:
        return self, values  # their integrals are exact for the polynomials, whose tails tell

    def refined(
        self, charges: Array, excess: Array, goal: Array, spare: Callable[[], Panels]
    ) -> Iterator[Piece]:
        """Halve each panel as often as its excess suggests; a graded one towards its corner."""
        panels, digits = self.panels, np.log10(np.maximum(excess, 1))
        graded = np.clip(digits // _GRADED_DIGITS, 1, 4)
        times = (excess > 1) * np.where(panels.power == 1, 1 + (digits > _PLAIN_DIGITS), graded)
        origin = np.arange(len(panels))
        while (chosen := times > 0).any():
            (parent, half), plain = panels.halves(chosen), panels.power == 1
            panels, charges = panels.split(chosen), panels.carry(chosen, charges, measure=True)
            times, origin = (times[parent] - 1) * ((half == 1) | plain[parent]), origin[parent]
        yield Piece(Paneled(panels), charges, origin)

    def tabulated(self, charges: Array, values: Array | None, spare: Callable[[], Panels]) -> Table:
        return Table(self.panels, charges, values)
