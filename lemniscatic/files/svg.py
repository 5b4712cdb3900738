"""The curves of an SVG drawing."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lemniscatic.curves import Arc, Circle, Curve, Ellipse, Segment
from lemniscatic.errors import DomainError
from lemniscatic.files.domain_file import DomainFile
from lemniscatic.files.outlines import Outline, Points, counted, curves_through, outermost
from lemniscatic.files.pieces import Piece, join_pieces
from lemniscatic.files.svg_paths import (
    Bezier,
    EllipticArc,
    Subpath,
    is_line,
    place,
    stretch,
    subpaths,
)
from lemniscatic.files.svg_scene import Drawn, Scene
from lemniscatic.files.xml_tree import parse_xml

MAX_PATH_CHARACTERS = 4_000_000
WHITE = ("white", "#fff", "#ffffff")


class Figure(NamedTuple):
    """One connected part of the drawing. A polygon has no curve yet, only its trace."""

    curve: Curve | None
    trace: Points
    place: str


def read_svg(text: str, smooth: bool) -> DomainFile:
    notes = ["SVG coordinates are in user units, with y pointing up as drawn (−y of the file)."]
    scene = Scene(parse_xml(text))
    shapes = _without_background(list(scene.shapes()), scene, notes)
    lengths = (len(s.element.attributes.get(key, "")) for s in shapes for key in ("d", "points"))
    if sum(lengths) > MAX_PATH_CHARACTERS:
        raise DomainError(f"the paths exceed the limit of {MAX_PATH_CHARACTERS:,} characters")
    figures = [figure for shape in shapes for figure in _figures(shape, notes)]
    if not figures:
        hint = "; convert text to paths" if "text" in scene.left_out else ""
        raise DomainError(f"the drawing has no visible path or shape{hint}")
    if scene.left_out:
        notes.append(f"Ignored the drawing's {' and '.join(sorted(scene.left_out))}.")
    closed = [figure.curve is None or figure.curve.closed for figure in figures]
    figures = [figures[k] for k in outermost([figure.trace for figure in figures], closed, notes)]
    outlines = [Outline(figure.trace, figure.place) for figure in figures if figure.curve is None]
    polygons = iter(curves_through(outlines, smooth, notes))
    curves = [figure.curve or next(polygons) for figure in figures]
    if slits := sum(not curve.closed for curve in curves):
        notes.append(f"Read {counted(slits, 'open line')} as slits of zero width.")
    return DomainFile(curves, notes=tuple(notes))


def _without_background(shapes: list[Drawn], scene: Scene, notes: list[str]) -> list[Drawn]:
    """Drop a first rectangle that fills the page, unless the rest are white holes in it."""
    if len(shapes) < 2 or not scene.page or all(shape.fill in WHITE for shape in shapes[1:]):
        return shapes
    corner, size = scene.page
    figures = list(_figures(shapes[0], []))
    if len(figures) != 1 or figures[0].curve or len(figures[0].trace) != 4:
        return shapes
    z = (figures[0].trace.conjugate() - corner - size / 2) * 2
    if np.all(np.abs(z.real) >= 0.99 * size.real) and np.all(np.abs(z.imag) >= 0.99 * size.imag):
        notes.append(f"Dropped the rectangle that fills the page ({shapes[0].place}).")
        return shapes[1:]
    return shapes


def _figures(shape: Drawn, notes: list[str]) -> Iterator[Figure]:
    try:
        if shape.element.tag in ("circle", "ellipse"):
            yield _round_figure(shape)
        elif data := _path_data(shape).strip():
            for subpath in subpaths(data, shape.matrix):
                yield _path_figure(subpath, shape, notes)
    except DomainError as error:
        raise DomainError(f"{shape.place}: {str(error).removeprefix(shape.place + ': ')}") from None


def _radii(shape: Drawn) -> tuple[float, float]:
    """rx and ry, where either stands in for the other."""
    names = ("r",) if shape.element.tag == "circle" else ("rx", "ry")
    given = [name for name in names if shape.element.attributes.get(name, "auto") != "auto"]
    return (shape.length(given[0]), shape.length(given[-1])) if given else (0, 0)


def _round_figure(shape: Drawn) -> Figure:
    rx, ry = _radii(shape)
    if min(rx, ry) <= 0:
        raise DomainError("the radius must be positive")
    center = place(shape.matrix, complex(shape.length("cx"), shape.length("cy")))
    u, v = stretch(shape.matrix, rx), stretch(shape.matrix, 1j * ry)
    # u cos t + v sin t = p e^(it) + q e^(−it), whose semi-axes are |p| + |q| and ||p| − |q||.
    p, q = (u - 1j * v) / 2, (u + 1j * v) / 2
    a, b = abs(p) + abs(q), abs(abs(p) - abs(q))
    curve = (
        Circle(center, a) if a - b <= 1e-15 * a else Ellipse(center, a, b, cmath.phase(p * q) / 2)
    )
    return Figure(curve, curve(np.linspace(0, 2 * np.pi, 512, endpoint=False)), shape.place)


def _path_data(shape: Drawn) -> str:
    tag, attributes = shape.element.tag, shape.element.attributes
    if tag == "path":
        return attributes.get("d", "")
    if tag == "line":
        return "M {} {} L {} {}".format(*map(shape.length, ("x1", "y1", "x2", "y2")))
    if tag != "rect":
        return f"M {attributes.get('points', '')}{' Z' * (tag == 'polygon')}"
    x, y, width, height = map(shape.length, ("x", "y", "width", "height"))
    if min(width, height) <= 0:
        raise DomainError("the width and the height must be positive")
    rx, ry = _radii(shape)
    rx, ry = min(rx, width / 2), min(ry, height / 2)
    if min(rx, ry) <= 0:
        return f"M {x} {y} h {width} v {height} H {x} Z"
    across, down, turn = width - 2 * rx, height - 2 * ry, f"a {rx} {ry} 0 0 1"
    return (
        f"M {x + rx} {y} h {across} {turn} {rx} {ry} v {down} {turn} {-rx} {ry} "
        f"h {-across} {turn} {-rx} {-ry} v {-down} {turn} {rx} {-ry} Z"
    )


def _path_figure(subpath: Subpath, shape: Drawn, notes: list[str]) -> Figure:
    pieces = subpath.pieces
    start, end = complex(pieces[0](np.zeros(1))[0]), complex(pieces[-1](np.ones(1))[0])
    if not subpath.closed:
        if len(pieces) == 1 and is_line(pieces[0]):
            return Figure(Segment(start, end), np.array([start, end]), shape.place)
        if shape.fill in ("none", "transparent"):
            arc = _circular_slit(pieces)
            return Figure(arc, arc(np.linspace(0, 2 * np.pi, 128)), shape.place)
        notes.append(f"Closed an open path by a straight line, as its fill does ({shape.place}).")
        pieces = [*pieces, Bezier(np.array([end, start]))]
    steps = np.linspace(0, 1, 64, endpoint=False)
    trace = np.concatenate([piece(steps[:1] if is_line(piece) else steps) for piece in pieces])
    if not np.isfinite(trace).all():
        raise DomainError("a coordinate is not finite")
    return Figure(None if all(map(is_line, pieces)) else join_pieces(pieces), trace, shape.place)


def _circular_slit(pieces: list[Piece]) -> Arc:
    match pieces:
        case [EllipticArc(start, u, v, sweep)] if abs(u**2 + v**2) <= 1e-12 * abs(u) ** 2:
            first = cmath.phase(u)
            return Arc(start - u, abs(u), first, first + sweep * math.copysign(1, (v / u).imag))
    raise DomainError(
        "the path is open and not filled; close it, as only a straight line or one circular arc "
        "can be a slit"
    )
