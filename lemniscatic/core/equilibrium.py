"""Stage 1: the equilibrium measure μ of E, from ∫ log|z − ζ| dμ(ζ) = log τ on the boundary.

One equation covers all components, closed or slit, and needs no interior points: m_j is the
measure of component j, and by the maximum principle the residual bounds the error in g.
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lemniscatic.arrays import EPS, TWO_PI, Array, first_by
from lemniscatic.core.preconditioner import approximate_inverse
from lemniscatic.diagnostics import Diagnostics
from lemniscatic.discrete import grading
from lemniscatic.discrete.layer import node_pairs
from lemniscatic.discrete.quadrature import correction
from lemniscatic.geometry import gauss
from lemniscatic.geometry.gauss import ORDER, WEIGHTS
from lemniscatic.geometry.limits import MAX_NODES
from lemniscatic.geometry.panels import Panels
from lemniscatic.krylov import relaxed_gmres
from lemniscatic.sums import Backend
from lemniscatic.threads import serial_blas

logger = logging.getLogger("lemniscatic")

# Rounding leaves about this much in the potential.
FLOOR = 8 * EPS
_MAX_ROUNDS = 40
# Refinement ends after this many rounds that bring no gain.
_PATIENCE = 3
_MAX_STEPS = 200


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The equilibrium measure in the solver's coordinates."""

    panels: Panels
    charges: Array  # each node's share of μ
    log_capacity: float
    error: float  # estimated, in the potential
    capacity_error: float  # estimated, in log τ
    diagnostics: Diagnostics

    @cached_property
    def exponents(self) -> Array:
        return self.panels.totals(self.charges)

    def split(self, chosen: Array) -> "Equilibrium":
        """The same measure on finer panels."""
        charges = self.panels.carry(chosen, self.charges, measure=True)
        return replace(self, panels=self.panels.split(chosen), charges=charges)


class Potential:
    """The map from charges at the nodes to their potential ∫ log(1/|z − ζ|) dμ at the nodes."""

    def __init__(self, panels: Panels, backend: Backend) -> None:
        self._panels = panels
        self.plan = backend.plan(panels.nodes.ravel())
        self._near = correction("log", panels, node_pairs(panels), panels.nodes.ravel())

    def __call__(self, charges: Array) -> Array:
        flat = charges.ravel()
        return -(self.plan.log(flat) + self._near @ flat).reshape(charges.shape)

    @cached_property
    def _inverse(self) -> Callable[[Array], Array]:
        return approximate_inverse(self._panels)

    def solve(self, potential: Array, tol: float) -> tuple[Array, Array]:
        """The charges that produce `potential`, and the GMRES residuals."""

        def preconditioned(x: Array, slack: float) -> Array:
            charges = self._inverse(x)
            return -(self.plan.rough("log", charges, slack) + self._near @ charges)

        x, history = relaxed_gmres(preconditioned, potential.ravel(), tol, _MAX_STEPS)
        return self._inverse(x).reshape(potential.shape), history


def unresolved(charges: Array) -> Array:
    """The potential of what each panel's polynomial misses of the density, estimated."""
    return gauss.tail(charges / WEIGHTS) / ORDER


@serial_blas()
def solve_equilibrium(
    panels: Panels,
    tol: float,
    backend: Backend,
    nodes_per_curve: int | None = None,
    *,
    relative: bool = False,
) -> Equilibrium:
    """Solve and halve unresolved panels in turn, until the potential is right to `tol`.

    If `relative`, the tolerance shrinks with the field at the most shielded component.
    """
    accuracy = max(tol, FLOOR)
    panels = grading.graded(panels, accuracy)
    if nodes_per_curve is None:
        panels = grading.balanced(panels)
    # The frame keeps τ < 1, so μ is a positive multiple of the charge whose potential is 1.
    charges = np.zeros((len(panels), ORDER))
    histories: list[Array] = []
    rounds: list[Equilibrium] = []
    products = 0
    while len(rounds) < _MAX_ROUNDS:
        logger.info("equilibrium measure on %d nodes", charges.size)
        potential = Potential(panels, backend)
        residual = 1 - potential(charges) if rounds else np.ones_like(charges)
        size, mass = np.abs(residual).max(), charges.sum() or 1.0
        while True:
            goal = np.clip(0.3 * accuracy * mass / size, 1e-12, 0.1)
            step, history = potential.solve(residual, goal)
            histories.append(history)
            charges = charges + step
            residual = 1 - potential(charges)
            previous, size, mass = size, np.abs(residual).max(), charges.sum()
            if relative:
                field = TWO_PI * panels.totals(charges / mass) / panels.totals(np.abs(panels.dz))
                accuracy = max(tol * min(1, 3 * field.min()), FLOOR)
            # Only tails above the residual are real. If there are some, halve before going on.
            missing = unresolved(charges) / mass
            solved = size <= accuracy * mass or size > previous / 3
            threshold = max(accuracy, (1 if solved else 3) * size / mass)
            chosen = _to_halve(panels, charges / mass, missing, threshold, nodes_per_curve)
            if solved or chosen.mean() > 0.1 or (chosen & (missing > 100 * threshold)).any():
                break
        products += potential.plan.products
        rounds.append(_normalised(panels, charges, residual, potential.plan.backend))
        best = min(rounds[::-1], key=lambda attempt: attempt.error)
        if not chosen.any() or all(best is not recent for recent in rounds[-_PATIENCE:]):
            break
        # Halving a graded panel gains about one digit, and halving a plain one about four.
        digits = np.log10(np.maximum(missing / accuracy, 1))
        times = np.where(panels.power == 1, 1 + (digits > 3.5), np.clip(digits // 1.3, 1, 4))
        panels, charges = _halved(panels, charges, chosen * (1 if nodes_per_curve else times))
    diagnostics = replace(best.diagnostics, gmres_residuals=tuple(histories), products=products)
    return replace(best, diagnostics=diagnostics)


def _normalised(panels: Panels, charges: Array, residual: Array, backend: str) -> Equilibrium:
    """The equilibrium, from charges whose potential is 1 − residual."""
    mass = charges.sum()
    missing, off = unresolved(charges) / mass, np.abs(residual).max(axis=1) / mass
    error = max(off.max(), missing.max(), FLOOR)
    # log τ feels the residual only through its mean under μ.
    capacity_error = max(np.abs(charges).sum(axis=1) @ (missing + off) / mass, FLOOR)
    nodes = tuple((ORDER * np.bincount(panels.component)).tolist())
    diagnostics = Diagnostics("auto", backend, nodes, (), 0)
    return Equilibrium(panels, charges / mass, -1 / mass, error, capacity_error, diagnostics)


def _halved(panels: Panels, charges: Array, times: Array) -> tuple[Panels, Array]:
    """Halve each panel so many times; a graded one only towards its corner."""
    while (chosen := times > 0).any():
        (parent, part), plain = panels.halves(chosen), panels.power == 1
        panels, charges = panels.split(chosen), panels.carry(chosen, charges, measure=True)
        times = (times[parent] - 1) * ((part == 1) | plain[parent])
    return panels, charges


def _to_halve(
    panels: Panels, charges: Array, missing: Array, threshold: float, nodes_per_curve: int | None
) -> Array:
    """The panels whose error exceeds `threshold`, as far as there is room for more."""
    # Nodes are placed only to rounding, which shifts the potential by that times the field.
    length = np.abs(panels.chord)
    noise = 4 * EPS * np.abs(panels.start) * np.abs(charges.sum(axis=1)) / length
    chosen = (missing > threshold + noise) & (length > 1e3 * EPS)
    # Coefficients that have levelled off near rounding are noise, which halving does not cure.
    earlier = np.abs((charges[chosen] / WEIGHTS) @ gauss.TO_LEGENDRE[:, 8:12]).max(axis=1)
    tail = gauss.tail(charges[chosen] / WEIGHTS)
    chosen[chosen] = (missing[chosen] > 100 * FLOOR) | (earlier > 4 * tail)
    if nodes_per_curve is not None:
        room = -(-nodes_per_curve // ORDER) - np.bincount(panels.component)
        worst = missing[first_by(panels.component, -missing)]
        chosen &= missing > 1e-3 * worst[panels.component]
        order = np.lexsort((-missing, panels.component))
        chosen[order] &= (
            np.arange(len(panels)) - panels.first[panels.component] < room[panels.component]
        )
    # The estimate is cautious, so a slight excess is not worth another round.
    slight = missing[chosen].max(initial=0) < 3 * threshold
    if slight or ORDER * (len(panels) + chosen.sum()) > MAX_NODES:
        chosen[:] = False
    return chosen
