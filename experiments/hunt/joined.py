"""Families of unions: pieces that cross, touch or overlap."""

import numpy as np
from numpy.random import Generator

import lemniscatic as lm
from experiments.hunt.case import Array, Case, Formula, log_uniform, off_segment, probes_by_map
from experiments.hunt.connected import cosecant_squared, walsh_of
from lemniscatic import exact


def _case(
    rng: Generator,
    known: exact.ExactSolution,
    pieces: list[lm.Curve],
    slope: Formula,
    features: list[tuple[int, float]],
    parameters: str,
) -> Case:
    def formula(z: Array) -> tuple[Array, Array]:
        assert known.map
        return known.map(z), slope(z)

    def clearance(z: Array) -> Array:
        return np.min([_off(piece, z) for piece in pieces], axis=0)

    points = [(piece, t, 0.0) for piece, t in features]
    probes = probes_by_map(rng, pieces, walsh_of(known), formula, clearance, points)
    return Case(pieces, walsh_of(known), probes, parameters, joined=True)


def _off(piece: lm.Curve, z: Array) -> Array:
    if isinstance(piece, lm.Circle):
        return np.abs(z - piece.center) - piece.radius
    return off_segment(z, piece(0), piece(2 * np.pi))


def _root(z: Array, p: complex, q: complex) -> Array:
    return np.sqrt((z - p) / z) * np.sqrt((z - q) / z)


def cross(rng: Generator) -> Case:
    b = log_uniform(rng, 1e-5, 1)
    return _case(
        rng,
        exact.cross(1, b),
        [lm.Segment(-1, 1), lm.Segment(-1j * b, 1j * b)],
        lambda z: (1 / _root(z, 1, -1) + 1 / _root(z, 1j * b, -1j * b)) / 2,
        [(piece, t * np.pi) for piece in (0, 1) for t in (0, 1, 2)],
        f"{b=}",
    )


def spiked_disc(rng: Generator) -> Case:
    x = 1 + log_uniform(rng, 1e-5, 100)

    def slope(z: Array) -> Array:
        middle = z + 1 / z - (x - 1) ** 2 / (2 * x)
        return (z - 1) / (2 * z**2) * (z + 1 + middle / _root(z, x, 1 / x))

    pieces = [lm.Circle(0, 1), lm.Segment(1, x)]
    features = [(0, 0.0), (1, 0.0), (1, 2 * np.pi)]
    return _case(rng, exact.spiked_disc(x), pieces, slope, features, f"{x=}")


def tangent_discs(rng: Generator) -> Case:
    s = log_uniform(rng, 1e-3, 1)
    k = np.pi * s / (1 + s)
    return _case(
        rng,
        exact.tangent_discs(1, s),
        [lm.Circle(1, 1), lm.Circle(-s, s)],
        lambda z: (k / z) ** 2 * cosecant_squared(k / z),
        [(0, np.pi), (1, 0.0)],
        f"{s=}",
    )


def overlapping_discs(rng: Generator) -> Case:
    """From a slight overlap to a disc that barely sticks out of the other."""
    right = log_uniform(rng, 1e-3, np.pi / 2)
    left = right * log_uniform(rng, 1, (np.pi - 0.01) / right - 0.99)
    h, p = np.sin(right), np.pi / (right + left)
    pieces: list[lm.Curve] = [
        lm.Circle(np.cos(right), 1),
        lm.Circle(-h / np.tan(left), h / np.sin(left)),
    ]
    return _case(
        rng,
        exact.overlapping_discs(h, right, left),
        pieces,
        lambda z: (
            (p * h) ** 2 * cosecant_squared(p * np.arctan(h / z)) / (z - 1j * h) / (z + 1j * h)
        ),
        [(0, np.pi + right), (0, np.pi - right), (1, left), (1, 2 * np.pi - left)],
        f"{h=} {right=} {left=}",
    )
