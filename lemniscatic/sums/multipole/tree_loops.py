"""The inner loops that build a large tree."""

import numpy as np
from numpy.typing import NDArray

from lemniscatic.sums.multipole.jit import jit


@jit()
def split_level(
    x: NDArray,
    y: NDArray,
    order: NDArray,
    centers: NDArray,
    radii: NDArray,
    size: int,
    halve: bool,
    start: int,
    stop: int,
) -> None:
    """Find the discs of a level's boxes, which hold `size` points each, and halve the boxes."""
    first_box = x.size // size
    for box in range(start, stop):
        part = slice(box * size, (box + 1) * size)
        (left, right), (bottom, top) = _extent(x[part]), _extent(y[part])
        center = complex((left + right) / 2, (bottom + top) / 2)
        centers[first_box + box] = center
        radii[first_box + box] = _radius(x[part], y[part], center)
        if halve:
            key, other = (x, y) if right - left >= top - bottom else (y, x)
            _select_median(key[part], other[part], order[part])


@jit("nnan", "nsz")
def _extent(x: NDArray) -> tuple[float, float]:
    low = high = x[0]
    for i in range(x.size):
        low = x[i] if x[i] < low else low
        high = x[i] if x[i] > high else high
    return low, high


@jit("nnan", "nsz")
def _radius(x: NDArray, y: NDArray, center: complex) -> float:
    largest = 1e-300  # a square below this may have underflowed
    for i in range(x.size):
        square = (x[i] - center.real) ** 2 + (y[i] - center.imag) ** 2
        largest = square if square > largest else largest
    return np.sqrt(largest)


@jit()
def _select_median(key: NDArray, other: NDArray, order: NDArray) -> None:
    """Quickselect: bring the lower half of the keys to the front, and carry the rest along."""
    low, middle, high = 0, key.size // 2, key.size
    state = 1
    while low < middle < high:
        # Pivots are medians of three, drawn by a fixed generator so that no pattern is slow.
        state = state * 48271 % 2147483647
        count = high - low
        a = key[low + state % count]
        b = key[low + (state + count // 3) % count]
        c = key[low + (state + 2 * count // 3) % count]
        pivot = max(min(a, b), min(max(a, b), c))
        cut = _partition(key, other, order, low, high, pivot)
        if cut == low:
            # The pivot is the least key: split off all that equal it.
            low = _partition(key, other, order, low, high, np.nextafter(pivot, np.inf))
        elif cut <= middle:
            low = cut
        else:
            high = cut


@jit()
def _partition(
    key: NDArray, other: NDArray, order: NDArray, low: int, high: int, pivot: float
) -> int:
    """Bring the keys below the pivot to the front, without a branch; return where they end."""
    below = np.uint64(low)  # unsigned indices need no test for counting from the end
    for i in range(np.uint64(low), np.uint64(high)):
        value = key[i]
        key[i], key[below] = key[below], value
        other[i], other[below] = other[below], other[i]
        order[i], order[below] = order[below], order[i]
        below += np.uint64(value < pivot)
    return int(np.int64(below))
