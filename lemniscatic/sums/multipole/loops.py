"""The inner loops of a product. Each works on the leaves or pairs from `start` to `stop`.

They copy their data into separate real and imaginary arrays, padded with zeros to whole vectors,
which is the form that the compiler turns into SIMD instructions.
"""

import numpy as np
from numpy.typing import NDArray

from lemniscatic.sums.multipole.jit import jit

_LANES = 16  # the doubles in one pass of an unrolled vector loop
_SQRT_HALF_BITS = np.uint64(0x3FE6A09E667F3BCD)
_ONE_BITS = np.uint64(0x3FF0000000000000)
_TWO_TO_52_BITS = np.uint64(0x4330000000000000)
_MANTISSA = np.uint64(2**52 - 1)
_ATANH_SERIES = tuple(1 / k for k in range(19, 0, -2))
_HALF_LOG_2 = np.log(2) / 2
_SMALLEST_SQUARE = np.finfo(float).tiny  # points within 1.5e-154 of each other coincide


@jit()
def half_log(x: float) -> float:
    """log(x)/2 for a positive normal x, to 3 units in the last place; libm's does not vectorise.

    With x = 2^e m and √½ ≤ m < √2, log(m)/2 = atanh((m − 1)/(m + 1)).
    """
    bits = np.float64(x).view(np.uint64) + (_ONE_BITS - _SQRT_HALF_BITS)
    biased = np.uint64((bits >> np.uint64(52)) | _TWO_TO_52_BITS).view(np.float64)
    m = np.uint64((bits & _MANTISSA) + _SQRT_HALF_BITS).view(np.float64)
    s = (m - 1) / (m + 1)
    series = 0.0
    for coefficient in _ATANH_SERIES:
        series = series * (s * s) + coefficient
    return (biased - (2.0**52 + 1023)) * _HALF_LOG_2 + s * series


@jit()
def _padded(count: int) -> int:
    return (count + _LANES - 1) // _LANES * _LANES


@jit("reassoc", "nsz")
def form_moments(
    points: NDArray,
    centers: NDArray,
    radii: NDArray,
    moments: NDArray,
    charges: NDArray,
    start: int,
    stop: int,
) -> None:
    """M_k = Σ q u^k."""
    width = _padded(points.shape[1])
    ux, uy, qx, qy = np.zeros(width), np.zeros(width), np.zeros(width), np.zeros(width)
    for leaf in range(start, stop):
        _scale_points(points[leaf], centers[leaf], radii[leaf], ux, uy)
        for i in range(points.shape[1]):
            qx[i], qy[i] = charges[leaf, i].real, charges[leaf, i].imag
        for k in range(moments.shape[1]):
            real = imag = 0.0
            for i in range(width):
                real += qx[i]
                imag += qy[i]
                qx[i], qy[i] = qx[i] * ux[i] - qy[i] * uy[i], qx[i] * uy[i] + qy[i] * ux[i]
            moments[leaf, k] = complex(real, imag)


@jit()
def evaluate_local(
    points: NDArray,
    centers: NDArray,
    radii: NDArray,
    local: NDArray,
    sums: NDArray,
    start: int,
    stop: int,
) -> None:
    """Σ L_k u^k, by Horner's rule."""
    width = _padded(points.shape[1])
    ux, uy, fx, fy = np.zeros(width), np.zeros(width), np.zeros(width), np.zeros(width)
    for leaf in range(start, stop):
        _scale_points(points[leaf], centers[leaf], radii[leaf], ux, uy)
        for i in range(width):
            fx[i] = fy[i] = 0.0
        for k in range(local.shape[1] - 1, -1, -1):
            real, imag = local[leaf, k].real, local[leaf, k].imag
            for i in range(width):
                x, y = fx[i], fy[i]
                fx[i], fy[i] = real + x * ux[i] - y * uy[i], imag + x * uy[i] + y * ux[i]
        for i in range(points.shape[1]):
            sums[leaf, i] = complex(fx[i], fy[i])


@jit()
def _scale_points(points: NDArray, center: complex, radius: float, x: NDArray, y: NDArray) -> None:
    for i in range(points.size):
        x[i] = (points[i].real - center.real) / radius
        y[i] = (points[i].imag - center.imag) / radius


@jit()
def translate(
    target: NDArray,
    source: NDArray,
    matrix: NDArray,
    before: NDArray,
    after: NDArray,
    scale: NDArray,
    monopole: NDArray,
    origin: NDArray,
    destination: NDArray,
    batch: int,
    start: int,
    stop: int,
) -> None:
    """Apply a Translation. A batch has a column of real parts and one of imaginary parts a pair."""
    terms = matrix.shape[0]
    x, y = np.zeros((terms, 2 * batch)), np.zeros((terms, 2 * batch))
    ones = np.ones(batch, np.complex128)
    work = np.zeros((4, batch))
    for first in range(start, stop, batch):
        last = min(first + batch, stop)
        for j in range(last - first):
            box = source[first + j]
            for k in range(terms):
                x[k, j], x[k, batch + j] = origin[box, k].real, origin[box, k].imag
        _scale_by_powers(x, ones[: last - first], before[first:last], work)
        np.dot(matrix, x, y)
        _scale_by_powers(y, scale[first:last], after[first:last], work)
        for j in range(last - first):
            box = target[first + j]
            for k in range(terms):
                destination[box, k] += complex(y[k, j], y[k, batch + j])
            destination[box, 0] += monopole[first + j] * complex(x[0, j], x[0, batch + j])


@jit()
def _scale_by_powers(block: NDArray, first: NDArray, base: NDArray, work: NDArray) -> None:
    """Multiply row k of a batch by first · base^k."""
    px, py, bx, by = work[0], work[1], work[2], work[3]
    for j in range(base.size):
        px[j], py[j], bx[j], by[j] = first[j].real, first[j].imag, base[j].real, base[j].imag
    for k in range(block.shape[0]):
        x, y = block[k, : px.size], block[k, px.size :]
        for j in range(base.size):
            real, imag = px[j], py[j]
            x[j], y[j] = x[j] * real - y[j] * imag, x[j] * imag + y[j] * real
            px[j], py[j] = real * bx[j] - imag * by[j], real * by[j] + imag * bx[j]


@jit()
def add_near(
    logarithmic: bool,
    sources: NDArray,
    charges: NDArray,
    near: NDArray,
    near_starts: NDArray,
    targets: NDArray,
    sums: NDArray,
    start: int,
    stop: int,
) -> None:
    """Sum directly over the source leaves near[near_starts[leaf] : near_starts[leaf + 1]]."""
    most = 0
    for leaf in range(start, stop):
        most = max(most, near_starts[leaf + 1] - near_starts[leaf])
    room = _padded(most * sources.shape[1])
    x, y, qx, qy = np.zeros(room), np.zeros(room), np.zeros(room), np.zeros(room)
    for leaf in range(start, stop):
        count = 0
        for other in near[near_starts[leaf] : near_starts[leaf + 1]]:
            for j in range(sources.shape[1]):
                x[count], y[count] = sources[other, j].real, sources[other, j].imag
                qx[count], qy[count] = charges[other, j].real, charges[other, j].imag
                count += 1
        for j in range(count, _padded(count)):
            x[j], y[j], qx[j], qy[j] = x[0], y[0], 0.0, 0.0
        if count and logarithmic:
            _add_logs(targets[leaf], x, y, qx, _padded(count), sums[leaf])
        elif count:
            _add_poles(targets[leaf], x, y, qx, qy, _padded(count), sums[leaf])


@jit("reassoc", "nsz")
def _add_poles(
    targets: NDArray, x: NDArray, y: NDArray, qx: NDArray, qy: NDArray, count: int, sums: NDArray
) -> None:
    for i in range(targets.size):
        tx, ty = targets[i].real, targets[i].imag
        real = imag = 0.0
        for j in range(count):
            dx, dy = tx - x[j], ty - y[j]
            square = dx * dx + dy * dy
            weight = 1 / square if square > _SMALLEST_SQUARE else 0.0
            real += (qx[j] * dx + qy[j] * dy) * weight
            imag += (qy[j] * dx - qx[j] * dy) * weight
        sums[i] += complex(real, imag)


@jit("reassoc", "nsz")
def _add_logs(
    targets: NDArray, x: NDArray, y: NDArray, q: NDArray, count: int, sums: NDArray
) -> None:
    for i in range(targets.size):
        tx, ty = targets[i].real, targets[i].imag
        total = 0.0
        for j in range(count):
            dx, dy = tx - x[j], ty - y[j]
            square = dx * dx + dy * dy
            total += q[j] * half_log(square if square > _SMALLEST_SQUARE else 1.0)
        sums[i] += total
