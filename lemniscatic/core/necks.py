"""Φ in the narrow gaps between two components, where their images all but touch.

In such a neck D = Σ m_k/(w − a_k) is tiny, and the rounding δ of G moves w by δ/|D|: as much as
1e-8. But a neck is conformally a strip. If x measures the length along it in widths, which a
potential difference between its walls gives to full accuracy, then w is a rapidly convergent
Laurent series in exp(πx/2). Fitted to w at the two mouths, the series supplies w between them.
"""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from lemniscatic.arrays import TWO_PI, Array, plane
from lemniscatic.core.equilibrium import Equilibrium, Potential
from lemniscatic.core.flux import Flux, sides
from lemniscatic.geometry.gauss import ORDER

# A neck reaches as far as |D| stays below this fraction of the wall's own term in it.
_MOUTH = 0.1
# The fit is tried with this many widths cut off each end.
_TRIMS = (0, 0.7, 1.5, 3)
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
    """The boundary values and their errors, improved in the necks where the errors exceed `tol`.

    `values`, `field` (which is |D|) and `errors` are given at the nodes of the two-sided panels.
    """
    single = equilibrium.panels
    owner = single.two_sided()[0].curve[:, None]
    flatness = field * np.abs(values - centers[owner]) / equilibrium.exponents[owner]
    walls = np.unique(owner[((errors > tol) & (flatness < _MOUTH)).any(axis=1)])
    if not len(walls) or len(centers) == 1:
        return values, errors
    levels = np.arange(len(centers)) * (np.sqrt(5) - 1) / 2 % 1  # all far apart
    potential = np.repeat(levels[single.curve, None], ORDER, axis=1)
    flow = sides(single, Potential(single, backend).solve(potential, 1e-11)[0], backend)
    new_values, new_errors = values.copy(), errors.copy()
    for wall, length in _necks(flow, levels, flatness.ravel(), walls):
        for trim in _TRIMS:
            kept = np.abs(length - length[-1] / 2) <= length[-1] / 2 - trim
            neck = wall[kept]
            if len(neck) < 3 * _TERMS or new_errors.flat[neck].max() <= tol:
                break
            fit, error = _laurent(length[kept], *(x.flat[neck] for x in (values, field, errors)))
            better = error < new_errors.flat[neck]
            new_values.flat[neck[better]], new_errors.flat[neck[better]] = fit[better], error
    return new_values, new_errors


def _necks(
    flow: Flux, levels: Array, flatness: Array, curves: Array
) -> Iterator[tuple[Array, Array]]:
    """The nodes on one wall of each neck, in order, and their distance along it in widths."""
    panels, flat = flow.panels, flatness < _MOUTH
    index = np.arange(len(flat)).reshape(-1, ORDER)
    along = np.where(panels.direction[:, None] > 0, index, index[:, ::-1]).ravel()
    owner, points = np.repeat(panels.curve, ORDER), plane(panels.nodes.ravel())
    for j in curves:
        others = np.flatnonzero(flat & (owner != j))
        if not len(others):
            continue
        ring = along[owner == j]
        turn = np.argmax(flatness[ring])  # start outside every neck
        angle = flow.angle.flat[ring] - TWO_PI * flow.exponents[j] * (np.arange(len(ring)) < turn)
        ring, angle = np.roll(ring, -turn), np.roll(angle, -turn)
        facing = np.full(len(ring), -1)
        nearest = cKDTree(points[others]).query(points[ring[flat[ring]]])[1]
        facing[flat[ring]] = owner[others[nearest]]
        for run in np.split(np.arange(len(ring)), np.flatnonzero(np.diff(facing)) + 1):
            if (k := facing[run[0]]) >= 0:
                yield ring[run], np.abs((angle[run] - angle[run[0]]) / (levels[j] - levels[k]))


def _laurent(x: Array, w: Array, field: Array, errors: Array) -> tuple[Array, float]:
    """The weighted fit, and its error: the change with one term fewer, and its misfit."""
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
    return fits[0], float(2 * np.abs(fits[0] - fits[1]).max() + 10 * misfit)
