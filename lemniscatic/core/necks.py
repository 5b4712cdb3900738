"""Φ in the narrow gaps between components, where the images all but touch.

In such a neck D = Σ m_k/(w − a_k) is tiny, and the rounding δ of G moves w by δ/|D|: as much as
1e-8. But a neck is conformally a strip. If x measures the length along it in widths, which a
potential difference between its walls gives to full accuracy, then w is a rapidly convergent
Laurent series in exp(πx/2). Fitted to w at the two mouths, the series supplies w between them.
"""

import numpy as np
from scipy.spatial import cKDTree

from lemniscatic.arrays import TWO_PI, Array, plane
from lemniscatic.core.equilibrium import Equilibrium, induced_charges
from lemniscatic.core.flux import sides
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.panels import Panels

# A neck reaches as far as |D| stays below this fraction of the wall's own term in it.
_MOUTHS = (0.1, 0.02, 0.004)
_TERMS = 6


def bridged(
    equilibrium: Equilibrium,
    centers: Array,
    values: Array,
    field: Array,
    errors: Array,
    tol: float,
    backend: str,
) -> tuple[Array, Array]:
    """The boundary values and their errors, improved wherever the errors exceed `tol` in a neck.

    `field` is |D| at the nodes of the two-sided panels.
    """
    panels = equilibrium.panels.two_sided()[0]
    index = np.arange(values.size).reshape(values.shape)
    along = np.where(panels.direction[:, None] > 0, index, index[:, ::-1]).ravel()
    owner = np.repeat(panels.curve, ORDER)
    values, errors, field = values.ravel().copy(), errors.ravel().copy(), field.ravel()
    flatness = field * np.abs(values - centers[owner]) / equilibrium.exponents[owner]
    if not ((errors > tol) & (flatness < _MOUTHS[0])).any():
        return values.reshape(index.shape), errors.reshape(index.shape)

    levels = _levels(panels)
    single = equilibrium.panels
    charges = induced_charges(single, levels[single.curve], backend)
    flow = sides(single, charges, backend).charges
    angle, whole = TWO_PI * panels.accumulate(flow).ravel(), TWO_PI * panels.totals(flow)
    nodes = panels.nodes.ravel()
    for j in np.unique(owner[errors > tol]):
        ring = along[owner == j]
        turn = np.argmax(flatness[ring])  # start outside every neck
        position = np.roll(angle[ring] + whole[j] * (np.arange(len(ring)) < turn), -turn)
        ring = np.roll(ring, -turn)
        others = np.flatnonzero(owner != j)
        tree = cKDTree(plane(nodes[others]), balanced_tree=False, compact_nodes=False)
        rough, rough_errors = values[ring], errors[ring]
        for mouth in _MOUTHS:
            edges = np.flatnonzero(np.diff(flatness[ring] < mouth, append=False)) + 1
            for run in map(slice, edges[::2], edges[1::2]):
                neck = ring[run]
                if errors[neck].max() <= tol or len(neck) < 4 * _TERMS:
                    continue
                facing = owner[others[tree.query(plane(nodes[neck[field[neck].argmin()]]))[1]]]
                x = position[run] / abs(levels[j] - levels[facing])
                fit, fit_errors = _laurent(x, rough[run], rough_errors[run], field[neck])
                better = fit_errors < errors[neck]
                values[neck[better]], errors[neck[better]] = fit[better], fit_errors[better]
    return values.reshape(index.shape), errors.reshape(index.shape)


def _levels(panels: Panels) -> Array:
    """A different potential for each component."""
    return np.arange(len(panels.first)) * (np.sqrt(5) - 1) / 2 % 1


def _laurent(x: Array, w: Array, errors: Array, field: Array) -> tuple[Array, Array]:
    """The weighted fit, and its error: the change with one term fewer, or its misfit."""
    rising, falling = np.exp(np.pi / 2 * (x - x.max())), np.exp(np.pi / 2 * (x.min() - x))
    level = w[field.argmin()]
    weights = field**2 / (field + 0.03 * field.max())
    fits = []
    for terms in (_TERMS, _TERMS - 1):
        degrees = np.arange(1, terms + 1)
        basis = np.column_stack([x**0, rising[:, None] ** degrees, falling[:, None] ** degrees])
        series = np.linalg.lstsq(basis * weights[:, None], (w - level) * weights, rcond=1e-14)[0]
        fits.append(level + basis @ series)
    misfit = np.maximum(np.abs(fits[0] - w) - 3 * errors, 0).max()
    return fits[0], np.full(len(x), 2 * np.abs(fits[0] - fits[1]).max() + 10 * misfit)
