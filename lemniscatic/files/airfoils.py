"""What airfoil programs write besides the outline, and the orders in which they list it."""

import re

import numpy as np
from numpy.typing import NDArray

from lemniscatic.errors import DomainError
from lemniscatic.files.outlines import Points
from lemniscatic.interpolation.smoothing import is_simple, without_repeats

REAL = r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eEdD][+-]?\d++)?"
POINT = rf"[ \t]*+{REAL}[ \t,]++{REAL}[ \t]*+$"
# Below at most a few titles: x_min x_max y_min y_max, perhaps with a count, and then points.
MSES_BOX = re.compile(
    rf"(?:(?!{POINT}).*\n){{0,3}}?(?P<box>(?:[ \t]*+{REAL}(?=\s)){{4,5}})[ \t]*+\n\s*+{POINT}",
    re.MULTILINE,
)
AERODYN_COUNT = re.compile(r"^([^!#\n]*?)NumCoords", re.MULTILINE | re.IGNORECASE)
MSES_SEPARATOR = 999 + 999j
NOSE_GAP = 0.01  # Two surfaces start together if they are this share of the chord apart.


def without_program_lines(text: str, notes: list[str]) -> str:
    """Turn what MSES and AeroDyn write round the outline into empty comments."""
    if count := AERODYN_COUNT.search(text):
        lines, first = text.split("\n"), text.count("\n", 0, count.start()) + 1
        if not re.fullmatch(r"\s*\d{1,9}[\s,]*", count[1]):
            raise DomainError(f"line {first}: NumCoords is no count; if it names a file, read that")
        rows = [k for k in range(first, len(lines)) if lines[k].split("!")[0].strip()]
        points = [k for k in rows if re.match(POINT, lines[k].split("!")[0])]
        stated = int(count[1].replace(",", ""))
        listed = next((n for n, k in enumerate(points) if k != rows[n]), len(points))
        if listed != stated:
            raise DomainError(f"line {first}: NumCoords is {stated}, but {listed} points follow")
        notes.append("The file was read as AeroDyn's, whose first point is a reference point.")
        kept = set(points[1:stated])
        return "\n".join(line.split("!")[0] if k in kept else "#" for k, line in enumerate(lines))
    if match := MSES_BOX.match(text):
        left, right, bottom, top, *_ = map(float, match["box"].lower().replace("d", "e").split())
        if left < right and bottom < top:
            line = text.count("\n", 0, match.start("box")) + 1
            notes.append(f"Line {line} was taken as the box of an MSES grid, not as a point.")
            return text[: match.start("box")] + "#" + text[match.end("box") :]
    return text


def without_separators(points: Points, notes: list[str]) -> Points:
    """Replace the 999 999 that ends an element by NaN, unless other points come that high."""
    is_separator = points == MSES_SEPARATOR
    if not is_separator.any() or (np.abs(points[~is_separator].imag) > 999 / 3).any():
        return points
    notes.append("The row 999 999 was taken as the end of an element, as in MSES.")
    return np.where(is_separator, np.nan, points)


def surfaces_joined(points: Points, notes: list[str]) -> NDArray[np.intp] | None:
    """Return the rows in outline order, if they list two surfaces from the same edge."""
    rows = np.flatnonzero(~np.isnan(points))
    upper, lower = points[0].real, points[0].imag
    counts = min(upper, lower) > 2 and upper % 1 == 0 and upper + lower == len(rows) - 1
    if counts and _start_together(points[rows[1:]], int(upper)):
        notes.append("The file was read as an airfoil in Lednicer's order.")
        return np.concatenate([rows[int(upper) : 0 : -1], rows[int(upper) + 1 :]])
    if len(rows) < 6:
        return None
    z = points[rows]
    steps = np.diff(z.real)
    second = int(np.abs(steps).argmax()) + 1
    # One step goes back over the whole chord, and no other goes back by more than a round nose.
    back = steps * np.sign(steps[second - 1]) / (np.ptp(z.real) or 1)
    is_pair = back[second - 1] > 1 - 5 * NOSE_GAP and back[back > 0].sum() < 1 + NOSE_GAP
    if is_pair and 3 <= second <= len(z) - 3 and _start_together(z, second):
        joined = np.concatenate([rows[second - 1 :: -1], rows[second:]])
        ends_together = abs(z[-1].real - z[second - 1].real) <= 5 * NOSE_GAP * np.ptp(z.real)
        if ends_together and (z[0] == z[second] or is_simple(without_repeats(points[joined]))):
            notes.append("The file was read as two surfaces that start at the same edge.")
            return joined
    return None


def _start_together(z: Points, second: int) -> bool:
    return bool(abs(z[second] - z[0]) <= NOSE_GAP * np.ptp(z.real))
