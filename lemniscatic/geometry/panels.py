"""The boundary as polynomial panels.

A panel is ζ = start + ξ·Q(ξ) for ξ in [0, 1], with nodes at ξ = s^power for the Gauss points s.
A panel at a corner starts there, so its nodes keep their relative accuracy however close they
crowd. If K fills the angle θ at the corner, the Green function is a series in ξ^(π/θ), and a
power that is a multiple of θ/π turns it into a series in s.
"""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from lemniscatic.arrays import EPS, TWO_PI, Array, plane, sum_by
from lemniscatic.geometry import gauss
from lemniscatic.geometry.gauss import NODES, ORDER, WEIGHTS

# Beyond this Bernstein ellipse the Gauss rule is exact to rounding.
NEAR = 3.0

_circle = np.exp(2j * np.pi * np.arange(ORDER) / ORDER)
_NEAR_ELLIPSE = 0.5 + (NEAR * _circle + 1 / (NEAR * _circle)) / 4
_TO_MONOMIAL = np.array(
    [np.pad(legendre.leg2poly(np.eye(ORDER)[k]), (0, ORDER - 1 - k)) for k in range(ORDER)]
)
_MIDDLE, _END = gauss.interpolation(np.array([0.5, 1.0])).T
_FIRST_HALF = gauss.interpolation(NODES / 2) / 2
# Q of the second half: (ζ((1 + ξ)/2) − ζ(1/2))/ξ, as a mean of ζ', which does not cancel.
_VELOCITY = np.eye(ORDER) + gauss.DIFFERENTIATE * NODES
_SECOND_HALF = sum(
    weight * _VELOCITY @ gauss.interpolation((1 + node * NODES) / 2) / 2
    for node, weight in zip(NODES, WEIGHTS, strict=True)
)


def graded_weights(power: Array) -> Array:
    """Weights for dξ at the nodes ξ = s^power, exact for constants."""
    power = power[:, None]
    weights = power * NODES ** (power - 1) * WEIGHTS
    weights[:, 0] += 1 - weights.sum(axis=1)
    return weights


@dataclass(frozen=True, eq=False)
class Panels:
    """Panels in order along each curve, with K on the left. Fields have a row for each panel."""

    start: Array
    slope: Array  # Q at the Gauss points in ξ
    power: Array
    opening: Array  # the angle that K fills at the start: π where the curve is smooth
    direction: Array  # +1 if ξ grows along the curve, −1 if against it
    component: Array
    slit: Array
    span: Array  # the curve's own parameter t at ξ = 0 and ξ = 1

    def __len__(self) -> int:
        return len(self.start)

    def take(self, index: Array) -> Panels:
        return Panels(*(getattr(self, field.name)[index] for field in fields(self)))

    @cached_property
    def first(self) -> Array:
        """The index of each curve's first panel."""
        return np.flatnonzero(np.diff(self.component, prepend=-1))

    @cached_property
    def following(self) -> Array:
        """The index of the next panel, cyclically on each curve."""
        following = np.arange(1, len(self) + 1)
        following[np.roll(self.first, -1) - 1] = self.first
        return following

    @cached_property
    def _front(self) -> Array:
        """Each panel's index, but one index for both sides of a slit. Their nodes must coincide
        exactly, and BLAS may round equal rows differently."""
        front, slits = np.arange(len(self)), np.flatnonzero(self.slit)
        if len(slits):
            keys = np.hstack([plane(self.start[slits]), plane(self.slope[slits, 0])])
            _, first, which = np.unique(keys, axis=0, return_index=True, return_inverse=True)
            front[slits] = slits[first[which.ravel()]]
        return front

    @cached_property
    def chord(self) -> Array:
        return (self.slope[:, 0] + (self.slope - self.slope[:, :1]) @ _END)[self._front]

    @cached_property
    def heads(self) -> Array:
        """The end at which the curve enters each panel."""
        return self.start + self.chord * (self.direction < 0)

    @cached_property
    def monomials(self) -> Array:
        """Q in powers of 2ξ − 1, a row for each power, cleared of rounding to extrapolate well."""
        series = (self.slope - self.slope[:, :1]) @ gauss.TO_LEGENDRE
        series[:, 0] += self.slope[:, 0]
        series[np.abs(series) < 2 * EPS * np.abs(series[:, :1])] = 0
        degree = np.flatnonzero(series.any(axis=0)).max(initial=0)
        return np.ascontiguousarray((series @ _TO_MONOMIAL)[self._front, : degree + 1].T)

    def shape(self, index: Array | slice, xi: Array) -> tuple[Array, Array]:
        """ζ − start and dζ/dξ on the panels `index`, at a point or a row of points ξ on each."""
        coefficients = self.monomials.take(np.arange(len(self))[index], axis=1)
        if xi.ndim == 2:
            coefficients = coefficients[:, :, None]
        x = 2 * xi - 1
        value = coefficients[-1] + 0 * x
        derivative = np.zeros_like(value)
        for coefficient in coefficients[-2::-1]:
            derivative *= x
            derivative += value
            value *= x
            value += coefficient
        return xi * value, value + 2 * xi * derivative

    @cached_property
    def xi(self) -> Array:
        return NODES ** self.power[:, None]

    @property
    def parameters(self) -> Array:
        """The curve's own parameter t at the nodes."""
        return (self.span[:, :1] + np.diff(self.span) * self.xi) % TWO_PI

    @cached_property
    def _at_nodes(self) -> tuple[Array, Array]:
        return self.shape(slice(None), self.xi)

    @property
    def offsets(self) -> Array:
        """The nodes, from their panel's start."""
        return self._at_nodes[0]

    @property
    def velocity(self) -> Array:
        """dζ/dξ at the nodes."""
        return self._at_nodes[1]

    @cached_property
    def nodes(self) -> Array:
        # Back ends differ in which all but coincident points they skip, so make those coincide.
        return self.start[:, None] + np.where(np.abs(self.offsets) < 1e-14, 0, self.offsets)

    @cached_property
    def dz(self) -> Array:
        """Quadrature weights for ∮ · dζ."""
        return self.direction[:, None] * graded_weights(self.power) * self.velocity

    @cached_property
    def turn(self) -> Array:
        """Quadrature weights for ∮ · d log ζ', whose imaginary part is the tangent's turning."""
        bend = gauss.evaluate(gauss.differentiate(self.slope @ _VELOCITY), self.xi)
        return self.dz * bend / self.velocity**2

    @cached_property
    def near_zone(self) -> tuple[Array, Array, Array]:
        """Centre and radius of a disc outside which the Gauss rule is exact, and whether ζ(ξ) is
        one to one and tame on that zone (Re ζ' > 0 on a convex set makes it so)."""
        graded = self.power[:, None] != 1
        edge = np.where(
            graded, _NEAR_ELLIPSE[0].real ** self.power[:, None] * _circle, _NEAR_ELLIPSE
        )
        offsets, velocity = self.shape(slice(None), edge)
        center = np.where(graded[:, 0], 0, self.shape(slice(None), np.full(len(self), 0.5))[0])
        with np.errstate(divide="ignore", invalid="ignore"):
            stretch = velocity / self.chord[:, None]
        tame = (stretch.real.min(axis=1) > 0.05) & (np.abs(stretch).max(axis=1) < 3.5)
        return self.start + center, np.abs(offsets - center[:, None]).max(axis=1), tame

    def halves(self, chosen: Array) -> tuple[Array, Array]:
        """For `split`: each new panel's parent, and its part: 0 whole, 1 first or 2 second half."""
        parent = np.repeat(np.arange(len(self)), 1 + chosen)
        later = np.diff(parent, prepend=-1) == 0
        return parent, chosen[parent] * (1 + (later == (self.direction[parent] > 0)))

    def split(self, chosen: Array) -> Panels:
        """Halve the chosen panels in ξ."""
        parent, part = self.halves(chosen)
        new = self.take(parent)
        first, second = part == 1, part == 2
        level = new.slope[:, :1].copy()
        variation = new.slope - level
        new.start[second] += (level[second, 0] + variation[second] @ _MIDDLE) / 2
        new.slope[first] = level[first] / 2 + variation[first] @ _FIRST_HALF
        new.slope[second] = level[second] / 2 + variation[second] @ _SECOND_HALF
        new.power[second], new.opening[second] = 1, np.pi
        middle = new.span.mean(axis=1)
        new.span[first, 1], new.span[second, 0] = middle[first], middle[second]
        return new

    def carry(self, chosen: Array, values: Array, *, measure: bool = False) -> Array:
        """Values at the nodes, or the nodes' shares of a measure, on `split(chosen)`."""
        parent, part = self.halves(chosen)
        result = values[parent]
        new = part > 0
        power, second = self.power[parent[new], None], part[new, None] == 2
        s = np.where(second, ((1 + NODES) / 2) ** (1 / power), NODES / 2 ** (1 / power))
        if measure:
            stretch = np.where(second, s / (power * (1 + NODES)), s / NODES)
            result[new] = gauss.evaluate(result[new] / WEIGHTS, s) * stretch * WEIGHTS
        else:
            result[new] = gauss.evaluate(result[new], s)
        return result

    def two_sided(self) -> tuple[Panels, Array, Array]:
        """Panels that go out and back along each slit, each one's source, and +1 out or −1 back."""
        back = np.flatnonzero(self.slit)[::-1]
        source = np.concatenate([np.arange(len(self)), back])
        order = np.argsort(self.component[source], kind="stable")
        side = np.where(order < len(self), 1, -1)
        panels = self.take(source[order])
        return replace(panels, direction=panels.direction * side), source[order], side

    def totals(self, values: Array) -> Array:
        """The sum of values at the nodes of each curve."""
        return sum_by(self.component, values.sum(axis=1))

    def within(self, measure: Array) -> Array:
        """The measure from where the curve enters each panel to each of its nodes."""
        density, forward = measure / WEIGHTS, self.direction[:, None] > 0
        return np.where(forward, density @ gauss.INTEGRATE, density @ gauss.INTEGRATE[::-1, ::-1])

    def accumulate(self, measure: Array) -> Array:
        """The measure from the start of its curve to each node."""
        whole = measure.sum(axis=1)
        pieces = np.split(whole, self.first[1:])  # by curve, or a tiny one would drown in rounding
        before = np.concatenate([np.cumsum(piece) for piece in pieces]) - whole
        return before[:, None] + self.within(measure)
