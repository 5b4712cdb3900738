"""The CSS cascade, and what an element's paint comes to."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import cssselect2
import tinycss2
from tinycss2.color4 import parse_color

from lemniscatic.files.svg.xml_tree import Element

Style = dict[str, str]
INHERITED = ("fill", "stroke", "marker", "color", "visibility", "clip-rule", "--")
VARIABLE = re.compile(r"var\(\s*+(--[\w-]++)\s*+(?:,((?:[^()]|\([^()]*+\))*+))?\)")
SCREENS = re.compile(r"|(only )?(all|screen)|not print|\(prefers-color-scheme: ?light\)")
NOT_SCREENS = re.compile(r"(only )?print\b.*|not (all|screen)|\(prefers-color-scheme: ?dark\)")
MAX_VALUE = 1_000  # Variables that refer to each other could otherwise double without end.


class Paint(NamedTuple):
    """A colour in sRGB from 0 to 255, or None for a gradient or a pattern."""

    colour: tuple[int, ...] | None
    opacity: float


def cascade(root: Element, warnings: list[str]) -> dict[Element, Style]:
    """Return each element's attributes, overridden by the style sheets and its own style."""
    matcher = cssselect2.Matcher()
    for sheet in root.iter("style"):
        if _is_for_screens(sheet.get("media", ""), warnings):
            for rule in _rules(tinycss2.parse_stylesheet(sheet.text or "", True, True), warnings):
                try:
                    selectors = cssselect2.compile_selector_list(rule.prelude)
                except cssselect2.SelectorError:
                    continue  # As CSS prescribes.
                declarations = _declarations(rule.content)
                for selector in selectors:
                    matcher.add_selector(selector, declarations)
    styles = {}
    # The HTML root matches tags in any letter case.
    for wrapper in cssselect2.ElementWrapper.from_html_root(root).iter_subtree():
        element = wrapper.etree_element
        found = [d for *_, pseudo, rule in matcher.match(wrapper) if not pseudo for d in rule]
        found += _declarations(element.get("style", ""))
        found.sort(key=lambda declaration: declaration[0])
        style = {name: value.strip() for name, value in element.items()}
        styles[element] = style | {name: value for _, name, value in found}
    return styles


def _rules(rules: Iterable[Any], warnings: list[str], depth: int = 0) -> Iterator[Any]:
    for rule in rules:
        if rule.type == "qualified-rule":
            if any(token.type == "{} block" for token in rule.content):
                warnings.append("The style sheet's nested rules were not applied.")
            yield rule
        elif rule.type == "at-rule":
            name, prelude = rule.lower_at_keyword, tinycss2.serialize(rule.prelude)
            if name == "media" and depth < 9 and _is_for_screens(prelude, warnings):
                inner = tinycss2.parse_rule_list(rule.content or [], True, True)
                yield from _rules(inner, warnings, depth + 1)
            elif name in ("import", "supports", "layer", "keyframes", "container", "scope"):
                warnings.append(f"The style sheet's @{name} was not applied.")


def _is_for_screens(media: str, warnings: list[str]) -> bool:
    queries = [" ".join(query.split()) for query in media.lower().split(",")]
    is_met = any(map(SCREENS.fullmatch, queries))
    if not (is_met or all(map(NOT_SCREENS.fullmatch, queries))):
        warnings.append("The style sheet's @media was not applied.")
    return is_met


def _declarations(source: Any) -> list[tuple[bool, str, str]]:
    return [
        (item.important, item.lower_name, tinycss2.serialize(item.value).strip())
        for item in tinycss2.parse_blocks_contents(source, True, True)
        if item.type == "declaration"
    ]


def computed(own: Style, parent: Style) -> Style:
    """Add what an element inherits, and put in the values of variables."""
    style = {name: value for name, value in parent.items() if name.startswith(INHERITED)}
    for name, value in sorted(own.items()):  # Variables come first.
        if "var(" in value:
            value = VARIABLE.sub(lambda m: style.get(m[1].lower(), m[2] or ""), value[:MAX_VALUE])
        keyword = value.strip().lower()
        if keyword == "inherit" and name in parent:
            style[name] = parent[name]
        elif keyword == "initial":
            style.pop(name, None)
        elif keyword not in ("", "inherit", "unset") and _is_valid(name, keyword):
            style[name] = value.strip() if re.search("[#(]", value) or name == "d" else keyword
    return style


def _is_valid(name: str, value: str) -> bool:
    if name in ("fill", "stroke"):
        return value.startswith(("none", "url(")) or _colour(value) is not None
    return name != "color" or isinstance(_colour(value), Paint)


def paint(style: Style, name: str, opacity: float, ids: Mapping[str, Paint | None]) -> Paint | None:
    """The "fill" or the "stroke" of an element, unless it leaves no mark; `ids` are servers."""
    value = style.get(name, "black" if name == "fill" else "none")
    if (target := link(value)) is not None:
        value = value.partition(")")[2].strip() or "none"
    colour = ids[target] if target is not None and target in ids else _colour(value)
    if colour == "currentcolor":
        colour = _colour(style.get("color", "black"))
    if not isinstance(colour, Paint):
        return None
    opacity *= colour.opacity * fraction(style.get(f"{name}-opacity", "1"))
    return Paint(colour.colour, opacity) if opacity else None


def server_paint(server: Element, styles: dict[Element, Style]) -> Paint | None:
    """What a gradient or a pattern comes to: nothing, one colour, or many."""
    if "href" in server.attrib and not len(server):
        return Paint(None, 1)
    if server.tag == "pattern":
        return Paint(None, 1) if len(server) else None
    stops = []
    for style in (styles[stop] for stop in server.iter("stop")):
        colour = _colour(style.get("stop-color", "black"))
        colour = colour if isinstance(colour, Paint) else Paint(None, 1)
        stops.append(
            Paint(colour.colour, colour.opacity * fraction(style.get("stop-opacity", "1")))
        )
    if len(set(stops)) == 1:
        return stops[0]
    return Paint(None, max(stop.opacity for stop in stops)) if stops else None


def backdrop(style: Style) -> tuple[int, ...] | None:
    """The opaque colour that CSS puts behind the drawing, if any."""
    colour = _colour(style.get("background-color", style.get("background", "")))
    return colour.colour if isinstance(colour, Paint) and colour.opacity == 1 else None


@lru_cache(1024)
def _colour(value: str) -> Paint | str | None:
    colour = parse_color(value.split("icc-color")[0])
    if colour is None or isinstance(colour, str):
        return colour
    if colour.space not in ("srgb", "hsl", "hwb"):
        return Paint(None, colour.alpha)
    channels = (max(0, min(1, channel or 0)) for channel in colour.to("srgb").coordinates)
    return Paint(tuple(round(255 * channel) for channel in channels), colour.alpha)


def fraction(text: str) -> float:
    """An opacity; one that cannot be read counts as 1."""
    try:
        return min(max(float(text.removesuffix("%")) / (100 if "%" in text else 1), 0), 1)
    except ValueError:
        return 1


def link(value: str) -> str | None:
    """The id in url(#id)."""
    match = re.match(r"""url\(\s*+["']?#?([^"')\s]*+)""", value, re.IGNORECASE)
    return match[1] if match else None
