"""Φ in the narrow gaps between two components, where their images all but touch.

In such a neck lies a critical point w_c, where D = Σ m_k/(w − a_k) vanishes. The rounding δ of G
moves w by δ/|D|, which there is as much as 1e-8. But a neck is conformally a strip. If x measures
the length along it in widths, which a potential difference between its walls gives to full
accuracy, then G is a rapidly convergent Laurent series in exp(πx). Fitted to the measure at the
two mouths, the series gives G − G(critical point) with relative accuracy, and so w − w_c.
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
_TRIMS = (0, 0.7, 1.5, 2.3, 3.5)
_TERMS = 5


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
    measure = sides(single, equilibrium.charges, backend).charges
    new_values, new_errors = values.copy(), errors.copy()
    for wall, x, dx in _necks(flow, levels, flatness.ravel(), walls):
        if errors.flat[wall].max() <= tol:
            continue
        saddle = _Saddle(
            centers, equilibrium.exponents, values.flat[wall[field.flat[wall].argmin()]]
        )
        # An error along the wall may show as one across it only elsewhere in the neck.
        doubts = (errors.flat[wall] * field.flat[wall]).max() / field.flat[wall]
        least = np.inf
        for trim in _TRIMS:
            kept = np.abs(x - x[-1] / 2) <= x[-1] / 2 - trim
            neck = wall[kept]
            if len(neck) < 3 * _TERMS or least <= tol / 10:
                break
            rough, doubt = values.flat[neck], doubts[kept]
            with np.errstate(all="ignore"):  # a fit that fails is NaN, and so never better
                fit, other = (
                    saddle.preimage(
                        _relative_g(
                            x[kept], dx[kept], measure.flat[neck], equilibrium.error, terms
                        ),
                        rough,
                        doubt,
                    )
                    for terms in (_TERMS, _TERMS - 1)
                )
                misfit = np.maximum(np.abs(fit - rough) - 3 * doubt, 0).max()
                error = 2 * np.abs(fit - other).max() + misfit + saddle.gain * equilibrium.error
            if error < min(least, errors.flat[neck].max()):
                least, better = error, error < doubt
                new_values.flat[neck[better]], new_errors.flat[neck[better]] = fit[better], error
    return new_values, new_errors


def _necks(
    flow: Flux, levels: Array, flatness: Array, curves: Array
) -> Iterator[tuple[Array, Array, Array]]:
    """The nodes on one wall of each neck, in order, with their x and their weights for dx."""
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
                width = abs(levels[j] - levels[k])
                dx = TWO_PI * np.abs(flow.charges.flat[ring[run]]) / width
                yield ring[run], np.abs(angle[run] - angle[run[0]]) / width, dx


def _relative_g(x: Array, dx: Array, measure: Array, noise: float, terms: int) -> Array:
    """G less its critical value along a wall, from a fit of dμ/dx by powers of exp(±πx)."""
    rate = np.pi * np.concatenate([np.arange(1, terms + 1), -np.arange(1, terms + 1)])
    mouth = np.where(rate > 0, x[-1], x[0])
    powers = np.exp(rate * (x[:, None] - mouth))
    weights = 1 / (noise + 1e-9 * np.abs(measure))
    basis = powers * (dx * weights)[:, None]
    size = np.linalg.norm(basis, axis=0)
    if not (size > 0).all():
        return np.full(len(x), np.nan)
    series = np.linalg.lstsq(basis / size, measure * weights, rcond=1e-14)[0] / size
    # The two leading terms cancel in the middle of the strip.
    critical = (x[0] + x[-1] + np.log(series[terms] / series[0]) / np.pi + 1j) / 2
    for _ in range(5):
        values = series * np.exp(rate * (critical - mouth))
        critical -= values.sum() / (values @ rate)
    return -1j * TWO_PI * ((powers - np.exp(rate * (critical - mouth))) @ (series / rate))


class _Saddle:
    """Σ m_k log(w − a_k) about its critical point nearest to `guess`."""

    def __init__(self, centers: Array, exponents: Array, guess: complex) -> None:
        self._m, self._point = exponents, guess
        for _ in range(12):
            self._poles = 1 / (self._point - centers)
            self._curvature = -(self._poles**2) @ exponents
            self._point -= complex(self._poles @ exponents / self._curvature)
        # How much an error in the centres moves the point.
        self.gain = float(np.abs(self._poles**2) @ exponents / abs(self._curvature))

    def preimage(self, g: Array, rough: Array, doubt: Array) -> Array:
        """The w near `rough` at which the function exceeds its critical value by `g`."""
        known = rough - self._point
        model = np.sqrt(-g) * np.sqrt(-2 / self._curvature)
        model *= np.sign(np.vdot(model / np.abs(model), known).real)
        q = np.where(doubt < 0.01 * np.abs(known), known, model)
        for _ in range(6):
            y = q[:, None] * self._poles
            # log(1 + y) − y, since the linear terms sum to 0.
            series = -(y**2) * np.polyval(1 / np.arange(9, 1, -1), -y)
            excess = np.where(np.abs(y) < 0.01, series, np.log(1 + y) - y) @ self._m - g
            q += excess / ((y / (1 + y) * self._poles) @ self._m)
        return self._point + q
