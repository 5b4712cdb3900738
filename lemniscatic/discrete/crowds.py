"""Panels whose nodes crowd so closely on a disc's rim that their coordinates cannot part them."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from lemniscatic.arrays import EPS, Array, blocks
from lemniscatic.geometry.gauss import ORDER, WEIGHTS
from lemniscatic.geometry.panels import Panels

# A panel is crowded if rounding spoils the spacing of its nodes in the sixth digit.
_CROWDED = 1e6 * EPS


def crowd_correction(
    panels: Panels, share: Array, rim: Array, arcs: Array, reach: Array
) -> sparse.bsr_array:
    """The terms arcs/(rim_i − rim) of each crowded panel with its neighbours, and with all within
    `reach` of it, redone from local angles. `share` is each node's share of its rim."""
    crowded = (share / WEIGHTS).min(axis=1) < _CROWDED * np.abs(rim[:, 0])
    own, other, between = _crowds(panels, share.sum(axis=1), crowded, reach)
    since = panels.within(share)
    until = replace(panels, direction=-panels.direction).within(share)
    entries = np.empty((len(own), ORDER, ORDER), complex)
    for block in blocks(len(own), 256):
        i, j, gap = own[block], other[block], between[block, None, None]
        ahead = np.where(
            np.signbit(gap),
            gap - since[i, :, None] - until[j, None],
            gap + until[i, :, None] + since[j, None],
        )
        ahead[i == j] = (since[j, None] - since[i, :, None])[i == j]
        apart = rim[i, :, None] - rim[j, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            exact = np.where(ahead == 0, 0, -share[j, None] * (1 + 1j / np.tan(np.pi * ahead)))
            entries[block] = exact / 2 - np.where(apart == 0, 0, arcs[j, None] / apart)
    starts = np.searchsorted(own, np.arange(len(panels) + 1))
    return sparse.bsr_array((entries, other, starts), shape=(share.size, share.size))


def _crowds(
    panels: Panels, whole: Array, crowded: Array, reach: Array
) -> tuple[Array, Array, Array]:
    """The pairs of panels, and the share of the rim between the two, which is negative if the
    second comes first."""
    chosen = np.flatnonzero(crowded | (whole < reach))
    found = [(chosen, chosen, np.zeros(len(chosen)))]
    for sign, step in ((1, panels.following), (-1, np.argsort(panels.following))):
        own, other, between = chosen, step[chosen], np.zeros(len(chosen))
        while len(own):
            found.append((own, other, np.copysign(between, sign)))
            between = between + whole[other]
            close = between < reach[own]
            own, other, between = own[close], step[other[close]], between[close]
    own, other, between = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(own, kind="stable")
    return own[order], other[order], between[order]
