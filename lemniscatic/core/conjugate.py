"""The conjugate of the Green function on the boundary: Im G, for G(z) = ∫ log(z − ζ) dμ(ζ)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lemniscatic.arrays import TWO_PI, Array, blocks, first_by
from lemniscatic.core.equilibrium import Equilibrium
from lemniscatic.core.layer import on_boundary, to_other_curves
from lemniscatic.geometry import gauss
from lemniscatic.geometry.panels import Panels, graded_weights


@dataclass(frozen=True, eq=False)
class Flux:
    """The equilibrium measure as K sees it: each side of a slit carries its own part."""

    panels: Panels
    charges: Array

    @cached_property
    def exponents(self) -> Array:
        return self.panels.totals(self.charges)

    @cached_property
    def angle(self) -> Array:
        """Im G at the nodes, less its value where their curve starts."""
        return -TWO_PI * self.panels.accumulate(self.charges)

    @cached_property
    def ends(self) -> Array:
        """Where each curve starts and ends."""
        return self.panels.heads[self.panels.first]


def flux(equilibrium: Equilibrium, backend: str) -> Flux:
    """Split the measure of each slit between its sides, by the field across it."""
    single, charges = equilibrium.panels, equilibrium.charges
    if not single.slit.any():
        return Flux(single, charges)
    slit = single.take(single.slit)
    field = -to_other_curves(single, single.slit, backend).pole(charges).reshape(slit.dz.shape)
    # The plain sum over a slit's own nodes lacks only its diagonal term, half the curvature.
    bend = gauss.differentiate(slit.shape(slice(None), np.tile(gauss.NODES, (len(slit), 1)))[1])
    bend = (gauss.evaluate(bend, slit.xi) / slit.velocity).imag
    turn = slit.direction[:, None] * graded_weights(slit.power) * bend
    across = np.zeros_like(charges)
    across[single.slit] = ((field * slit.dz).imag + charges[single.slit] * turn / 2) / TWO_PI
    panels, source, side = single.two_sided()
    share = np.where(panels.slit, 0.5, 1)[:, None]
    return Flux(panels, share * charges[source] - side[:, None] * across[source])


def starting_angles(flux: Flux, backend: str) -> tuple[Array, Array]:
    """Im G where each curve starts, and the point of the curve at which that was found.

    By parts, G(z) = Σ m_k Log(z − end_k) − ∮ M dζ/(ζ − z), with M the measure up to ζ. The
    principal logarithms at the returned points fix the branch.
    """
    panels = flux.panels
    best = first_by(panels.curve, -flux.charges.sum(axis=1))
    middle = np.full(len(best), 0.5)
    targets = on_boundary(panels, best, middle, backend)
    integral, winding = sum(targets.cauchy(flux.angle))
    local = gauss.evaluate(flux.angle[best], middle)
    angles = (integral - local * winding).real - local
    for block in blocks(len(best), 256):
        angles[block] += np.angle(targets.points[block, None] - flux.ends) @ flux.exponents
    return angles, targets.points
