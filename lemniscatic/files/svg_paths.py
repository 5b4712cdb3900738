"""SVG path data as exact lines, Bézier curves and elliptic arcs."""

import cmath
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import svgelements
from numpy.typing import NDArray

from lemniscatic.errors import DomainError
from lemniscatic.files.outlines import Points
from lemniscatic.files.pieces import Piece
from lemniscatic.files.text import quoted

NUMBER = r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?"
CLOSE_WITHOUT_MOVE = re.compile(r"z(?=[\s,]*+[zlhvcsqta])", re.IGNORECASE)
PATH_TOKENS = re.compile(rf"(?:{NUMBER}|[MZLHVCSQTAmzlhvcsqta\s,])*+")


@dataclass(frozen=True, eq=False)
class Bezier:
    """A Bézier curve on [0, 1]; with two control points, a line."""

    controls: Points

    def __call__(self, s: NDArray[np.float64]) -> Points:
        points = list(self.controls)
        while len(points) > 1:
            points = [a + s * (b - a) for a, b in pairwise(points)]
        return points[0] + np.zeros(np.shape(s))

    def derivative(self, s: NDArray[np.float64]) -> Points:
        return Bezier((len(self.controls) - 1) * np.diff(self.controls))(s)


@dataclass(frozen=True, eq=False)
class RestingCubic:
    """A cubic Bézier curve whose first two control points coincide, so that it starts at rest.

    In σ = s² it is p₀ + aσ + bσ^(3/2), whose speed does not vanish, as the solver needs.
    """

    controls: Points
    backwards: bool

    def __call__(self, s: NDArray[np.float64]) -> Points:
        sigma, a, b = self._terms(s)
        return self.controls[0] + sigma * (a + b * np.sqrt(sigma))

    def derivative(self, s: NDArray[np.float64]) -> Points:
        sigma, a, b = self._terms(s)
        return (-1 if self.backwards else 1) * (a + 1.5 * b * np.sqrt(sigma))

    def _terms(self, s: NDArray[np.float64]) -> tuple[NDArray[np.float64], Points, Points]:
        p0, _, p2, p3 = self.controls
        return np.abs(1 - s if self.backwards else s), 3 * (p2 - p0), p3 - p0 - 3 * (p2 - p0)


@dataclass(frozen=True)
class EllipticArc:
    """start + u (cos θ − 1) + v sin θ for θ = sweep · s; u and v are conjugate semi-diameters."""

    start: complex
    u: complex
    v: complex
    sweep: float

    def __call__(self, s: NDArray[np.float64]) -> Points:
        angle = self.sweep * s
        return self.start - 2 * self.u * np.sin(angle / 2) ** 2 + self.v * np.sin(angle)

    def derivative(self, s: NDArray[np.float64]) -> Points:
        return self.sweep * (self.v * np.cos(self.sweep * s) - self.u * np.sin(self.sweep * s))


@dataclass(frozen=True)
class Subpath:
    pieces: list[Piece]
    closed: bool


def is_line(piece: Piece) -> bool:
    return isinstance(piece, Bezier) and len(piece.controls) == 2


def place(matrix: svgelements.Matrix, z: complex) -> complex:
    return stretch(matrix, z) + complex(matrix.e, matrix.f)


def stretch(matrix: svgelements.Matrix, z: complex) -> complex:
    """Apply only the linear part of a transform, as a direction needs."""
    return z.real * complex(matrix.a, matrix.b) + z.imag * complex(matrix.c, matrix.d)


def subpaths(data: str, matrix: svgelements.Matrix) -> Iterator[Subpath]:
    """Yield the transformed subpaths of path data, but for those that are a single point."""
    if rest := PATH_TOKENS.sub("", data, count=1):
        raise DomainError(f"cannot read the coordinates at {quoted(rest)}")
    try:
        segments = list(svgelements.Path(CLOSE_WITHOUT_MOVE.sub("z m0 0 ", data)))
        ends = [complex(segment.end) for segment in segments]
    except (ValueError, TypeError, AttributeError, ArithmeticError, IndexError):
        segments = []
    if not segments or not isinstance(segments[0], svgelements.Move):
        raise DomainError(f"the coordinates {quoted(data)} are incomplete")
    if not np.isfinite(ends).all():
        raise DomainError("a coordinate is not finite")
    moves = [k for k, segment in enumerate(segments) if isinstance(segment, svgelements.Move)]
    for first, stop in pairwise([*moves, len(segments)]):
        subpath = _subpath(ends[first:stop], segments[first + 1 : stop], matrix)
        if subpath.pieces:
            yield subpath


def _subpath(
    ends: list[complex], segments: list[svgelements.PathSegment], matrix: svgelements.Matrix
) -> Subpath:
    # Relative coordinates come back to the start only to rounding.
    rounding = 1e-12 * max(map(abs, ends))
    ends = [ends[0] if abs(end - ends[0]) <= rounding else end for end in ends]
    pieces: list[Piece] = []
    for segment, start, end in zip(segments, ends[:-1], ends[1:], strict=True):
        if isinstance(segment, svgelements.Arc) and segment.sweep and start != end:
            pieces.append(_arc(segment, start, end, matrix))
            continue
        names = ("control", "control1", "control2")
        inner = [complex(getattr(segment, name)) for name in names if hasattr(segment, name)]
        if all(_lies_between(start, control, end) for control in inner):
            inner = []
        controls = np.array([place(matrix, z) for z in (start, *inner, end)])
        if len(inner) == 2 and abs(inner[0] - start) <= rounding:
            pieces.append(RestingCubic(controls, backwards=False))
        elif len(inner) == 2 and abs(inner[1] - end) <= rounding:
            pieces.append(RestingCubic(controls[::-1], backwards=True))
        elif inner or start != end:
            pieces.append(Bezier(controls))
    return Subpath(pieces, ends[-1] == ends[0])


def _lies_between(start: complex, point: complex, end: complex) -> bool:
    if start == end:
        return point == start
    fraction = (point - start) / (end - start)
    return abs(fraction.imag) < 1e-13 and -1e-13 < fraction.real < 1 + 1e-13


def _arc(
    arc: svgelements.Arc, start: complex, end: complex, matrix: svgelements.Matrix
) -> EllipticArc:
    """Rebuild an arc from its chord: its parsed centre is good to only 1e-8 near a half turn."""
    axes = complex(arc.prx) - complex(arc.center), complex(arc.pry) - complex(arc.center)
    chord = complex(*(((end - start) / axis).real for axis in axes))  # On the unit circle.
    angle = math.pi if abs(chord) > 2 - 1e-12 else 2 * math.asin(abs(chord) / 2)
    sweep = math.copysign(2 * math.pi - angle if abs(arc.sweep) > math.pi else angle, arc.sweep)
    radius = chord / (2j * math.sin(sweep / 2) * cmath.exp(0.5j * sweep))
    u, v = (stretch(matrix, w.real * axes[0] + w.imag * axes[1]) for w in (radius, 1j * radius))
    return EllipticArc(place(matrix, start), u, v, sweep)
