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

from lemniscatic.arrays import Array, blocks, complex_log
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


def correction(kernel: Kernel, panels: Panels, pairs: Pairs, targets: Array) -> sparse.csr_array:
    """The sparse matrix to add to the plain sum at `targets`, which skips coincident nodes."""
    pairs = pairs.take(np.argsort(pairs.target, kind="stable"))
    rows = np.zeros((len(pairs.target), ORDER), float if kernel == "log" else complex)
    graded, rooted = panels.power[pairs.panel] != 1, np.isfinite(pairs.root)
    rounded = pairs.sheet == 0
    if kernel == "log":
        beside = np.maximum(np.abs(pairs.root.imag), np.abs(pairs.root.real - 0.5) - 0.5)
        beside[beside == HAIR] = NODES[0]  # on the panel itself, only nodes are close
        rounded &= graded | ~(beside * np.abs(pairs.velocity) > _TOO_CLOSE)
    rules = (rooted & ~graded, _plain_rows), (rooted & graded, _graded_rows), (rounded, _unrounding)
    for chosen, rule in rules:
        index = np.flatnonzero(chosen)
        for block in blocks(len(index), 2048):
            some = pairs.take(index[block])
            rows[index[block]] += rule(kernel, panels, some, targets[some.target])
    # Where the target is a node, the smooth part of the kernel takes its limit.
    on = np.flatnonzero(np.abs(pairs.root.imag) == HAIR)
    pair, node = np.nonzero(pairs.root.real[on, None] == panels.xi[pairs.panel[on]])
    at = pairs.panel[on[pair]], node
    if kernel == "log":
        rows[on[pair], node] += np.log(np.abs(panels.velocity[at]))
    elif kernel == "cauchy":
        rows[on[pair], node] += panels.turn[at] / 2
    columns = (ORDER * pairs.panel[:, None] + np.arange(ORDER)).astype(np.int32)
    starts = ORDER * np.searchsorted(pairs.target, np.arange(len(targets) + 1)).astype(np.int32)
    shape = (len(targets), ORDER * len(panels))
    return sparse.csr_array((rows.ravel(), columns.ravel(), starts), shape=shape)


def _plain_rows(kernel: Kernel, panels: Panels, pairs: Pairs, targets: Array) -> Array:
    if kernel == "log":
        return _log_remainder(pairs.root)
    return _to_kernel(kernel, panels, pairs, _pole_remainder(pairs.root))


def _graded_rows(kernel: Kernel, panels: Panels, pairs: Pairs, targets: Array) -> Array:
    power, root = panels.power[pairs.panel], pairs.root
    s = np.abs(root) ** (1 / power) * np.exp(1j * np.angle(root) / power)
    powers, which = np.unique(power, return_inverse=True)
    # A root at a node equals panels.xi exactly; computed again, s^power may round otherwise.
    xi, jacobian = panels.xi[pairs.panel], graded_weights(powers)[which]
    rows = np.zeros((len(root), ORDER), float if kernel == "log" else complex)
    # Piece `level` is s in [2^−(level + 1), 2^−level]; the last one reaches down to 0.
    depth = np.clip(np.ceil(-np.log2(np.abs(s) + 1e-300) + 1.5), 1, _DEEPEST_PIECE).astype(int)
    upper = (((1 + NODES) / 2) ** powers[:, None])[which]
    for level in range(depth.max() + 1):
        high = 0.5**level
        last = np.flatnonzero(depth == level)
        shrink = high ** power[last, None]
        values = _model(kernel, shrink * xi[last], root[last], shrink * jacobian[last], high)
        rows[last] += values @ _piece(0, high)
        on = np.flatnonzero(depth > level)
        nodes = high ** power[on, None] * upper[on]
        weights = power[on, None] * nodes * (WEIGHTS / (1 + NODES))
        values = _model(kernel, nodes, root[on], weights, high / 2)
        local = 2 * s[on] / high - 1
        near = gauss.ellipse_radius(local) < NEAR
        if kernel == "log":
            values[near] += _log_remainder(local[near]) * (WEIGHTS * high / 2)
        else:
            pole = on[near]
            residue = 1 if kernel == "cauchy" else (s[pole] / (power[pole] * root[pole]))[:, None]
            values[near] += residue * _pole_remainder(local[near])
        rows[on] += values @ _piece(high / 2, high)
    rows -= _model(kernel, xi, root, jacobian, 1.0)
    return rows / WEIGHTS if kernel == "log" else _to_kernel(kernel, panels, pairs, rows)


def _model(kernel: Kernel, xi: Array, root: Array, jacobian: Array, width: float) -> Array:
    """The Gauss rule for the model kernel on a piece of s of this width."""
    difference = xi - root[:, None]
    if kernel == "log":
        return log_distance(difference) * (width * WEIGHTS)
    return (jacobian if kernel == "cauchy" else width * WEIGHTS) * reciprocal(difference)


def _to_kernel(kernel: Kernel, panels: Panels, pairs: Pairs, rows: Array) -> Array:
    if kernel == "cauchy":
        return rows * panels.direction[pairs.panel, None]
    return rows / (WEIGHTS * pairs.velocity[:, None])


def _unrounding(kernel: Kernel, panels: Panels, pairs: Pairs, targets: Array) -> Array:
    """The plain sum measured from the panel's start, less the same in rounded coordinates."""
    exact = panels.offsets[pairs.panel] - pairs.offset[:, None]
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
