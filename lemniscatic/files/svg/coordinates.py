"""SVG lengths, transforms and viewports."""

import cmath
import math
import re
from typing import NamedTuple

from lemniscatic.errors import DomainError
from lemniscatic.files.text import quoted

NUMBER = r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?"
PIXELS = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "pt": 4 / 3, "pc": 16}
LARGEST = 1e100  # Shapely multiplies three coordinates.
ORIGINS = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}


class Affine(NamedTuple):
    """The map x + iy ↦ xu + yv + shift. `a @ b` applies b first."""

    u: complex = 1
    v: complex = 1j
    shift: complex = 0

    def __call__(self, z: complex) -> complex:
        return self.stretch(z) + self.shift

    def __matmul__(self, inner: "Affine") -> "Affine":
        return Affine(self.stretch(inner.u), self.stretch(inner.v), self(inner.shift))

    def stretch(self, z: complex) -> complex:
        """Apply only the linear part, as a direction needs."""
        return z.real * self.u + z.imag * self.v

    @property
    def scale(self) -> float:
        """The square root of the factor on areas."""
        return math.sqrt(abs((self.u.conjugate() * self.v).imag))


class Box(NamedTuple):
    corner: complex
    size: complex  # Width + i height.

    def vertices(self, matrix: Affine) -> list[complex]:
        return [
            matrix(self.corner + z) for z in (0, self.size.real, self.size, self.size.imag * 1j)
        ]


def length(name: str, text: str, viewport: complex | None) -> float:
    """Read a length; per cent refer to the side of the viewport that `name` lies along."""
    match = re.fullmatch(rf"({NUMBER}) *([a-z]*|%)", text.strip().lower())
    if match and abs(float(match[1])) < LARGEST:
        if match[2] in PIXELS:
            return float(match[1]) * PIXELS[match[2]]
        if match[2] == "%" and viewport:
            if name in ("r", "stroke-width"):
                return float(match[1]) / 100 * abs(viewport) / 2**0.5
            across = "x" in name or name == "width"
            return float(match[1]) / 100 * (viewport.real if across else viewport.imag)
    raise DomainError(f"cannot read {name}={quoted(text)} as a length")


def transform(style: dict[str, str], viewport: complex | None) -> Affine:
    """The element's `transform`, about its `transform-origin`."""
    text = style.get("transform", "").lower().removeprefix("none")
    if not text:
        return Affine()
    *steps, rest = text.split(")")
    matrix = Affine()
    for step in steps:
        name, _, arguments = (part.strip(", \n\t") for part in step.partition("("))
        rest += re.sub(rf"{NUMBER}(px|deg)?|[\s,]", "", arguments)
        factor = _step(name, [float(value) for value in re.findall(NUMBER, arguments)])
        matrix, rest = (matrix @ factor, rest) if factor else (matrix, step + ")")
    if rest.strip():
        raise DomainError(f"cannot read the transform {quoted(text)}")
    if style.get("transform-box", "view-box") != "view-box" and matrix[:2] != (1, 1j):
        raise DomainError("transform-box is not supported; give the origin in user units")
    words = style.get("transform-origin", "").lower().split()[:2] or ["0", "0"]
    x, y = [*words, "center"][:2]
    if x in ("top", "bottom") or y in ("left", "right"):
        x, y = y, x
    origin = length("x", ORIGINS.get(x, x), viewport) + 1j * length(
        "y", ORIGINS.get(y, y), viewport
    )
    return Affine(shift=origin) @ matrix @ Affine(shift=-origin)


def _step(name: str, values: list[float]) -> Affine | None:
    match name, values if all(map(math.isfinite, values)) else []:
        case "matrix", [a, b, c, d, e, f]:
            return Affine(complex(a, b), complex(c, d), complex(e, f))
        case ("translate", [_] | [_, _]) | ("translatex", [_]):
            return Affine(shift=complex(*values))
        case "translatey", [y]:
            return Affine(shift=1j * y)
        case "scale", [_] | [_, _]:
            return Affine(values[0], 1j * values[-1])
        case "rotate", [_] | [_, _, _]:
            turn, center = cmath.rect(1, math.radians(values[0])), complex(*values[1:])
            return Affine(turn, 1j * turn, center - turn * center)
        case "skewx", [angle]:
            return Affine(v=complex(math.tan(math.radians(angle)), 1))
        case "skewy", [angle]:
            return Affine(u=complex(1, math.tan(math.radians(angle))))
    return None


def view_box(style: dict[str, str]) -> Box | None:
    text = style.get("viewbox", "")
    match values := [float(value) for value in re.findall(NUMBER, text)]:
        case []:
            return None
        case [x, y, width, height] if min(width, height) > 0 and max(map(abs, values)) < LARGEST:
            return Box(complex(x, y), complex(width, height))
    raise DomainError(f"cannot read viewBox={quoted(text)}")


def fit(box: Box, port: Box, style: dict[str, str]) -> Affine:
    """Place a viewBox in its viewport, as `preserveAspectRatio` says."""
    rule = style.get("preserveaspectratio", "").lower()
    sx, sy = port.size.real / box.size.real, port.size.imag / box.size.imag
    if "none" not in rule:
        sx = sy = max(sx, sy) if "slice" in rule else min(sx, sy)
    scaling = Affine(sx, 1j * sy)
    ax, ay = (0 if f"{axis}min" in rule else 1 if f"{axis}max" in rule else 0.5 for axis in "xy")
    margin = Affine(ax, 1j * ay)(port.size - scaling(box.size))
    return Affine(shift=port.corner + margin - scaling(box.corner)) @ scaling
