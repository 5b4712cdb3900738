"""Corrections that make a plain sum over the nodes exact at targets close to a panel.

With ξ* the root of ζ(ξ) = z, each kernel is a model kernel in ξ − ξ* plus a smooth part, which
the Gauss rule integrates. On a plain panel the model is integrated against the Legendre
polynomials in closed form. On a graded one, ξ = s^power, it is integrated on pieces of s that
halve towards the corner, each treated as a plain panel.
"""

from functools import cache
from typing import Literal

import numpy as np
from scipy import sparse

from lemniscatic.arrays import EPS, Array, blocks, complex_log
from lemniscatic.geometry import gauss
from lemniscatic.geometry.gauss import NODES, ORDER, WEIGHTS
from lemniscatic.geometry.near import Pairs
from lemniscatic.geometry.panels import NEAR, Panels, graded_weights

# "log":     ∫ log|ζ − z| dμ,    acting on the nodes' shares of μ
# "measure": ∫ dμ/(ζ − z),       likewise
# "cauchy":  ∫ f dζ/(ζ − z),     acting on the values of f
Kernel = Literal["log", "measure", "cauchy"]

# A root this far off the real axis lies on the panel, and its sign tells the side.
HAIR = 1e-100
_DEEPEST_PIECE = 40
# Rounded coordinates spoil the logarithm of a distance below this.
_TOO_CLOSE = 1e-4
# A root within this share of a node's ξ from that node is all but on it.
_ALL_BUT_ON = 1e-3
_TWO_POINTS = 0.5 + np.array([-1, 1]) / np.sqrt(12)


def correction(kernel: Kernel, panels: Panels, pairs: Pairs, targets: Array) -> sparse.csr_array:
    """The sparse matrix to add to the plain sum at `targets`, which skips coincident nodes."""
    pairs = pairs.take(np.argsort(pairs.target, kind="stable"))
    rows = _rows(kernel, panels, pairs, targets)
    return _matrix(rows, pairs.target, pairs.panel, len(targets), panels)


def recorrection(
    panels: Panels, pairs: Pairs, old: Panels, known: sparse.csr_array
) -> sparse.csr_array:
    """The logarithmic `correction` at the nodes, given the `known` one before some panels were
    halved. The entries between unchanged panels are copied."""
    _, new_index, old_index = np.intersect1d(panels.nodes[:, -1], old.nodes[:, -1], False, True)
    same = (panels.offsets[new_index] == old.offsets[old_index]).all(axis=1)
    same &= panels.start[new_index] == old.start[old_index]
    new_index, old_index = new_index[same], old_index[same]
    renamed, kept = np.full(len(old), -1), np.zeros(len(panels), bool)
    renamed[old_index], kept[new_index] = new_index, True
    fresh = pairs.take(~(kept[pairs.panel] & kept[pairs.target // ORDER]))
    target = np.repeat(np.arange(known.shape[0]), np.diff(known.indptr) // ORDER)
    target = ORDER * renamed[target // ORDER] + target % ORDER
    panel = renamed[known.indices[::ORDER] // ORDER]
    copied = np.flatnonzero((target >= 0) & (panel >= 0))
    target, panel = np.append(target[copied], fresh.target), np.append(panel[copied], fresh.panel)
    rows = known.data.reshape(-1, ORDER)[copied], _rows("log", panels, fresh, panels.nodes.ravel())
    order = np.argsort(target, kind="stable")
    return _matrix(
        np.concatenate(rows)[order], target[order], panel[order], panels.nodes.size, panels
    )


def _matrix(
    rows: Array, target: Array, panel: Array, height: int, panels: Panels
) -> sparse.csr_array:
    """From the row of each pair, in the order of the targets."""
    columns = (ORDER * panel).astype(np.int32)[:, None] + np.arange(ORDER, dtype=np.int32)
    starts = ORDER * np.searchsorted(target, np.arange(height + 1)).astype(np.int32)
    return sparse.csr_array((rows.ravel(), columns.ravel(), starts), (height, ORDER * len(panels)))


def _rows(kernel: Kernel, panels: Panels, pairs: Pairs, targets: Array) -> Array:
    rows = np.empty((len(pairs.target), ORDER), float if kernel == "log" else complex)
    for block in blocks(len(rows), 4096):
        some = pairs.take(block)
        part = rows[block] = _model_rows(kernel, panels.power[some.panel], some.root)
        if kernel == "cauchy":
            rows[block] *= panels.direction[some.panel, None]
        elif kernel == "measure":
            rows[block] = part / (WEIGHTS * some.velocity[:, None])
        index = np.flatnonzero(_feels_rounding(kernel, panels, some))
        some = some.take(index)
        rows[block][index] += _unrounding(kernel, panels, some, targets[some.target])
    # Where the target is a node, the smooth part of the kernel takes its limit.
    on = np.flatnonzero(np.abs(pairs.root.imag) == HAIR)
    pair, node = np.nonzero(pairs.root.real[on, None] == panels.xi[pairs.panel[on]])
    at = pairs.panel[on[pair]], node
    if kernel == "log":
        rows[on[pair], node] += np.log(np.abs(panels.velocity[at]))
    elif kernel == "cauchy":
        rows[on[pair], node] += panels.turn[at] / 2
    return rows


def _model_rows(kernel: Kernel, power: Array, root: Array) -> Array:
    """The model kernel's integral less its Gauss sum. Equal panels share many roots."""
    if kernel == "log":
        root = root.real + 1j * np.abs(root.imag)
    order = np.lexsort((root.real, root.imag, power))
    new = np.append(True, (np.diff(root[order]) != 0) | (np.diff(power[order]) != 0))
    copy = np.empty(len(root), int)
    copy[order] = np.cumsum(new) - 1
    power, root = power[order[new]], root[order[new]]
    rows = np.zeros((len(root), ORDER), float if kernel == "log" else complex)
    if len(plain := np.flatnonzero((power == 1) & np.isfinite(root))):
        rows[plain] = (_log_remainder if kernel == "log" else _pole_remainder)(root[plain])
    if len(graded := np.flatnonzero((power != 1) & np.isfinite(root))):
        power, root = power[graded], root[graded]
        s = np.abs(root) ** (1 / power) * np.exp(1j * np.angle(root) / power)
        # With a whole power the kernel is analytic in s, and s is its nearest singularity.
        near = (gauss.ellipse_radius(s) < NEAR) | (np.abs(power - power.round()) > 1e-13)
        rows[graded[near]] = _graded_rows(kernel, power[near], root[near], s[near])
    return rows[copy]


def _graded_rows(kernel: Kernel, power: Array, root: Array, s: Array) -> Array:
    # Piece `level` is s in [2^−(level + 1), 2^−level]; the last one reaches down to 0.
    depth = np.clip(np.ceil(-np.log2(np.abs(s) + 1e-300) + 1.5), 1, _DEEPEST_PIECE).astype(int)
    order = np.argsort(-depth, kind="stable")  # so that each level takes a slice
    power, root, s, depth = power[order], root[order], s[order], depth[order]
    powers, which = np.unique(power, return_inverse=True)
    # A root at a node must equal `xi` here exactly, and NumPy's powers depend on the shapes.
    xi, upper = (NODES ** powers[:, None])[which], (((1 + NODES) / 2) ** powers[:, None])[which]
    on_node = (np.abs(root.imag) == HAIR)[:, None] & (
        np.abs(xi - root.real[:, None]) < 4 * EPS * xi
    )
    xi = np.where(on_node, root.real[:, None], xi)
    whole = half = np.broadcast_to(WEIGHTS, xi.shape)
    if kernel == "cauchy":
        whole = graded_weights(powers)[which]
        half = power[:, None] * upper * (2 * WEIGHTS / (1 + NODES))
    rows = -_model(kernel, xi, root, whole, 1.0)
    count = np.append(np.cumsum(np.bincount(depth)[::-1])[::-1], 0)  # of each depth or more
    levels = np.arange(len(count) - 2)
    level, pair = np.nonzero(levels[:, None] < depth)
    local = s[pair] * 2.0 ** (level + 1) - 1
    near = gauss.ellipse_radius(local) < NEAR
    level, pair, local = level[near], pair[near], local[near]
    if kernel == "log":
        remainders = _log_remainder(local) * WEIGHTS * 0.5 ** (level[:, None] + 1)
    else:
        remainders = _pole_remainder(local)
        if kernel == "measure":
            remainders *= (s / (power * root))[pair, None]
    bounds = np.searchsorted(level, np.arange(len(count) - 1))
    for k in levels.tolist():
        high, on, last = 0.5**k, slice(count[k + 1]), slice(count[k + 2], count[k + 1])
        values = _model(kernel, upper[on], root[on], half[on] / 2, high, power[on])
        values[pair[bounds[k] : bounds[k + 1]]] += remainders[bounds[k] : bounds[k + 1]]
        rows[on] += values @ _piece(high / 2, high)
        values = _model(kernel, xi[last], root[last], whole[last], high / 2, power[last])
        rows[last] += values @ _piece(0, high / 2)
    rows[order] = rows / WEIGHTS if kernel == "log" else rows.copy()
    return rows


def _model(
    kernel: Kernel, xi: Array, root: Array, weights: Array, high: float, power: Array | int = 1
) -> Array:
    """The terms of a rule for the model kernel, once its nodes in s shrink by `high`."""
    shrink = np.reshape(high**power, (-1, 1))
    along, across = shrink * xi - root.real[:, None], root.imag[:, None]
    square = along * along + across * across
    if high == 1:  # only the panel's own nodes can be the target
        square[square <= 2 * HAIR**2] = 1 if kernel == "log" else np.inf
    if kernel == "log":
        return np.log(square, out=square) * (weights[:1] * (high / 2))
    factor = weights * (shrink if kernel == "cauchy" else high) / square
    values = np.empty(square.shape, complex)
    values.real, values.imag = along * factor, across * factor
    return values


def _feels_rounding(kernel: Kernel, panels: Panels, pairs: Pairs) -> Array:
    if kernel != "log":
        return pairs.sheet == 0
    beside = np.maximum(np.abs(pairs.root.imag), np.abs(pairs.root.real - 0.5) - 0.5)
    beside[beside == HAIR] = NODES[0]  # on a plain panel itself, only nodes are close
    far = (panels.power[pairs.panel] == 1) & (beside * np.abs(pairs.velocity) > _TOO_CLOSE)
    return (pairs.sheet == 0) & ~far


def _unrounding(kernel: Kernel, panels: Panels, pairs: Pairs, targets: Array) -> Array:
    """The plain sum measured from the panel's start, less the same in rounded coordinates."""
    exact = panels.offsets[pairs.panel] - pairs.offset[:, None]
    # Across a hair of a gap, a node's term and its model must share their rounding to cancel.
    height = np.abs(pairs.root.imag)
    if len(pair := np.flatnonzero((height < _ALL_BUT_ON * pairs.root.real) & (height > HAIR))):
        xi = panels.xi[pairs.panel[pair]]
        apart = xi - pairs.root[pair, None]
        row, node = np.nonzero(np.abs(apart) < _ALL_BUT_ON * xi)
        pair, apart = pair[row], apart[row, node]
        between = pairs.root[pair, None] + apart[:, None] * _TWO_POINTS
        exact[pair, node] = apart * panels.shape(pairs.panel[pair], between)[1].mean(axis=1)
    rounded = panels.nodes[pairs.panel] - targets[:, None]
    if kernel == "log":
        return log_distance(exact) - log_distance(rounded)
    change = reciprocal(exact) - reciprocal(rounded)
    return change * panels.dz[pairs.panel] if kernel == "cauchy" else change


@cache
def _piece(low: float, high: float) -> Array:
    """The matrix that takes weights on the nodes of [low, high] to weights on those of [0, 1]."""
    return np.ascontiguousarray(gauss.interpolation(low + (high - low) * NODES).T)


def _second_kind(root: Array) -> Array:
    """Legendre's Q_0 … Q_16 at 2·root − 1, a row for each degree.

    The recurrence gains a factor ρ a step in error, but meets coefficients that fall faster.
    """
    x = 2 * root - 1
    q = np.empty((ORDER + 1, len(root)), complex)
    q[0] = complex_log(root / (root - 1)) / 2
    q[1] = x * q[0] - 1
    for n in range(1, ORDER):
        q[n + 1] = ((2 * n + 1) / (n + 1)) * x * q[n] - (n / (n + 1)) * q[n - 1]
    return q


def _log_remainder(root: Array) -> Array:
    """∫ log|s − root| dμ less its Gauss sum, as weights on the nodes' shares of μ."""
    q = _second_kind(root).real
    moments = np.empty((ORDER, len(root)))
    moments[0] = q[1] + np.log(np.abs(root * (root - 1))) / 2
    moments[1:] = (q[2:] - q[:-2]) / (2 * np.arange(1, ORDER)[:, None] + 1)
    return moments.T @ (gauss.TO_LEGENDRE.T / WEIGHTS) - log_distance(NODES - root[:, None])


def _pole_remainder(root: Array) -> Array:
    """∫ f ds/(s − root) less its Gauss sum, as weights on the values of f."""
    exact = -2 * _second_kind(root)[:-1].T @ gauss.TO_LEGENDRE.T
    return exact - WEIGHTS * reciprocal(NODES - root[:, None])


def log_distance(difference: Array) -> Array:
    square = difference.real**2 + difference.imag**2
    square[square <= 2 * HAIR**2] = 1
    return np.log(square) / 2


def reciprocal(difference: Array) -> Array:
    square = difference.real**2 + difference.imag**2
    square[square <= 2 * HAIR**2] = np.inf
    return difference.conj() * (1 / square)
