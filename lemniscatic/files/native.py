"""Reading the domain format, with errors that name the line, the curve and the key."""

import re
from typing import Any, TypeVar

from pydantic import ValidationError

from lemniscatic.curves import Curve
from lemniscatic.errors import DomainError
from lemniscatic.files.document import Document, Location
from lemniscatic.files.domain_file import DomainFile, Exact
from lemniscatic.files.schema import ENTRIES, VERSION, Definitions, ExactKeys, Header, Keys
from lemniscatic.files.text import counted, quoted, suggestion
from lemniscatic.geometry.union import unite

Model = TypeVar("Model", bound=Keys)


def read_native(document: Document) -> DomainFile:
    fields = _fields(document, (), document.data)
    version = str(fields.get("version", VERSION)).removesuffix(".0")
    if version != str(VERSION):
        raise _error(
            document,
            ("version",),
            f"this release reads version {VERSION} of the domain format, not {quoted(version)}",
        )
    header = _validate(Header, document, (), fields, {})
    curves = [
        _curve(document, ("curves", k), entry, header.where)
        for k, entry in enumerate(header.curves)
    ]
    notes = []
    if header.union:
        curves = unite(curves)
        notes.append(f"The union of the curves has {counted(len(curves), 'component')}.")
    return DomainFile(
        curves,
        header.title.strip(),
        header.description.strip(),
        header.reconstructed,
        tuple(notes),
        exact=_exact(document, header, len(curves)),
    )


def _exact(document: Document, header: Header, components: int) -> Exact | None:
    if header.exact is None:
        return None
    fields = _fields(document, ("exact",), header.exact)
    known = dict(_validate(ExactKeys, document, ("exact",), fields, header.where))
    for key in ("exponents", "centers"):
        if known[key] is not None and len(known[key]) != components:
            problem = f"expected one for each component, so {components}, not {len(known[key])}"
            raise _error(document, ("exact", key), problem)
    return Exact(**known)


def _curve(document: Document, location: Location, data: Any, shared: dict[str, str]) -> Curve:
    fields = _fields(document, location, data)
    if "type" not in fields:
        raise _error(document, location, f"'type' is missing; it is one of {', '.join(ENTRIES)}")
    kind = str(fields["type"]).strip().lower()
    if kind not in ENTRIES:
        problem = f"unknown type {quoted(kind)}; {suggestion(kind, ENTRIES)}"
        raise _error(document, location, problem)
    own = _validate(Definitions, document, location, {"where": fields.get("where", {})}, {})
    entry = _validate(ENTRIES[kind], document, location, fields, shared | own.where)
    try:
        return entry.build()
    except DomainError as error:
        raise _error(document, location, str(error)) from None


def _fields(document: Document, location: Location, data: Any) -> dict[str, Any]:
    """Return a mapping with its keys in lower case, and without those left empty."""
    if not isinstance(data, dict):
        examples: dict[Location, str] = {
            (): f"'version: {VERSION}' and 'curves:'",
            ("exact",): "'capacity: 3/2'",
        }
        example = examples.get(location, "'type: circle'")
        raise _error(document, location, f"expected keys such as {example}")
    fields = {key.strip().lower(): value for key, value in data.items()}
    if len(fields) < len(data):
        raise _error(document, location, "a key is given twice, in different letter case")
    return {key: value for key, value in fields.items() if value is not None}


def _validate(
    model: type[Model],
    document: Document,
    location: Location,
    fields: dict[str, Any],
    definitions: dict[str, str],
) -> Model:
    if unknown := [key for key in fields if key not in model.model_fields]:
        problem = f"unknown key {quoted(unknown[0])}; {suggestion(unknown[0], model.model_fields)}"
        raise _error(document, location, problem, key=unknown[0])
    try:
        return model.model_validate(fields, context=definitions)
    except ValidationError as error:
        first = error.errors()[0]
    if first["type"] == "missing":
        hint = f"; add 'version: {VERSION}'" if first["loc"] == ("version",) else ""
        raise _error(document, location, f"{first['loc'][0]!r} is missing{hint}")
    problem = first["msg"].removeprefix("Value error, ").replace(" after validation", "")
    raise _error(document, (*location, *first["loc"]), problem[0].lower() + problem[1:])


def _error(document: Document, location: Location, problem: str, key: str = "") -> DomainError:
    path = "".join(f"[{part}]" if isinstance(part, int) else f", {part}" for part in location)
    place = re.sub(r"^curves\[(\d+)\]", r"curve \1", path.removeprefix(", "))
    prefix = document.line_prefix((*location, key))
    return DomainError(prefix + (f"{place}: {problem}" if place else problem))
