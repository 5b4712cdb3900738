"""Sums between the image nodes and the other components' centres.

With w_i = a_j + v_i on component j, every term is a function of x = v_i/(a_j − a_k). Distant
centres enter through power series in x, so nothing of size nodes × components is formed.
"""

import numpy as np
from scipy import sparse

from lemniscatic.arrays import Array, complex_log, sum_by
from lemniscatic.geometry.panels import Panels

_FAR = 6
_TERMS = 20  # 6^−21 is below rounding
_DEGREE = np.arange(1, _TERMS + 1)
_SIGN = (-1.0) ** (_DEGREE + 1)
# Up to this many components the series save nothing.
_FEW = 12


class Coupling:
    """`order` picks the term: 0 is Log(1 + x), and each further one applies x·d/dx."""

    def __init__(self, panels: Panels, differences: Array, v: Array) -> None:
        self._panels = panels
        radius = np.maximum.reduceat(np.abs(v).max(axis=1), panels.first)
        near = (np.abs(differences) < _FAR * radius[:, None]) | (len(radius) <= _FEW)
        self._ratio = np.where(near, 0, radius[:, None] / differences) if not near.all() else None
        if self._ratio is not None:
            np.fill_diagonal(self._ratio, 0)
            unit = v / radius[panels.curve, None]
            self._powers = np.cumprod(np.repeat(unit[:, :, None], _TERMS, axis=2), axis=2)
        np.fill_diagonal(near, False)
        self._panel, self._center = sparse.csr_array(near)[panels.curve].nonzero()
        self._starts = np.searchsorted(self._panel, np.arange(len(panels) + 1))
        x = v[self._panel] / differences[panels.curve[self._panel], self._center, None]
        inverse = 1 / (1 + x)
        self._terms = (complex_log(1 + x), x * inverse, x * inverse**2)

    def at_nodes(self, weights: Array, orders: tuple[int, ...]) -> list[Array]:
        """Σ_k weights_k·term at each node, for each order."""
        entries = (weights[self._center], np.arange(len(self._panel)), self._starts)
        gather = sparse.csr_array(entries, shape=(len(self._panels), len(self._panel)))
        totals = [gather @ self._terms[order] for order in orders]
        if self._ratio is None:
            return totals
        series = np.empty((len(weights), _TERMS), complex)
        power = self._ratio.copy()
        for n in range(_TERMS):
            series[:, n] = power @ weights
            power *= self._ratio
        factors = _SIGN[:, None] * _DEGREE[:, None] ** (np.array(orders) - 1.0)
        far = self._powers @ (series[self._panels.curve, :, None] * factors)
        return [total + far[:, :, index] for index, total in enumerate(totals)]

    def at_centers(self, weights: list[Array], orders: tuple[int, ...]) -> Array:
        """Σ_i weights_i·term at each centre, a row for each pair of weights and order."""
        count = len(self._panels.first)
        totals = np.stack(
            [
                sum_by(self._center, np.einsum("pi,pi->p", y[self._panel], self._terms[o]), count)
                for y, o in zip(weights, orders, strict=True)
            ]
        )
        if self._ratio is None:
            return totals
        moments = np.add.reduceat(np.stack(weights, axis=1) @ self._powers, self._panels.first)
        moments *= _SIGN * _DEGREE ** (np.array(orders)[:, None] - 1.0)
        power = self._ratio.copy()
        for n in range(_TERMS):
            totals += moments[:, :, n].T @ power
            power *= self._ratio
        return totals
