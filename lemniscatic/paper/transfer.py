"""Put a solution on equispaced nodes onto panels, where it is evaluated and its error measured."""

import numpy as np

from lemniscatic.arrays import TWO_PI, Array
from lemniscatic.core.equilibrium import Potential
from lemniscatic.core.results import Equilibrium, equilibrium_on_panels
from lemniscatic.discrete import grading
from lemniscatic.discrete.mesh import Mesh
from lemniscatic.discrete.paneled import unresolved
from lemniscatic.discrete.part import FLOOR
from lemniscatic.geometry import gauss
from lemniscatic.geometry.gauss import ORDER, WEIGHTS
from lemniscatic.geometry.panels import Panels
from lemniscatic.interpolation.periodic import PeriodicInterpolant
from lemniscatic.paper.nodes import Nodes
from lemniscatic.paper.stage1 import Stage1
from lemniscatic.sums import Backend

# A panel across this few node spacings holds all that the nodes can tell.
_FEWEST_SPACINGS = 5


def onto_panels(
    panels: Panels, nodes: Nodes, first: Stage1, values: Array | None, backend: Backend
) -> tuple[Panels, Array, Array]:
    """Panels that resolve the solution, the equilibrium charges on them, and `values` there."""
    panels = grading.graded(panels, 1e-10)
    angle = _periodic_angle(nodes, first, backend)
    data = np.stack([angle] if values is None else [angle, values], axis=1)
    functions = [[PeriodicInterpolant(row) for row in rows] for rows in data]
    # Nothing is gained by resolving the interpolants beyond their own highest modes.
    highest = np.abs(np.fft.fft(data, norm="forward"))[:, :, nodes.n // 2 - 1 : nodes.n // 2 + 2]
    goal = np.maximum(0.1 * highest.max(axis=2), 4 * FLOOR)
    samples = np.empty((len(panels), data.shape[1], ORDER + 2), complex)
    s, new = np.empty((len(panels), ORDER + 2)), np.ones(len(panels), bool)
    while True:
        t = np.column_stack([panels.span[:, 0], panels.parameters, panels.span[:, 1]])
        fresh = np.flatnonzero(new)
        for rows in np.split(fresh, np.flatnonzero(np.diff(panels.component[fresh])) + 1):
            j = panels.component[rows[0]]
            s[rows] = nodes.gradings[j].inverse(t[rows])
            samples[rows] = np.stack([function(s[rows]) for function in functions[j]], axis=1)
        advance = np.unwrap(s - s[:, :1], axis=1)
        angle = samples[:, 0].real - first.exponents[panels.component, None] * advance
        tails = gauss.tail(samples[:, :, 1:-1].reshape(-1, ORDER)).reshape(len(panels), -1)
        chosen = (tails > goal[panels.component]).any(axis=1)
        chosen &= np.abs(advance[:, -1]) > _FEWEST_SPACINGS * TWO_PI / nodes.n
        if not chosen.any():
            break
        parent, part = panels.halves(chosen)
        panels, samples, s, new = panels.split(chosen), samples[parent], s[parent], part > 0
    turn = gauss.differentiate(angle[:, 1:-1]) * WEIGHTS
    turn += (angle[:, -1] - angle[:, 0] - turn.sum(axis=1))[:, None] * WEIGHTS
    return panels, turn * panels.direction[:, None] / -TWO_PI, samples[:, -1, 1:-1]


def _periodic_angle(nodes: Nodes, first: Stage1, backend: Backend) -> Array:
    """Im G + m_j t on curve j, up to a constant, for G = p + Σ m_k log(η − α_k)."""
    field = backend.plan(nodes.interior, nodes.eta.ravel()).cauchy(first.exponents)
    modes = np.fft.rfft((nodes.velocity * field.reshape(nodes.eta.shape)).imag)
    modes[:, 0] = modes[:, -1] = 0
    modes[:, 1:] /= 1j * np.arange(1, modes.shape[1])
    return first.p.imag + np.fft.irfft(modes)


def measured(
    panels: Panels, charges: Array, first: Stage1, scale: float, backend: Backend
) -> Equilibrium:
    """The equilibrium, with errors from the residual. A unit of `panels` is `scale` of `first`."""
    log_capacity = first.log_capacity - np.log(scale)
    residual = Potential(Mesh.of(panels), backend)(charges.ravel()).reshape(charges.shape)
    residual += log_capacity
    local = np.maximum(np.abs(residual).max(axis=1), unresolved(charges))
    error = max(local.max(), FLOOR)
    # The energy of a measure exceeds −log τ only by the square of the measure's error.
    capacity_error = abs(np.sum(charges * residual)) + ORDER * np.sum(local**2) + FLOOR
    stage1 = log_capacity, error, min(error, capacity_error)
    return equilibrium_on_panels(panels, charges, stage1, first.diagnostics)
