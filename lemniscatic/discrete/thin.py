"""Walls that lie very close together: back to back on a horn, or face to face in a channel.

Opposite charges on two such walls have almost no potential, so the potential alone fixes the share
of each wall badly. The flux into the space between them does fix it, and is known to be 0: exactly
inside E, and to rounding deep in a channel of K. So on these walls stage 1 asks for
potential + that flux = constant. This Robin problem has the same one solution, and its residual
still bounds the error in the potential.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lemniscatic.arrays import TWO_PI, Array
from lemniscatic.discrete.channels import dark_walls
from lemniscatic.discrete.layer import across_correction
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.near import near_pairs
from lemniscatic.geometry.panels import Panels

# Walls are thin if they are closer than this share of a panel's length.
_THIN = 0.02
# Facing walls need the term only if they are this close, since little charge lies between them.
_NARROW = 0.005
_PROBES = [3, 12]
# The weight of the flux; with it, opposite charges weigh as much as alternating ones.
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
    behind, ahead = _close_walls(panels)
    closed = behind & ~panels.slit
    front = np.zeros(len(panels), bool)
    if (ahead | behind & panels.slit).any():
        walk, source, side = panels.two_sided()
        dark = dark_walls(walk)
        front[source[dark & (side > 0)]] = True
        closed[source[dark & (side < 0)]] = True
    # With both sides closed off, a slit holds no charge at all, and one side says enough.
    chosen = np.flatnonzero(closed | front)
    if not len(chosen):
        return None
    rows = (ORDER * chosen[:, None] + np.arange(ORDER)).ravel()
    sign = np.repeat(np.where(closed[chosen], 1.0, -1.0), ORDER)
    across = sparse.diags_array(sign) @ across_correction(panels, chosen)
    own = sparse.csr_array((np.ones(len(rows)), (np.arange(len(rows)), rows)), shape=across.shape)
    near, stride = _WEIGHT * (own / 2 + across / TWO_PI), sign * panels.stride[chosen].ravel()
    return ThinWalls(rows, _WEIGHT * stride / TWO_PI, near, _PARTING * 1j * stride)


def _close_walls(panels: Panels) -> tuple[Array, Array]:
    """Which panels have another just behind them, and which just in front."""
    own = np.repeat(np.arange(len(panels)), len(_PROBES))
    offsets = panels.offsets[:, _PROBES].ravel()
    pairs = near_pairs(panels, panels.start[own], offsets, panels.residue[own])
    own, other, along = own[pairs.target], pairs.panel, pairs.root.real
    beside = (along > 0) & (along < 1) & (pairs.sheet == 0) & (own != other)
    own, other, along = own[beside], other[beside], along[beside]
    # Towards a vertex the nodes crowd, and the angle counts.
    height = pairs.root.imag[beside] * panels.direction[other]
    height /= np.where(panels.power[other] == 1, 1, along)
    solid = ~panels.slit[own] & ~panels.slit[other]
    thin = (height < 0) & (-height < np.where(solid, _THIN, _NARROW))
    behind, ahead = np.zeros((2, len(panels)), bool)
    behind[other[thin & (solid | panels.slit[other])]] = behind[own[thin & solid]] = True
    ahead[other[(height > 0) & (height < _NARROW)]] = True
    return behind, ahead
