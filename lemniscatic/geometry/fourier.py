"""Trigonometric polynomials Σ c_k e^(ikθ), as rows of coefficients for k = −K … K.

Their n nodes are θ = 2π(j + phase)/n.
"""

from functools import lru_cache

import numpy as np
from scipy import fft

from lemniscatic.arrays import TWO_PI, Array


def frequencies(modes: Array) -> Array:
    return np.arange(modes.shape[-1]) - modes.shape[-1] // 2


def interpolate(values: Array, phase: float = 0.0) -> Array:
    """The coefficients from the values at an even number of nodes."""
    n = values.shape[-1]
    index, shift = _bins(n // 2, n, n, phase)
    modes = fft.fft(values, norm="forward")[..., index] / shift
    modes[..., ::n] /= 2  # the highest mode is shared by both ends
    return modes


def at_nodes(modes: Array, n: int, phase: float = 0.0) -> Array:
    stride = -(-modes.shape[-1] // n)  # a grid that holds every mode
    index, shift = _bins(modes.shape[-1] // 2, n, stride * n, phase)
    spectrum = np.zeros((*modes.shape[:-1], stride * n), complex)
    spectrum[..., index] = modes * shift
    return fft.ifft(spectrum, norm="forward", overwrite_x=True)[..., ::stride]


@lru_cache(256)
def _bins(degree: int, n: int, length: int, phase: float) -> tuple[Array, Array]:
    k = np.arange(-degree, degree + 1)
    return k % length, np.exp(1j * TWO_PI * phase / n * k)


def at_angles(modes: Array, rows: Array, theta: Array) -> Array:
    """Polynomial rows[i] at the angles theta[i], by Horner's rule from both ends."""
    degree, turn = modes.shape[1] // 2, np.exp(1j * theta)
    turns, columns = np.stack([turn, turn.conj()]), modes.T[:, :, None]
    total = np.zeros_like(turns)
    for k in range(degree, 0, -1):
        total += columns[[degree + k, degree - k]][:, rows]
        total *= turns
    return total.sum(axis=0) + columns[degree, rows]


def resized(modes: Array, degree: int) -> Array:
    """Padded with zeros, or cut off."""
    more = degree - modes.shape[-1] // 2
    if more <= 0:
        return modes[..., -more : modes.shape[-1] + more]
    padded = np.zeros((*modes.shape[:-1], 2 * degree + 1), complex)
    padded[..., more:-more] = modes
    return padded


def envelope(modes: Array) -> Array:
    """For k = 0 … K, the largest coefficient of that degree or higher."""
    size, degree = np.abs(modes), modes.shape[-1] // 2
    falling = np.maximum(size[..., : degree + 1], size[..., ::-1][..., : degree + 1])
    return np.maximum.accumulate(falling, axis=-1)[..., ::-1]
