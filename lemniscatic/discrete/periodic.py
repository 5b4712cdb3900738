"""Smooth closed curves on n equispaced nodes: the trapezoidal rule, and Kress's for logarithms."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import ClassVar, Self

import numpy as np
from numpy import fft

from lemniscatic.arrays import EPS, TWO_PI, Array
from lemniscatic.discrete.paneled import Paneled, unresolved
from lemniscatic.discrete.part import FLOOR, Correction, Part, Piece, Table
from lemniscatic.discrete.rim import RimSum, cotangent
from lemniscatic.geometry import fourier, gauss
from lemniscatic.geometry.gauss import NODES, ORDER, WEIGHTS
from lemniscatic.geometry.panels import Panels

# Equispaced nodes come in these counts: 32, 40, 48, 56, 64, 80, …, 1024.
SIZES = np.append(np.outer(2 ** np.arange(3, 8), [4, 5, 6, 7]), 1024)
# A need for more nodes than this, and twice as many as before, is local. Panels suit it better.
_LOCAL = 448
# Errors fall geometrically in n, but a little more slowly than the first terms suggest.
_CAUTION = 1.05
# A panel across this few node spacings holds all that the nodes can tell, unless it is so wide in
# θ that it does not resolve the lowest modes to rounding.
_FEWEST_SPACINGS = 4
_NARROW_PANEL = 0.2
# Up to these many nodes, a rule and the sum round a rim are quicker as matrices.
_MAX_DENSE_RULE = 96
_MAX_DENSE_RIM = 224


def size_for(nodes: Array) -> Array:
    """The count to take where about so many nodes seem to be needed, or 0 if there is none."""
    return np.append(SIZES, 0)[np.searchsorted(SIZES, (_CAUTION * nodes).round())]


@dataclass(frozen=True, eq=False)
class Blocks:
    """The same linear `rule` on each row of nodes, plus a diagonal."""

    rule: Callable[[Array], Array]
    diagonal: Array

    def __matmul__(self, x: Array) -> Array:
        rows, n = x.reshape(self.diagonal.shape), self.diagonal.shape[1]
        ruled = rows @ _as_matrix(self.rule, n).T if n <= _MAX_DENSE_RULE else self.rule(rows)
        return (ruled + self.diagonal * rows).ravel()

    def add_to(self, dense: Array) -> None:
        count, n = self.diagonal.shape
        block = (_as_matrix if n <= _LOCAL else _as_matrix.__wrapped__)(self.rule, n)
        for start in range(0, count * n, n):
            dense[start : start + n, start : start + n] += block
        np.einsum("ii->i", dense)[:] += self.diagonal.ravel()


@lru_cache(32)
def _as_matrix(rule: Callable[[Array], Array], n: int) -> Array:
    return rule(np.eye(n)).T.copy()


def kress(charges: Array) -> Array:
    """∫ log|2 sin((θ − t)/2)| dμ(t) at the nodes, less the plain sum."""
    return fft.irfft(fft.rfft(charges) * _kress_symbol(charges.shape[-1]))


@lru_cache(64)
def _kress_symbol(n: int) -> Array:
    apart = np.arange(1, n)
    plain = np.append(0, np.log(2 * np.sin(np.pi / n * np.minimum(apart, n - apart))))
    return np.append(0, -n / (2 * np.arange(1, n // 2 + 1))) - fft.rfft(plain).real


@lru_cache(64)
def _highest_modes(n: int) -> Array:
    j = np.arange(n)[:, None]
    return (-1.0) ** j * np.exp(1j * TWO_PI / n * j * [-1, 0, 1]) / n


@dataclass(frozen=True, eq=False)
class Periodic(Part):
    """A row for each component, with nodes at θ = 2π(j + phase)/n on its Fourier series."""

    owner: Array
    origin: Array
    modes: Array
    sense: Array  # θ = sense·t, for the curve's own t
    n: int
    phase: ClassVar[float] = 0.0
    widest: ClassVar[float] = 0.6
    spectral: ClassVar[bool] = True

    @property
    def component(self) -> Array:
        return self.owner

    @property
    def kind(self) -> tuple[int, float]:
        return self.n, self.phase

    @classmethod
    def joined(cls, parts: Sequence[Self], order: Array) -> Self:
        degree = max(part.modes.shape[1] for part in parts) // 2
        rows = ((p.owner, p.origin, fourier.resized(p.modes, degree), p.sense) for p in parts)
        owner, origin, modes, sense = (np.concatenate(x)[order] for x in zip(*rows, strict=True))
        return cls(owner, origin, modes, sense, parts[0].n)

    def take(self, rows: Array | slice, n: int) -> Self:
        fields = self.owner[rows], self.origin[rows], self.modes[rows], self.sense[rows]
        return type(self)(*fields, n)

    @cached_property
    def _shape(self) -> Array:
        """The offsets from the origin, and their first two derivatives times 1/n and 1/n²."""
        step = 1j * TWO_PI / self.n * fourier.frequencies(self.modes)
        series = self.modes * (step ** np.arange(3)[:, None])[:, None]
        return fourier.at_nodes(series, self.n, self.phase)

    @cached_property
    def nodes(self) -> Array:
        return self.origin[:, None] + self._shape[0]

    @property
    def local(self) -> tuple[Array, Array]:
        return self.origin, self._shape[0]

    @property
    def dz(self) -> Array:
        return self._shape[1]

    @property
    def weights(self) -> Array:
        return np.full(self.n, 1 / self.n)

    @property
    def coverage(self) -> Array:
        index = np.arange(self.n)
        return np.where(index, index & -index, self.n)

    def log_correction(self, known: Mapping[Part, Correction | None]) -> Correction:
        return Blocks(kress, np.log(np.abs(self.dz) * (self.n / TWO_PI)))

    def cauchy_correction(self) -> Correction | None:
        return None

    def across_correction(self) -> Correction | None:
        return None

    def rim_sum(self, share: Array, accuracy: float) -> Callable[[Array], Array]:
        theta = self._accumulated(share)
        if self.n <= _MAX_DENSE_RIM:
            return partial(np.matmul, cotangent(theta[:, None] - theta[:, :, None]))
        # The last node is repeated, with no charge, to fill a run.
        padding, count = ((0, 0), (0, -self.n % ORDER)), len(theta)
        runs = np.pad(theta, padding, "edge").reshape(count, -1, ORDER)
        ends = np.append(runs[:, 1:, :1], runs[:, :1, :1] + 1, axis=1)
        since, until = (x.reshape(-1, ORDER) for x in (runs - runs[:, :, :1], ends - runs))
        by_runs = RimSum(since, until, np.repeat(np.arange(count), runs.shape[1]), accuracy)

        def rim_sum(q: Array) -> Array:
            padded = np.pad(q, (*padding, (0, 0)))
            sums = by_runs(padded.reshape(-1, ORDER, q.shape[2]))
            return sums.reshape(padded.shape)[:, : self.n]

        return rim_sum

    def _series(self, values: Array) -> Array:
        return fourier.interpolate(values, self.phase)

    def _density(self, charges: Array) -> Array:
        """The series of the measure's density, whose mean is the measure of the component."""
        return self._series(charges * self.n)

    def increments(self, values: Array) -> Array:
        modes = self._series(values - values[:, :1])
        step = 1j * TWO_PI / self.n * fourier.frequencies(modes)
        return fourier.at_nodes(modes * step, self.n, self.phase)

    def _accumulated(self, charges: Array) -> Array:
        modes = self._series(charges * self.n)  # no `_density`: the sides of a slit differ here
        k = fourier.frequencies(modes)
        waves = fourier.at_nodes(
            modes * (k != 0) / (1j * TWO_PI * (k + (k == 0))), self.n, self.phase
        )
        return charges.mean(axis=1, keepdims=True) * np.arange(self.n) + waves.real

    @property
    def slit(self) -> Array:
        return np.zeros(len(self.owner), bool)

    def two_sided(self) -> tuple[Self, Array]:
        return self, np.arange(len(self.owner))

    def flux(self, charges: Array, across: Array) -> Array:
        return charges - across

    @property
    def blur(self) -> Array:
        """A given n may be too few to see a ripple, and so may the `finer` nodes."""
        if self.modes.shape[1] // 2 <= self.n:
            return super().blur
        return np.abs(self.modes) @ (np.abs(fourier.frequencies(self.modes)) > self.n)

    def tail(self, values: Array) -> Array:
        """The highest modes. The residual on `finer` nodes sees any that symmetry hides from it."""
        return 2 * np.abs((values - values[:, :1]) @ _highest_modes(self.n)).max(axis=1)

    def nearby(self, values: Array) -> Array:
        values = np.abs(values)
        for reach in (1, 3, 4):  # a window of 17 nodes
            wrapped = np.concatenate([values[:, -reach:], values, values[:, :reach]], axis=1)
            values = np.maximum(values, np.maximum(wrapped[:, : self.n], wrapped[:, -self.n :]))
        return values

    def missing(self, charges: Array) -> Array:
        return self.tail(charges)  # a mode k of the density gives 1/k of itself in the potential

    def noise(self, charges: Array) -> Array:
        # Nodes are placed only to rounding, which shifts the potential by that times the field.
        return FLOOR + 2 * EPS * np.abs(self.nodes * charges / self.dz).max(axis=1)

    def mean_error(self, charges: Array, residual: Array, tails: Array) -> Array:
        """To first order only the residual's mean under μ counts. The rest has modes near n/2, and
        its energy is n times its mean square; with the finer n, and doubled, that is ample."""
        energy = 2 * np.vecdot(residual, residual) + self.n * tails**2
        energy += np.abs(np.vecdot(charges, residual))
        return energy / (np.abs(charges).sum(axis=1) + 1e-300)

    def offsetting(self, residual: Array) -> Array:
        # On a slit the two sides act together, and half as much does it.
        modes = self._density(residual / self.n) * (2 - self.slit[:, None]) / self.n
        return fourier.at_nodes(modes * np.abs(fourier.frequencies(modes)), self.n, self.phase).real

    @cached_property
    def _finer(self) -> Self:
        return self.take(slice(None), 2 * -(-3 * self.n // 4))

    def finer(self, values: Array, *, measure: bool = False) -> tuple[Self, Array]:
        return self._finer, self._resampled(values, self._finer.n, measure)

    def _resampled(self, values: Array, n: int, measure: bool) -> Array:
        if measure:
            return fourier.at_nodes(self._density(values), n, self.phase).real / n
        level = values[:, :1]  # taken out, so that rounding follows the variation
        return level + fourier.at_nodes(self._series(values - level), n, self.phase)

    def refined(
        self, charges: Array, excess: Array, goal: Array, spare: Callable[[], Panels]
    ) -> Iterator[Piece]:
        goal = (goal * self.n**0.5).clip(max=0.01)  # errors fall like ρ^n/√n
        wanted = self.n * np.log(goal) / np.log((goal * excess).clip(goal, 0.1))
        # While the error is large, that extrapolation says too much.
        wanted = np.minimum(wanted, max(4 * self.n, 160) / _CAUTION)
        sizes = size_for(wanted)
        sizes = np.where(excess > 1, sizes * (sizes <= max(_LOCAL, 2 * self.n)), self.n)
        for n in set(sizes.tolist()):
            rows = np.flatnonzero(sizes == n)
            if n:
                yield Piece(self.take(rows, n), self._resampled(charges[rows], n, True), rows)
            else:
                table = self.take(rows, self.n).tabulated(charges[rows], None, spare)
                parent = rows[np.searchsorted(self.owner[rows], table.panels.component)]
                yield Piece(Paneled(table.panels), table.charges, parent)

    def tabulated(self, charges: Array, values: Array | None, spare: Callable[[], Panels]) -> Table:
        panels = spare()
        panels = panels.take(np.isin(panels.component, self.owner))
        density = self._density(charges)
        density = _trimmed(density, np.abs(fourier.frequencies(density)) + 1)
        image = None if values is None else _trimmed(self._series(values), 1)
        # Nothing is gained by resolving the series far beyond their own tails.
        goal = np.maximum(self.missing(charges) / 30, FLOOR)
        while True:
            row = np.searchsorted(self.owner, panels.component)
            theta, width = self._angles(panels, row)
            found = fourier.at_angles(density, row, theta).real * width
            coarse, w = unresolved(found) > goal[row], None
            if values is not None and image is not None:
                _, source, side = panels.two_sided()
                w = fourier.at_angles(image, row[source], theta[source] * side[:, None])
                allowed = np.maximum(self.tail(values) / 10, 4 * FLOOR)
                coarse[source[gauss.tail(w) > allowed[row[source]]]] = True
            coarse &= np.ptp(theta, axis=1) > min(_FEWEST_SPACINGS * TWO_PI / self.n, _NARROW_PANEL)
            if not coarse.any():
                return Table(panels, found, w)
            panels = panels.split(coarse)

    def _angles(self, panels: Panels, row: Array) -> tuple[Array, Array]:
        """θ at the nodes of the panels, and their weights as shares of the component."""
        t = panels.span[:, :1] + np.diff(panels.span) * panels.xi
        return self.sense[row, None] * t, parameter_weights(panels) / TWO_PI


def parameter_weights(panels: Panels) -> Array:
    """Quadrature weights for ∫ · dt."""
    return np.abs(np.diff(panels.span)) * panels.power[:, None] * panels.xi * (WEIGHTS / NODES)


def _trimmed(modes: Array, damping: Array | int) -> Array:
    """Without the high modes that are only rounding, once divided by `damping`."""
    felt = fourier.envelope(modes / damping).max(axis=0) > EPS / 8
    return fourier.resized(modes, max(int(felt.sum()) - 1, 1))
