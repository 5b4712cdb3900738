"""A start for Newton's method that needs no tuning.

The potential of component k alone is close to m_k log(Φ − a_k), and the mean of Φ under the
measure of component j is exactly a_j. Together they estimate every difference a_j − a_k, and
the branch of its logarithm, however the components wind round each other.
"""

import numpy as np
from scipy.linalg import solve

from lemniscatic.arrays import Array, complex_log
from lemniscatic.core.conjugate import Flux
from lemniscatic.geometry.gauss import ORDER

_SAMPLES = 8


def first_centers(flux: Flux, references: Array) -> tuple[Array, Array]:
    """The centres, and rough values of arg(a_j − a_k) on the branch of `starting_angles`."""
    panels, m = flux.panels, flux.exponents
    backward = panels.direction[:, None] < 0
    nodes = np.where(backward, panels.nodes[:, ::-1], panels.nodes).ravel()
    share = np.where(backward, flux.charges[:, ::-1], flux.charges).ravel().clip(min=0)
    owner = np.repeat(panels.curve, ORDER)
    edges = ORDER * np.append(panels.first, len(panels))
    share /= np.add.reduceat(share, edges[:-1])[owner]
    centroid = np.add.reduceat(share * nodes, edges[:-1])
    radius = np.maximum.reduceat(np.abs(nodes - centroid[owner]), edges[:-1])
    quantiles = np.arange(len(m))[:, None] + (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    samples = np.column_stack([references, nodes[np.searchsorted(np.cumsum(share), quantiles)]])

    difference = centroid[:, None] - centroid
    argument = np.angle(references[:, None] - flux.ends)
    near = np.abs(difference) < 2 * (radius[:, None] + radius)
    np.fill_diagonal(near, False)
    for k in np.flatnonzero(near.any(axis=0)):
        j, own = np.flatnonzero(near[k]), slice(edges[k], edges[k + 1])
        logs = complex_log(samples[j, :, None] - np.append(flux.ends[k], nodes[own]))
        steps = np.rint(np.diff(logs.imag) / (2 * np.pi))
        # Unwrapped from the curve's start, which is also its end: no point of K is wound round.
        mean_log = (logs[:, :, 1:] - 2j * np.pi * np.cumsum(steps, axis=-1)) @ share[own]
        argument[j, k] = mean_log[:, 0].imag
        difference[j, k] = np.exp(mean_log[:, 1:]).mean(axis=1)

    # Each centre is placed by the components that pull on it most, and Σ m_j a_j = ∫ ζ dμ.
    np.fill_diagonal(difference, 1)
    pull = m / np.abs(difference) ** 2
    np.fill_diagonal(pull, 0)
    total = np.maximum(pull.sum(axis=1), 1e-300)
    rhs = (pull * difference).sum(axis=1) / total + m @ centroid
    matrix = np.eye(len(m)) - pull / total[:, None] + m
    centers = solve(matrix, np.column_stack([rhs.real, rhs.imag])) @ np.array([1, 1j])
    return centers + m @ (centroid - centers), argument
