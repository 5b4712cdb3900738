"""Panels that are long for the gap in which they lie."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from lemniscatic.arrays import Array, first_by, plane
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.near import near_pairs
from lemniscatic.geometry.panels import Panels

# A harmonic function changes by e^π for each width along a gap. A panel resolves this many.
_MAX_WIDTHS = 2.0
# This many widths into a gap the field has fallen by 1e-80, and no longer affects the map.
_DEPTH = 60.0


def too_long(panels: Panels, wanted: Array) -> Array:
    """Which of the wanted two-sided panels span too many widths of their gap, but for those so
    far from all unwanted ones that they do not matter."""
    widths, opposite = _facing(panels, np.flatnonzero(wanted))
    if wanted.all() or not (widths > _MAX_WIDTHS).any():
        return widths > _MAX_WIDTHS
    index = np.arange(len(panels))
    neighbours = np.concatenate([panels.following, np.argsort(panels.following), opposite])
    # Unlike csr_array, this narrows the indices to the 32 bits that SciPy 1.14's dijkstra needs.
    ways = sparse.csr_matrix((np.tile(widths + 0.1, 3), (np.tile(index, 3), neighbours)))
    depth = dijkstra(ways, indices=index[~wanted], min_only=True)
    return (widths > _MAX_WIDTHS) & (depth < _DEPTH)


def _facing(panels: Panels, chosen: Array) -> tuple[Array, Array]:
    """Each chosen panel's length in widths of K, and the panel across; 0 and itself if none is."""
    pairs = near_pairs(panels.take(chosen), panels.nodes[:, ::3].ravel())
    panel, other = chosen[pairs.panel], pairs.target // len(range(0, ORDER, 3))
    along, height = pairs.root.real, pairs.root.imag * panels.direction[panel]
    opening = panels.opening[panel]
    foreign = (height > 0) | ((opening > np.pi) & (along < 0))
    # The sides of a notch face each other at every scale.
    own = (height > 1e-6) & (np.abs(along - 0.5) < 0.5) & (opening >= np.pi)
    faces = np.flatnonzero(
        np.where(panels.component[panel] == panels.component[other], own, foreign)
    )
    gap = np.abs(pairs.root - along.clip(0, 1))
    nearest = faces[first_by(panel[faces], gap[faces])]
    widths, opposite = np.zeros(len(panels)), np.arange(len(panels))
    # A wall just beyond the near zone is about one length away.
    chord = (panels.chord * panels.direction)[chosen]
    probes = panels.nodes[chosen, ORDER // 2] + 0.8j * chord
    clearance = cKDTree(plane(panels.nodes.ravel())).query(plane(probes))[0]
    widths[chosen] = clearance < 0.5 * np.abs(chord)
    widths[panel[nearest]], opposite[panel[nearest]] = 1 / gap[nearest], other[nearest]
    return widths, opposite
