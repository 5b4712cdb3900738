"""A balanced binary tree of points, with a disc round each box.

Boxes are numbered as in a heap: the root is 1, and the children of b are 2b and 2b + 1. Splits at
the median keep the depth at log N however the points are graded, and make all leaves one size.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lemniscatic.sums.base import Points

Indices = NDArray[np.intp]
Bisect = Callable[[Points, int], tuple[Indices, Points, NDArray[np.float64]]]


class Tree:
    """`points` has a row for each leaf. A few points are repeated, without charge, to fill it."""

    def __init__(self, points: Points, leaf_size: int, split: Bisect) -> None:
        count = points.size
        self.depth = ((count - 1) // leaf_size).bit_length()
        self.leaves = 2**self.depth
        repeats = np.linspace(0, count - 1, -count % self.leaves, dtype=np.intp)
        padded = np.concatenate([points, points[repeats]])
        order, self.centers, self.radii = split(padded, self.depth)
        self.points = padded[order].reshape(self.leaves, -1)
        slots = np.empty_like(order)
        slots[order] = np.arange(order.size)
        self._slots = slots[:count]
        self._separate_centers()

    def spread(self, density: NDArray) -> NDArray:
        """A density in the caller's order, arranged like `points`."""
        charges = np.zeros(self.points.size, density.dtype)
        charges[self._slots] = density
        return charges.reshape(self.points.shape)

    def collect(self, values: NDArray) -> NDArray:
        """Values arranged like `points`, in the caller's order."""
        return values.ravel().take(self._slots)

    def _separate_centers(self) -> None:
        """Shifts divide by radii and by the offset of a child from its parent: keep both from 0.

        A radius of 64 units in the last place leaves room to move a centre by 1/32 of it.
        """
        centers, radii = self.centers, self.radii
        np.maximum(radii, 64 * np.finfo(float).eps * np.abs(centers) + 1e-280, out=radii)
        for level in range(1, self.depth + 1):
            boxes = boxes_on(level)
            boxes = boxes[np.abs(centers[boxes] - centers[boxes // 2]) < radii[boxes // 2] / 1024]
            moved = centers[boxes // 2] + radii[boxes // 2] / 32
            radii[boxes] += np.abs(moved - centers[boxes])
            centers[boxes] = moved


def boxes_on(level: int) -> Indices:
    return np.arange(2**level, 2 ** (level + 1))


def bisect(points: Points, depth: int) -> tuple[Indices, Points, NDArray[np.float64]]:
    """Halve each box across its longer side: the order of the points, the centres and the radii."""
    order = np.arange(points.size)
    centers = np.zeros(2 ** (depth + 1), np.complex128)
    radii = np.zeros(centers.size)
    for level in range(depth + 1):
        boxes = slice(2**level, 2 ** (level + 1))
        z = points[order].reshape(2**level, -1)
        x, y = z.real.copy(), z.imag.copy()
        left, right, bottom, top = x.min(axis=1), x.max(axis=1), y.min(axis=1), y.max(axis=1)
        centers[boxes] = (left + right) / 2 + 1j * ((bottom + top) / 2)
        radii[boxes] = np.abs(z - centers[boxes, None]).max(axis=1)
        if level < depth:
            key = np.where((right - left >= top - bottom)[:, None], x, y)
            halves = np.argpartition(key, key.shape[1] // 2, axis=1)
            order = order[(halves + np.arange(0, points.size, key.shape[1])[:, None]).ravel()]
    return order, centers, radii
