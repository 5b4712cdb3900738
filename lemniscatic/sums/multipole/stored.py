"""The multipole method as batches of small stored matrices, in NumPy alone.

Coefficients have a column for each box. Seen as real numbers, the columns of all pairs then pass
through a translation's real matrix in one product.
"""

import numpy as np
from numpy.typing import NDArray

from lemniscatic.sums.base import VALUE_TYPE, Kernel, Points, kernel_matrix
from lemniscatic.sums.multipole.interactions import Interactions, Translation, first_of_each
from lemniscatic.sums.multipole.tree import Indices, Tree
from lemniscatic.sums.tuning import DIRECT_BLOCK_PAIRS, TERMS


def stored_entries(interactions: Interactions) -> int:
    """About how many numbers a StoredEngine keeps for one kernel."""
    sources, targets = interactions.sources.points, interactions.targets.points
    near = interactions.near.target.size * sources.shape[1] * targets.shape[1]
    return near + TERMS * (sources.size + targets.size + 2 * interactions.far.target.size)


class StoredEngine:
    """Builds the operators that depend on the kernel when that kernel is first used."""

    def __init__(self, interactions: Interactions) -> None:
        self._interactions = interactions
        sources, targets = interactions.sources, interactions.targets
        self._source_powers = _leaf_powers(sources)
        self._target_powers = self._source_powers if targets is sources else _leaf_powers(targets)
        self._upward = [_StoredTranslation(shift) for shift in interactions.upward()]
        self._downward = [_StoredTranslation(shift) for shift in interactions.downward()]
        self._near_starts = first_of_each(interactions.near.target)
        self._operators: dict[Kernel, tuple[_StoredTranslation, NDArray]] = {}

    def apply(self, kernel: Kernel, charges: NDArray) -> NDArray:
        interactions = self._interactions
        if kernel not in self._operators:
            across = _StoredTranslation(interactions.across(kernel))
            self._operators[kernel] = across, _near_blocks(kernel, interactions)
        across, blocks = self._operators[kernel]
        sources, targets, near = interactions.sources, interactions.targets, interactions.near

        moments = np.zeros((TERMS, 2 * sources.leaves), np.complex128)
        moments[:, sources.leaves :] = (self._source_powers @ charges[:, :, None])[:, :, 0].T
        for shift in self._upward:
            shift.add(moments, moments)
        local = np.zeros((TERMS, 2 * targets.leaves), np.complex128)
        across.add(moments, local)
        for shift in self._downward:
            shift.add(local, local)
        sums: NDArray = (local[:, targets.leaves :].T.copy()[:, None, :] @ self._target_powers)[
            :, 0, :
        ]
        if kernel == "log":
            sums = sums.real.copy()

        direct = (blocks @ charges[near.source, :, None])[:, :, 0]
        sums[near.target[self._near_starts]] += np.add.reduceat(direct, self._near_starts)
        return sums


class _StoredTranslation:
    def __init__(self, translation: Translation) -> None:
        self._translation = translation
        self._before = _powers(translation.before)
        self._after = _powers(translation.after, first=translation.scale)
        self._starts = first_of_each(translation.target)
        self._targets = _as_slice(translation.target[self._starts])
        self._in_pairs = np.array_equal(self._starts, np.arange(0, translation.target.size, 2))
        self._in_pairs &= translation.target.size % 2 == 0
        self._has_monopole = translation.monopole.any()

    def add(self, origin: Points, destination: Points) -> None:
        translation = self._translation
        x = origin.take(translation.source, axis=1)
        x *= self._before
        y = (translation.matrix @ x.view(np.float64)).view(np.complex128)
        y *= self._after
        if self._has_monopole:
            y[0] += translation.monopole * x[0]
        if self._in_pairs:
            y = y[:, ::2] + y[:, 1::2]
        elif self._starts.size < translation.target.size:
            y = np.add.reduceat(y, self._starts, axis=1)
        destination[:, self._targets] += y


def _as_slice(index: Indices) -> Indices | slice:
    """Rising indices as a slice, which is faster, if they have no gaps."""
    gapless = index.size and index[-1] - index[0] == index.size - 1
    return slice(index[0], index[-1] + 1) if gapless else index


def _powers(base: Points, first: Points | float = 1.0) -> Points:
    """first · base^k for k < TERMS, along a new leading axis."""
    powers = np.empty((TERMS, *base.shape), np.complex128)
    powers[0] = first
    known = 1
    while known < TERMS:
        count = min(known, TERMS - known)
        np.multiply(powers[:count], base, out=powers[known : known + count])
        known += count
        if known < TERMS:
            base = base * base
    return powers


def _leaf_powers(tree: Tree) -> Points:
    """u^k at the points of each leaf, of shape (leaves, TERMS, points)."""
    u: NDArray = (tree.points - tree.centers[tree.leaves :, None]) / tree.radii[tree.leaves :, None]
    return _powers(u).transpose(1, 0, 2)


def _near_blocks(kernel: Kernel, interactions: Interactions) -> NDArray:
    sources, targets = interactions.sources.points, interactions.targets.points
    near = interactions.near
    shape = (targets.shape[1], sources.shape[1])
    blocks: NDArray = np.empty((near.target.size, *shape), VALUE_TYPE[kernel])
    step = max(1, DIRECT_BLOCK_PAIRS // (shape[0] * shape[1]))
    for start in range(0, len(blocks), step):
        part = slice(start, start + step)
        blocks[part] = kernel_matrix(kernel, targets[near.target[part]], sources[near.source[part]])
    return blocks
