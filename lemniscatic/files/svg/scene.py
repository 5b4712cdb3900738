"""Walking an SVG tree to the shapes that it draws, each with its transform, paint and clips."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from lemniscatic.errors import DomainError
from lemniscatic.files.svg.coordinates import Affine, Box, fit, length, transform, view_box
from lemniscatic.files.svg.style import (
    Paint,
    Style,
    backdrop,
    cascade,
    computed,
    fraction,
    link,
    paint,
    server_paint,
)
from lemniscatic.files.svg.xml_tree import MAX_DEPTH, MAX_ELEMENTS, Element
from lemniscatic.files.text import quoted

MAX_PATH_CHARACTERS = 4_000_000
SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
GROUPS = ("svg", "g", "a", "switch")
UNREAD = {"text": "text", "flowroot": "text", "image": "images", "foreignobject": "foreign objects"}
MOVES = ("translate", "rotate", "scale", "offset-path")
SERVERS = ("lineargradient", "radialgradient", "pattern")
ANIMATIONS = ("set", "animate", "animatemotion", "animatetransform")
GRAPHICS = (*SHAPES, *GROUPS, *UNREAD, "use")


@dataclass(frozen=True, eq=False)
class Clip:
    """Something that may cut what is drawn, and the shapes that it lets through, if known."""

    name: str
    shapes: "list[Drawn] | None" = None


@dataclass(frozen=True, eq=False)
class Drawn:
    """An element with what it inherits."""

    element: Element
    matrix: Affine
    viewport: complex | None = None  # Width and height, for lengths in per cent.
    style: Style = field(default_factory=dict)
    opacity: float = 1
    clips: tuple[Clip, ...] = ()
    fill: Paint | None = None
    stroke: Paint | None = None

    @property
    def place(self) -> str:
        return f"line {self.element.line}, <{self.element.tag}>"

    def length(self, name: str, default: str = "0") -> float:
        text = self.style.get(name, default)
        return length(name, default if text == "auto" else text, self.viewport)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except DomainError as error:
            raise DomainError(f"{self.place}: {error}") from None


class Scene:
    """The drawing in the user units of its root, with y turned to point up."""

    def __init__(self, root: Element, warnings: list[str]) -> None:
        if root.tag != "svg":
            raise DomainError(f"expected an <svg> element, not {quoted(root.tag)}")
        self.unread = {"animations" for element in root.iter() if element.tag in ANIMATIONS}
        try:
            self._styles = cascade(root, warnings)
        except RecursionError:
            raise DomainError("a style is nested too deeply") from None
        self._by_id = {e.attrib["id"]: e for e in reversed([*root.iter()]) if "id" in e.attrib}
        self._servers = {
            name: server_paint(e, self._styles)
            for name, e in self._by_id.items()
            if e.tag in SERVERS
        }
        self._clips: dict[tuple[Element, Affine], Clip] = {}
        self._elements = self._characters = 0
        self._count(root, {}, 0)
        drawn = Drawn(root, Affine(v=-1j), style=computed(self._styles[root], {}))
        size = _absolute_size(drawn)
        with drawn.blamed():
            page = view_box(drawn.style) or (Box(0, size) if size else None)
        if page and size and "none" in drawn.style.get("preserveaspectratio", ""):
            aspect = (size.imag / size.real) / (page.size.imag / page.size.real)
            drawn = replace(drawn, matrix=Affine(v=-1j * aspect))
        shown = page
        if page and size and "slice" in drawn.style.get("preserveaspectratio", ""):
            u, v, shift = fit(page, Box(0, size), drawn.style)
            back = Affine(1 / u, -1 / v)
            shown = Box(back(-shift), back(size))
        self.page = shown.vertices(drawn.matrix) if shown else None
        self.backdrop = backdrop(drawn.style)
        self.shapes = list(self._walk(root, replace(drawn, viewport=page and page.size), 0))

    def _count(self, element: Element, known: dict[Element, int], depth: int) -> int:
        """Count what <use> would expand an element to, before any of it is drawn."""
        if element not in known and depth <= MAX_DEPTH:
            target = element.get("href", "").strip()[1:] if element.tag == "use" else None
            parts = [self._by_id[target]] if target in self._by_id else element
            known[element] = 1 + sum(self._count(part, known, depth + 1) for part in parts)
        if depth > MAX_DEPTH or known[element] > MAX_ELEMENTS:
            raise _too_many(element)
        return known[element]

    def _walk(self, element: Element, parent: Drawn, depth: int) -> Iterator[Drawn]:
        tag, is_used = element.tag, parent.element.tag == "use"
        if not (tag in GRAPHICS or (tag == "symbol" and is_used)) or not _is_chosen(element):
            return
        self._elements += 1
        if depth > MAX_DEPTH or self._elements > MAX_ELEMENTS:
            raise _too_many(element)
        style = computed(self._styles[element], parent.style)
        drawn = replace(parent, element=element, style=style)
        with drawn.blamed():
            opacity = parent.opacity * fraction(style.get("opacity", "1"))
            if style.get("display") == "none" or not opacity:
                return
            matrix = parent.matrix @ transform(style, parent.viewport)
            if tag not in UNREAD:
                moves = [name for name in MOVES if style.get(name, "none") != "none"]
                self.unread.update(f"CSS property {name!r}" for name in moves)
            if tag == "use":
                matrix @= Affine(shift=complex(drawn.length("x"), drawn.length("y")))
        drawn = self._clipped(replace(drawn, matrix=matrix, opacity=opacity), depth)
        if depth and tag in ("svg", "symbol"):
            with drawn.blamed():
                drawn = _enter_viewport(drawn, parent if is_used else None)
        if not drawn.matrix.scale:
            return
        if tag == "use":
            yield from self._walk(self._target(drawn), drawn, depth + 1)
        elif tag in (*GROUPS, "symbol"):
            children = [child for child in element if child.tag in GRAPHICS and _is_chosen(child)]
            for child in children[:1] if tag == "switch" else children:
                yield from self._walk(child, drawn, depth + 1)
        elif style.get("visibility") in ("hidden", "collapse"):
            return
        elif tag in UNREAD:
            self.unread.add(UNREAD[tag])
        else:
            yield self._painted(drawn)

    def _painted(self, drawn: Drawn) -> Drawn:
        self._characters += len(drawn.style.get("d", "")) + len(drawn.style.get("points", ""))
        if self._characters > MAX_PATH_CHARACTERS:
            raise DomainError(f"the paths exceed the limit of {MAX_PATH_CHARACTERS:,} characters")
        fill, stroke = (
            paint(drawn.style, n, drawn.opacity, self._servers) for n in ("fill", "stroke")
        )
        return replace(drawn, fill=fill, stroke=stroke if stroke and stroke_width(drawn) else None)

    def _target(self, use: Drawn) -> Element:
        target = use.element.get("href", "").strip()
        if not target.startswith("#") or target[1:] not in self._by_id:
            raise DomainError(f"{use.place}: {quoted(target)} is not an element of this file")
        return self._by_id[target[1:]]

    def _clipped(self, drawn: Drawn, depth: int) -> Drawn:
        clips = [
            self._clip_path(drawn, depth) if name == "clip-path" else Clip(f"a {name}")
            for name in ("clip-path", "mask", "filter")
            if drawn.style.get(name, "none") != "none"
        ]
        return replace(drawn, clips=(*drawn.clips, *clips)) if clips else drawn

    def _clip_path(self, drawn: Drawn, depth: int) -> Clip:
        unknown = Clip("a clip path")
        element = self._by_id.get(link(drawn.style["clip-path"]) or "")
        if element is None or element.tag != "clippath":
            return unknown
        if (key := (element, drawn.matrix)) not in self._clips:
            self._clips[key] = unknown  # Also for a clip path that refers to itself.
            style = computed(self._styles[element], {})
            inside = Drawn(element, drawn.matrix, drawn.viewport, style)
            with inside.blamed():
                inside = replace(inside, matrix=drawn.matrix @ transform(style, drawn.viewport))
            shapes = [shape for child in element for shape in self._walk(child, inside, depth + 1)]
            is_plain = all(child.tag in (*SHAPES, "use", "title", "desc") for child in element)
            is_plain &= "clip-path" not in style and not any(shape.clips for shape in shapes)
            if is_plain and style.get("clippathunits") != "objectboundingbox":
                self._clips[key] = Clip(unknown.name, shapes)
        return self._clips[key]


def stroke_width(drawn: Drawn) -> float:
    try:
        return max(drawn.length("stroke-width", "1"), 0) * drawn.matrix.scale
    except DomainError:
        return drawn.matrix.scale  # A width in font units, say; it is left out in any case.


def _is_chosen(element: Element) -> bool:
    """Whether the conditions on an element hold for a plain viewer in English."""
    languages = element.get("systemlanguage", "en").lower().split(",")
    is_english = any(language.strip().split("-")[0] == "en" for language in languages)
    return is_english and "requiredextensions" not in element.attrib


def _too_many(element: Element) -> DomainError:
    return DomainError(
        f"line {element.line}, <{element.tag}>: <use> repeats elements beyond the limit of "
        f"{MAX_ELEMENTS:,}, or deeper than {MAX_DEPTH} levels"
    )


def _absolute_size(root: Drawn) -> complex | None:
    try:
        size = complex(root.length("width", ""), root.length("height", ""))
    except DomainError:
        return None  # The size is left to the viewer.
    return size if size.real > 0 and size.imag > 0 else None


def _enter_viewport(drawn: Drawn, user: Drawn | None) -> Drawn:
    """Go into an inner <svg> or a <symbol>, which cuts off what lies beyond it."""
    corner, box = complex(drawn.length("x"), drawn.length("y")), view_box(drawn.style)
    sized = {name: user if user and name in user.style else drawn for name in ("width", "height")}
    if not (box or drawn.viewport or all(name in sized[name].style for name in sized)):
        return replace(drawn, matrix=drawn.matrix @ Affine(shift=corner))
    width, height = (max(owner.length(name, "100%"), 0) for name, owner in sized.items())
    port = Box(corner, complex(width, height))
    box = box or Box(0, port.size)
    inward = fit(box, port, drawn.style) if width and height else Affine(0, 0)
    clips = drawn.clips
    if drawn.style.get("overflow") not in ("visible", "auto"):
        edge = Element("rect", {}, drawn.element.line)
        sides = {"width": repr(width), "height": repr(height)}
        window = Drawn(edge, drawn.matrix @ Affine(shift=corner), style=sides)
        clips += (Clip("an inner viewport", [window]),)
    return replace(drawn, matrix=drawn.matrix @ inward, viewport=box.size, clips=clips)
