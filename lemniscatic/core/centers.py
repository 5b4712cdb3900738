"""Stage 2: the centres a_j and the boundary values w = Φ(η), by Newton's method on

    Σ_k m_k log(w − a_k) = G(η),        (1/2πi) ∮ log(w − a_j) dη + η_j(0) = a_j.

These are the paper's equations with the interior points integrated out. The unknown at a node
of component j is u = log(w − a_j), which keeps the winding right.
"""

import logging
from dataclasses import dataclass

import numpy as np

from lemniscatic.arrays import EPS, TWO_PI, Array
from lemniscatic.core.conjugate import Flux, starting_angles
from lemniscatic.core.coupling import Coupling
from lemniscatic.core.start import first_centers

logger = logging.getLogger("lemniscatic")

_MAX_STEPS = 120
DEBUG = False


@dataclass(frozen=True, eq=False)
class Image:
    """The image of the boundary."""

    centers: Array
    values: Array  # w at the nodes
    field: Array  # D = Σ m_k/(w − a_k) at the nodes; an error δ in G moves w by δ/|D|
    steps: Array


def solve_centers(flux: Flux, log_capacity: float, accuracy: float, backend: str) -> Image:
    panels, m, owner = flux.panels, flux.exponents, flux.panels.curve[:, None]
    angles, references = starting_angles(flux, backend)
    target = log_capacity + 1j * (angles[owner] + flux.angle)
    a, argument = first_centers(flux, references)
    y = panels.dz / (TWO_PI * 1j)
    steps: list[float] = []
    best, stalled = np.inf, 0
    for count in range(_MAX_STEPS):
        d = a[:, None] - a
        np.fill_diagonal(d, 1)
        distance = np.abs(d)
        argument = np.angle(d) + TWO_PI * np.rint((argument - np.angle(d)) / TWO_PI)
        np.fill_diagonal(argument, 0)
        goal = target - (np.log(distance) @ m + 1j * (argument @ m))[owner]
        np.fill_diagonal(distance, np.inf)
        room = distance.min(axis=1)
        if not count:
            safe = np.minimum(0.3 * m / np.maximum((m / distance).sum(axis=1), 1e-300), 0.3 * room)
            u = goal / m[owner]
            u.real = np.minimum(u.real, np.log(safe)[owner])
        for _ in range(60):
            v = np.exp(u)
            coupling = Coupling(panels, d, v)
            others, rate, bend = coupling.at_nodes(m, (0, 1, 2))
            rate += m[owner]
            astray = rate.real < -0.2 * np.abs(rate)
            if not astray.any():
                break
            u[astray] -= np.minimum(2 * np.abs(rate[astray] / bend[astray]) * (1 + _), 0.2)
        residual = m[owner] * u + others - goal
        x = y / rate
        logs, sums, right = coupling.at_centers([y, x, x * residual], (0, 1, 1))
        mismatch = logs + panels.totals(y * u) + flux.ends - a
        sums += panels.totals(x)
        right += panels.totals(x * residual)
        schur = m * (sums[:, None] - sums) / d
        np.fill_diagonal(schur, -1 - schur.sum(axis=1))
        da = np.linalg.solve(schur, right - mismatch)
        relative = np.abs(da[:, None] - da) / distance
        damping = min(1, 0.3 / max(relative.max(), 1e-300))
        da *= damping
        (moved,) = coupling.at_nodes(m * da, (1,))
        du = -(residual + (da[owner] * (rate - m[owner]) - moved) / v) / rate
        curvature = np.abs(bend / rate)
        size = np.abs(du)
        du /= np.maximum(1, size * np.maximum(curvature / 0.7, 1))
        a, u = a + da, u + du
        steps.append(max(np.abs(da).max(), np.abs(v * du).max()))
        left = np.abs(v) * size**2 * (1 + curvature)
        if DEBUG:
            print(
                count,
                "da %.1e dw %.1e R %.1e F %.1e damp %.2f astray %d D %.1e"
                % (
                    np.abs(da).max(),
                    np.abs(v * du).max(),
                    np.abs(residual).max(),
                    np.abs(mismatch).max(),
                    damping,
                    _,
                    np.abs(rate / v).min(),
                ),
            )
        if not np.isfinite(steps[-1]):
            break
        if (
            damping == 1
            and max(left.max(), (relative.max(axis=1) * np.abs(da)).max()) < 0.01 * accuracy
        ):
            break
        progress = max(np.abs(residual).max(), np.abs(da).max())
        best, stalled = min(best, progress), 0 if progress < 0.7 * best else stalled + 1
        if progress < 8 * EPS or (stalled >= 4 and np.abs(residual).max() < 100 * accuracy):
            break
    return Image(a, a[owner] + np.exp(u), rate / v, np.array(steps))
