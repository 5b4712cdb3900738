"""Walls that lie back to back, as at a horn or on a needle.

Opposite charges on two such walls have almost no potential, so the potential alone fixes the share
of each wall badly. The flux into E does fix it, and vanishes for the equilibrium measure. So on
these walls stage 1 asks for potential + inward flux = constant. That is a Robin problem inside E:
it has the same one solution, and its residual still bounds the error in the potential.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lemniscatic.arrays import TWO_PI, Array
from lemniscatic.discrete.layer import across_correction
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.near import near_pairs
from lemniscatic.geometry.panels import Panels

# Walls are thin if they are closer than this share of a panel's length.
_THIN = 0.02
_PROBES = [3, 12]
# The weight of the inward flux; with it, opposite charges weigh as much as alternating ones.
_WEIGHT = 2.0
# That weight acts as if each wall had moved out by this many node spacings.
_PARTING = _WEIGHT / TWO_PI


@dataclass(frozen=True, eq=False)
class ThinWalls:
    """The term to add to the potential at the nodes `rows`:

    Im(factor · Σ charges/(z − ζ)) + near @ charges,    with the plain sum over all nodes.
    """

    rows: Array
    factor: Array
    near: sparse.csr_array
    parting: Array  # how far to move those nodes for a preconditioner of the plain potential


def thin_walls(panels: Panels) -> ThinWalls | None:
    chosen = _back_to_back(panels)
    if not len(chosen):
        return None
    rows = (ORDER * chosen[:, None] + np.arange(ORDER)).ravel()
    across, stride = across_correction(panels, chosen), panels.stride[chosen].ravel()
    own = sparse.csr_array((np.ones(len(rows)), (np.arange(len(rows)), rows)), shape=across.shape)
    near = _WEIGHT * (own / 2 + across / TWO_PI)
    return ThinWalls(rows, _WEIGHT * stride / TWO_PI, near, _PARTING * 1j * stride)


def _back_to_back(panels: Panels) -> Array:
    """The panels that have a node of another just behind them, and those others."""
    walls = np.flatnonzero(~panels.slit)
    if not len(walls):
        return walls
    own = np.repeat(walls, len(_PROBES))
    offsets = panels.offsets[walls][:, _PROBES].ravel()
    pairs = near_pairs(panels, panels.start[own], offsets, panels.residue[own])
    own, other = own[pairs.target], pairs.panel
    along, depth = pairs.root.real, -pairs.root.imag * panels.direction[other]
    # Towards a vertex the nodes crowd, and the angle counts.
    limit = _THIN * np.where(panels.power[other] == 1, 1, along)
    thin = (depth > 0) & (depth < limit) & (along > 0) & (along < 1) & (pairs.sheet == 0)
    thin &= (own != other) & ~panels.slit[other]
    return np.union1d(own[thin], other[thin])
