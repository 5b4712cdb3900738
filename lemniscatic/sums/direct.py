"""The sums as they are written, pair by pair, in NumPy."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lemniscatic.sums import tuning
from lemniscatic.sums.base import VALUE_TYPE, Kernel, Plan, Points, kernel_matrix


class DirectPlan(Plan):
    """Keeps a small matrix, and recomputes a large one block by block."""

    backend = "direct"

    def __init__(self, sources: Points, targets: Points) -> None:
        super().__init__(sources, targets)
        self._matrices: dict[Kernel, NDArray] = {}

    def _sum(self, kernel: Kernel, densities: NDArray) -> NDArray:
        if self.sources.size * self.targets.size <= tuning.DIRECT_STORED_PAIRS:
            return densities @ self._matrix(kernel).T
        sums = np.empty((len(densities), self.targets.size), densities.dtype)
        for rows, block in self._blocks(kernel):
            sums[:, rows] = densities @ block.T
        return sums

    def _matrix(self, kernel: Kernel) -> NDArray:
        if kernel not in self._matrices:
            matrix: NDArray = np.empty((self.targets.size, self.sources.size), VALUE_TYPE[kernel])
            for rows, block in self._blocks(kernel):
                matrix[rows] = block
            self._matrices[kernel] = matrix
        return self._matrices[kernel]

    def _blocks(self, kernel: Kernel) -> Iterator[tuple[slice, NDArray]]:
        height = max(1, tuning.DIRECT_BLOCK_PAIRS // self.sources.size)
        for start in range(0, self.targets.size, height):
            rows = slice(start, start + height)
            yield rows, kernel_matrix(kernel, self.targets[rows], self.sources)
