"""Stage 2: the centres and Φ on the boundary, from one linear equation.

The inside of the j-th image curve is the conformal image of a unit disc whose rim is traced at
the angle Im G/m_j, and a_j is the image of the disc's centre. So w = Φ(η) is the boundary value
both of z + O(1/z) in K and of a function analytic in each disc: Φ welds the discs to K. With P
for the part analytic inside the curves, and Q for the part analytic outside the discs,

    P w + Q w = η,        a_j = ∫ w dμ_j / m_j.

The equation is of the second kind and has one solution. Unlike the paper's nonlinear system, it
needs no start and no branch of a logarithm.
"""

import logging
from dataclasses import replace

import numpy as np
from scipy import sparse

from lemniscatic.arrays import EPS, TWO_PI, Array, blocks
from lemniscatic.core.equilibrium import Equilibrium
from lemniscatic.core.flux import Flux
from lemniscatic.discrete.layer import node_pairs
from lemniscatic.discrete.quadrature import correction
from lemniscatic.geometry import gauss
from lemniscatic.geometry.gauss import ORDER, WEIGHTS
from lemniscatic.krylov import full_gmres
from lemniscatic.sums import AUTO, Backend

logger = logging.getLogger("lemniscatic")

_MAX_STEPS = 200
# Discs this far apart, with panels no wider than this angle, do not disturb each other.
_SPACING = 7
_WIDEST = 2.4
# In the shade, nodes within this share of the rim are too close for rounded coordinates.
_CROWD = 1e-3


def too_wide(equilibrium: Equilibrium) -> Array:
    """The panels that take up too much of their disc's rim."""
    share = equilibrium.charges / equilibrium.exponents[equilibrium.panels.component, None]
    return TWO_PI * (share / WEIGHTS).max(axis=1) > _WIDEST


class Discs:
    """The nodes on the rims of the discs, and the operator Q.

    The discs lie side by side in one plane, so that one sum serves all: a function analytic in
    one disc contributes nothing at the others.
    """

    def __init__(self, flux: Flux, backend: Backend) -> None:
        self._panels = panels = flux.panels
        # A sunflower pattern, with the heaviest components where coordinates round least.
        rank = np.argsort(np.argsort(-flux.exponents, kind="stable"))[panels.component, None]
        center = _SPACING * np.sqrt(rank) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * rank)
        rounding = EPS * (1 + np.abs(center))
        floor, reach = rounding.copy(), np.zeros(len(panels))
        if shade := flux.shade:
            floor[shade.panel, 0] = shade.rounding / flux.exponents[panels.component[shade.panel]]
            reach[shade.panel] = _CROWD
            if backend.name == "fmm2d":  # it skips all but coincident nodes too
                backend = AUTO
        # Where the measure is lost in its noise, it is evened out to keep the nodes in order.
        density = flux.charges / (WEIGHTS * flux.exponents[panels.component, None])
        least = density.min(axis=1, keepdims=True)
        mean = density @ WEIGHTS[:, None]
        density += np.maximum(floor - np.minimum(least, 2 * least), 0)
        share = WEIGHTS * density * (np.maximum(mean, 16 * floor) / (density @ WEIGHTS[:, None]))
        self._share = share / panels.totals(share)[panels.component, None]
        rim = np.exp(-1j * TWO_PI * panels.accumulate(self._share))
        self._nodes, self._arcs = center + rim, self._share * rim
        self._plan = backend.plan(self._nodes.ravel())
        self._near = self._unrounding(*self._crowds((least < 1e6 * rounding)[:, 0], reach))
        self._of_one = self._integral(np.ones(share.size))

    def outer_part(self, w: Array) -> Array:
        """Q w = (1/2πi) ∮ (w − w_i) dζ/(ζ − ζ_i), clockwise; the diagonal term is a derivative."""
        panels, rows = self._panels, w.reshape(-1, ORDER)
        w = (rows - self.means(rows)[panels.component, None]).ravel()
        diagonal = gauss.differentiate(rows) * (panels.direction[:, None] * WEIGHTS)
        return self._integral(w) - self._of_one * w + diagonal.ravel() / (TWO_PI * 1j)

    def means(self, w: Array) -> Array:
        """The value at each disc's centre."""
        return self._panels.totals(self._share * w)

    def _integral(self, w: Array) -> Array:
        return self._plan.cauchy(self._arcs.ravel() * w) + self._near @ w

    def _crowds(self, crowded: Array, reach: Array) -> tuple[Array, Array, Array]:
        """Each crowded panel with itself, its neighbours and all within its reach; and the share
        of the rim between the two, which is negative if the second comes first."""
        following, whole = self._panels.following, self._share.sum(axis=1)
        chosen = np.flatnonzero(crowded | (whole < reach))
        found = [(chosen, chosen, np.zeros(len(chosen)))]
        for sign, step in ((1, following), (-1, np.argsort(following))):
            own, other, between = chosen, step[chosen], np.zeros(len(chosen))
            while len(own):
                found.append((own, other, np.copysign(between, sign)))
                between = between + whole[other]
                close = between < reach[own]
                own, other, between = own[close], step[other[close]], between[close]
        own, other, between = map(np.concatenate, zip(*found, strict=True))
        order = np.argsort(own, kind="stable")
        return own[order], other[order], between[order]

    def _unrounding(self, own: Array, other: Array, between: Array) -> sparse.bsr_array:
        """The terms between these pairs of panels, redone from local angles."""
        panels, share = self._panels, self._share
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
            apart = self._nodes[i, :, None] - self._nodes[j, None]
            with np.errstate(divide="ignore", invalid="ignore"):
                exact = np.where(ahead == 0, 0, -share[j, None] * (1 + 1j / np.tan(np.pi * ahead)))
                entries[block] = exact / 2 - np.where(apart == 0, 0, self._arcs[j, None] / apart)
        starts = np.searchsorted(own, np.arange(len(panels) + 1))
        return sparse.bsr_array((entries, other, starts), shape=(share.size, share.size))


def weld(
    flux: Flux, start: Array, accuracy: float, backend: Backend
) -> tuple[Array, Array, tuple[Array, ...]]:
    """The centres, w at the nodes, and the GMRES residuals. A good `start` for w saves steps."""
    panels, z = flux.panels, flux.panels.nodes.ravel()
    logger.info("boundary values on %d nodes", len(z))
    discs, plan = Discs(flux, backend), backend.plan(z)
    near = correction("cauchy", panels, node_pairs(panels), z) / (TWO_PI * 1j)
    dz = panels.dz.ravel() / (TWO_PI * 1j)

    def less_exterior(w: Array) -> Array:
        return w + plan.cauchy(dz * w) - near @ w

    excess = less_exterior(np.ones(len(z))) - 1  # rounding, which P 1 = 1 removes

    def p_plus_q(w: Array) -> Array:
        return less_exterior(w) - excess * w + discs.outer_part(w)

    w, previous, histories = start.ravel(), np.inf, []
    while True:
        residual = z - p_plus_q(w)
        size = np.abs(residual).max()
        if not accuracy < size < previous / 3:
            break
        step, history = full_gmres(p_plus_q, residual, max(accuracy / size / 3, 1e-14), _MAX_STEPS)
        w, previous = w + step, size
        histories.append(history)
    values = w.reshape(-1, ORDER)
    return discs.means(values), values, tuple(histories)
