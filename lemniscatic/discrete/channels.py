"""The parts of narrow channels of K that the field does not reach, to rounding."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from lemniscatic.arrays import Array
from lemniscatic.discrete.layer import node_pairs
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.panels import Panels

# g falls by e^π for each width along a channel, so this many widths take it below 1e-17.
_DEPTH = 13.0
# Neighbours on the opposite wall overlap by this much in ξ, so that no node slips between them.
_OVERLAP = 1e-9


def dark_walls(walk: Panels) -> Array:
    """Which two-sided panels lie so deep in a channel that their flux is below rounding.

    Light enters wherever a panel is not faced all along, so depths are counted from those panels.
    A hole in one wall lights the other too, so the panels opposite must be just as deep.
    """
    pairs = node_pairs(walk)
    height = pairs.root.imag * walk.direction[pairs.panel]
    heading = (
        pairs.velocity * walk.direction[pairs.panel] * walk.stride.ravel()[pairs.target].conj()
    )
    faces = (height > 0) & (np.abs(pairs.root.real - 0.5) < 0.5 + _OVERLAP)
    faces &= (heading.real < -0.9 * np.abs(heading)) & (pairs.sheet == 0)
    pairs = pairs.take(faces)
    gap = np.full(walk.nodes.size, np.inf)
    np.minimum.at(gap, pairs.target, height[faces] * np.abs(pairs.velocity))
    widths = np.abs(walk.chord) / gap.reshape(-1, ORDER).max(axis=1)
    index, lit = np.arange(len(walk)), widths == 0
    if not lit.any():
        return lit
    neighbours = np.concatenate([walk.following, np.argsort(walk.following)])
    ways = sparse.csr_matrix((np.tile(widths + 1e-9, 2), (np.tile(index, 2), neighbours)))
    deep = dijkstra(ways, indices=index[lit], min_only=True) > _DEPTH
    one, other = pairs.target // ORDER, pairs.panel
    dark = deep.copy()
    dark[one[~deep[other]]] = dark[other[~deep[one]]] = False
    return dark
