"""Walking an SVG tree to the shapes that it draws, each with its transform and fill."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from svgelements import Matrix

from lemniscatic.errors import DomainError
from lemniscatic.files.svg_paths import NUMBER
from lemniscatic.files.text import quoted
from lemniscatic.files.xml_tree import MAX_DEPTH, MAX_ELEMENTS, Element

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
GROUPS = ("svg", "g", "a", "switch")
PIXELS = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "pt": 4 / 3, "pc": 16}
ARGUMENTS = {"matrix": {6}, "translate": {1, 2}, "scale": {1, 2}, "rotate": {1, 3}}
ARGUMENTS |= {"skewx": {1}, "skewy": {1}}


@dataclass(frozen=True)
class Drawn:
    """An element with what it inherits."""

    element: Element
    matrix: Matrix
    viewport: complex | None  # Width and height, for lengths in per cent.
    fill: str = "black"
    visible: bool = True

    @property
    def place(self) -> str:
        return f"line {self.element.line}, <{self.element.tag}>"

    def length(self, name: str, default: str = "0") -> float:
        text = self.element.attributes.get(name, default)
        match = re.fullmatch(rf"({NUMBER}) *([a-z]*|%)", text.strip().lower())
        if match and math.isfinite(float(match[1])):
            if match[2] in PIXELS:
                return float(match[1]) * PIXELS[match[2]]
            if match[2] == "%" and self.viewport:
                side = self.viewport.real if "x" in name or name == "width" else self.viewport.imag
                return (
                    float(match[1]) / 100 * (abs(self.viewport) / 2**0.5 if name == "r" else side)
                )
        raise DomainError(f"{self.place}: cannot read {name}={quoted(text)} as a length")


class Scene:
    """The drawing in the user units of its root, with y turned to point up."""

    def __init__(self, elements: list[Element]) -> None:
        if elements[0].tag != "svg":
            raise DomainError(f"expected an <svg> element, not {quoted(elements[0].tag)}")
        self.root = Drawn(elements[0], Matrix.scale(1, -1), None)
        self.page = _page(self.root)
        self.left_out: set[str] = set()
        self._by_id = {e.attributes["id"]: e for e in reversed(elements) if "id" in e.attributes}
        self._rules = _style_rules(elements)
        self._count(self.root, {}, 0)

    def shapes(self) -> Iterator[Drawn]:
        root = replace(self.root, viewport=self.page and self.page[1])
        if "none" in root.element.attributes.get("preserveaspectratio", "") and self.page:
            size = _absolute_size(root) or self.page[1]
            aspect = (size.imag / size.real) / (self.page[1].imag / self.page[1].real)
            root = replace(root, matrix=Matrix.scale(1, -aspect))
        return self._walk(root, 0)

    def _count(self, drawn: Drawn, known: dict[int, int], depth: int) -> int:
        """Count what <use> would expand an element to, before any of it is drawn."""
        element = drawn.element
        if id(element) not in known and depth <= MAX_DEPTH:
            link = element.attributes.get("href", "").strip()[1:] if element.tag == "use" else None
            parts = [self._by_id[link]] if link in self._by_id else element.children
            counts = (self._count(replace(drawn, element=e), known, depth + 1) for e in parts)
            known[id(element)] = 1 + sum(counts)
        if depth > MAX_DEPTH or known[id(element)] > MAX_ELEMENTS:
            raise DomainError(
                f"{drawn.place}: <use> repeats elements beyond the limit of {MAX_ELEMENTS:,}, "
                f"or deeper than {MAX_DEPTH} levels"
            )
        return known[id(element)]

    def _walk(self, drawn: Drawn, depth: int, user: Drawn | None = None) -> Iterator[Drawn]:
        if depth > MAX_DEPTH:
            raise DomainError(f"{drawn.place}: <use> nests deeper than {MAX_DEPTH} levels")
        element, style = drawn.element, self._style(drawn.element)
        if element.tag in ("text", "image"):
            self.left_out.add("text" if element.tag == "text" else "images")
        is_group = element.tag in GROUPS or (element.tag == "symbol" and user is not None)
        if style.get("display") == "none" or not (is_group or element.tag in (*SHAPES, "use")):
            return
        if style.get("clip-path", "none") != "none" or style.get("mask", "none") != "none":
            self.left_out.add("clipping")
        drawn = replace(
            drawn,
            matrix=_transform(drawn, style) * drawn.matrix,
            fill=style.get("fill", drawn.fill),
            visible=style["visibility"] == "visible" if "visibility" in style else drawn.visible,
        )
        if element.tag == "use":
            yield from self._walk(self._target(drawn), depth + 1, drawn)
        elif is_group:
            if depth and element.tag in ("svg", "symbol"):
                drawn = _enter_viewport(drawn, user)
            for child in element.children:
                yield from self._walk(replace(drawn, element=child), depth + 1)
        elif drawn.visible:
            yield drawn

    def _target(self, use: Drawn) -> Drawn:
        link = use.element.attributes.get("href", "").strip()
        if not link.startswith("#") or link[1:] not in self._by_id:
            raise DomainError(f"{use.place}: {quoted(link)} is not an element of this file")
        shift = Matrix.translate(use.length("x"), use.length("y"))
        return replace(use, element=self._by_id[link[1:]], matrix=shift * use.matrix)

    def _style(self, element: Element) -> dict[str, str]:
        own = element.attributes
        classes = [f".{name}" for name in own.get("class", "").split()]
        selectors = ["*", element.tag, *classes, *(element.tag + name for name in classes)]
        style = {key: own[key].strip().lower() for key in own.keys() - {"d", "points"}}
        for selector in [*selectors, f"#{own.get('id')}"]:
            style |= self._rules.get(selector, {})
        style |= _declarations(own.get("style", ""))
        return {key: value for key, value in style.items() if value != "inherit"}


def _declarations(text: str) -> dict[str, str]:
    pairs = (item.partition(":") for item in text.lower().replace("!important", "").split(";"))
    return {key.strip(): value.strip() for key, _, value in pairs}


def _style_rules(elements: list[Element]) -> dict[str, dict[str, str]]:
    sheet = "".join("".join(element.text) for element in elements if element.tag == "style")
    rules: dict[str, dict[str, str]] = {}
    for rule in re.sub(r"/\*.*?(\*/|\Z)", "", sheet, flags=re.DOTALL).split("}"):
        selectors, _, body = rule.partition("{")
        declarations = _declarations(body)
        for selector in selectors.split(","):
            rules.setdefault(selector.strip(), {}).update(declarations)
    return rules


def _transform(drawn: Drawn, style: dict[str, str]) -> Matrix:
    """Parse a transform, after checking it: svgelements would skip what it cannot read."""
    text = style.get("transform", "").removeprefix("none")
    if not text:
        return Matrix()
    if style.get("transform-origin", "0 0").replace("px", "") not in ("0", "0 0"):
        raise DomainError(f"{drawn.place}: transform-origin is not supported; use translate")
    *steps, rest = text.split(")")
    matrix = Matrix()
    for step in steps:
        name, _, arguments = (part.strip(", \n\t") for part in step.partition("("))
        values = [float(value) for value in re.findall(NUMBER, arguments)]
        rest += re.sub(rf"{NUMBER}(px|deg)?|[\s,]", "", arguments)
        if len(values) not in ARGUMENTS.get(name, ()) or not all(map(math.isfinite, values)):
            rest += ")"
            break
        matrix = Matrix(f"{name}({' '.join(map(repr, values))})") * matrix
    if rest.strip():
        raise DomainError(f"{drawn.place}: cannot read the transform {quoted(text)}")
    return matrix


def _view_box(drawn: Drawn) -> tuple[complex, complex] | None:
    text = drawn.element.attributes.get("viewbox", "")
    match [float(value) for value in re.findall(NUMBER, text)]:
        case []:
            return None
        case [x, y, width, height] if width > 0 and height > 0:
            return complex(x, y), complex(width, height)
    raise DomainError(f"{drawn.place}: cannot read viewBox={quoted(text)}")


def _absolute_size(root: Drawn) -> complex | None:
    try:
        page = replace(root, viewport=None)
        size = complex(page.length("width", ""), page.length("height", ""))
    except DomainError:
        return None  # The size is left to the viewer.
    return size if size.real > 0 and size.imag > 0 else None


def _page(root: Drawn) -> tuple[complex, complex] | None:
    """The corner and the size of the page, in user units."""
    size = _absolute_size(root)
    return _view_box(root) or ((0j, size) if size else None)


def _enter_viewport(drawn: Drawn, user: Drawn | None) -> Drawn:
    """Fit the viewBox of an inner <svg> or a <symbol> into its width and height."""
    matrix = Matrix.translate(drawn.length("x"), drawn.length("y")) * drawn.matrix
    if not (box := _view_box(drawn)):
        return replace(drawn, matrix=matrix)
    corner, size = box
    width, height = (
        (user if user and name in user.element.attributes else drawn).length(name, "100%")
        for name in ("width", "height")
    )
    sx, sy = width / size.real, height / size.imag
    fit = drawn.element.attributes.get("preserveaspectratio", "").lower()
    if "none" not in fit:
        sx = sy = max(sx, sy) if "slice" in fit else min(sx, sy)
    ax, ay = (0 if f"{axis}min" in fit else 1 if f"{axis}max" in fit else 0.5 for axis in "xy")
    x = ax * (width - sx * size.real) - sx * corner.real
    y = ay * (height - sy * size.imag) - sy * corner.imag
    return replace(drawn, matrix=Matrix(sx, 0, 0, sy, x, y) * matrix, viewport=size)
