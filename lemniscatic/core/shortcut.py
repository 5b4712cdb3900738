"""The welding equation for a few exposed components, with 3ℓ real unknowns in place of all of w.

If Σ m_k log(w − a_k) = G + i c_j on the j-th curve, then w is analytic in the discs and Q w = 0.
What is left, P w = η, need hold at only a few nodes to fix the a_j and c_j, and Newton's method on
that takes no fast sums. It may fail or find a wrong root, so the caller checks the result.
"""

import numpy as np

from lemniscatic.arrays import TWO_PI, Array, complex_log
from lemniscatic.core.flux import Flux
from lemniscatic.discrete.layer import boundary_pairs
from lemniscatic.discrete.quadrature import correction
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.panels import Panels
from lemniscatic.sums.base import kernel_matrix

_MAX_COMPONENTS = 16
_MAX_ENTRIES = 2**18  # nodes × components
_NODES_PER_CURVE = 12
_START_TERMS = 6
_MAX_STEPS = 16
# Steps are measured in log(w − a_j). Convergence is quadratic, so a short one is the last needed.
_LONGEST_STEP = 0.7
_LAST_STEP = 1e-8


@np.errstate(all="ignore")
def weld_on_lemniscate(flux: Flux, log_capacity: float) -> tuple[Array, Array, Array] | None:
    """The centres, w at the nodes and the relative residuals, if Newton's method converges."""
    panels, m = flux.panels, flux.exponents
    z, own, count = panels.nodes.ravel(), np.repeat(panels.component, ORDER), len(m)
    if count > _MAX_COMPONENTS or count * len(z) > _MAX_ENTRIES:
        return None
    share, turns = flux.charges.ravel() / m[own], flux.angle.ravel() / (-TWO_PI * m[own])
    member, rim = own == np.arange(count)[:, None], np.exp(-1j * TWO_PI * turns)
    places = (np.arange(count * _NODES_PER_CURVE) + 0.5) / _NODES_PER_CURVE
    chosen = np.array([np.abs(own + turns - place).argmin() for place in places])
    inner_part, eta = _inner_part(panels, chosen), z[chosen]

    series = _best_polynomials(inner_part, eta, rim, ORDER * panels.first)
    centers, arm = series[:, 0], rim * np.polyval(series[own, :0:-1].T, rim)  # arm = w − a_j
    # Each logarithm is cut opposite to these directions.
    heading = np.where(member, series[own, 1] * rim, centers[own] - centers[:, None])
    unturn = np.abs(heading) / heading
    misfits: list[Array] = []
    for _ in range(_MAX_STEPS):
        apart = centers[own] - centers[:, None] + arm
        level = m @ complex_log(apart * unturn) - log_capacity
        level -= 1j * (member @ (share * level.imag))[own]
        ratio = arm / apart
        slope = m @ ratio
        bend = slope - m @ ratio**2
        growth, root_slope = _near_root(level, slope, bend)
        # w moves by these rows times the changes in the a_j and the i c_j.
        response = np.concatenate([m[:, None] * ratio, member * arm]) * (1 / root_slope)
        by_center, by_turn = np.hsplit(inner_part @ response.T, 2)
        jacobian = np.hstack([by_center, 1j * by_center, 1j * by_turn])
        misfits.append(eta - inner_part @ (centers[own] + arm + arm * growth))
        if not np.isfinite(jacobian.sum() + misfits[-1].sum()):
            break
        x, y, c = np.split(_real_least_squares(jacobian, misfits[-1]), 3)
        shift = x + 1j * y
        level += (shift[own] * slope - (m * shift) @ ratio) / arm - 1j * c[own]
        growth, _ = _near_root(level, slope, bend)
        centers = centers + shift
        arm *= np.exp(growth / np.maximum(1, np.abs(growth) / _LONGEST_STEP))
        if np.abs(growth).max() < _LAST_STEP:
            w = centers[own] + arm
            residuals = np.linalg.norm([*misfits[1:], eta - inner_part @ w], axis=1)
            return centers, w.reshape(-1, ORDER), residuals / np.linalg.norm(eta)
    return None


def _inner_part(panels: Panels, chosen: Array) -> Array:
    """The rows of P at the chosen nodes."""
    z = panels.nodes.ravel()
    xi, offsets = panels.xi.ravel()[chosen], panels.offsets.ravel()[chosen]
    pairs = boundary_pairs(panels, chosen // ORDER, xi, offsets)
    rows = kernel_matrix("cauchy", z[chosen], z)
    rows *= panels.dz.ravel() / (TWO_PI * 1j)
    near = correction("cauchy", panels, pairs, z[chosen]).tocoo()
    rows[near.row, near.col] -= near.data / (TWO_PI * 1j)
    rows[np.arange(len(chosen)), chosen] += 1 - rows.sum(axis=1)  # P 1 = 1
    return rows


def _best_polynomials(inner_part: Array, eta: Array, rim: Array, starts: Array) -> Array:
    """For each disc, the first Taylor coefficients of w, by least squares."""
    powers = np.vander(rim, _START_TERMS, increasing=True)
    curves = map(slice, starts, [*starts[1:], None])
    by_power = np.hstack([inner_part[:, nodes] @ powers[nodes] for nodes in curves])
    return np.linalg.lstsq(by_power, eta)[0].reshape(len(starts), -1)


def _near_root(value: Array, slope: Array, bend: Array) -> tuple[Array, Array]:
    """The root of a parabola on the centre's side of the critical point, and the slope there."""
    root_slope = np.sqrt(slope**2 - 2 * value * bend)
    return -2 * value / (slope + root_slope), root_slope


def _real_least_squares(matrix: Array, rhs: Array) -> Array:
    real = np.vstack([matrix.real, matrix.imag])
    return np.linalg.lstsq(real, np.concatenate([rhs.real, rhs.imag]))[0]
