"""GeoJSON geometry, with its coordinates taken as points of the plane."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lemniscatic.curves import Segment
from lemniscatic.errors import DomainError
from lemniscatic.files.domain_file import DomainFile
from lemniscatic.files.outlines import Outline, counted, curves_through, outermost
from lemniscatic.files.text import quoted, suggestion

COLLECTIONS = {"featurecollection": "features", "geometrycollection": "geometries"}
GEOMETRIES = ("polygon", "linestring", "point")


def is_geojson(data: Any) -> bool:
    keys = {key.lower() for key in data} if isinstance(data, dict) else set()
    return bool(keys & {"coordinates", "geometry", *COLLECTIONS.values()}) and "curves" not in keys


def read_geojson(data: Any, smooth: bool) -> DomainFile:
    notes = ["GeoJSON coordinates were taken as plane coordinates, without a projection."]
    outlines: list[Outline] = []
    holes = points = 0
    for kind, coordinates, place in _geometries(data, "geometry"):
        if kind == "polygon":
            outlines.append(_outline(coordinates[0], place))
            if len(outlines[-1].points) < 3:
                raise DomainError(f"{place}: a polygon needs 3 different points")
            holes += len(coordinates) - 1
        elif kind == "linestring":
            outlines.append(_outline(coordinates, place))
            line = outlines[-1].points
            if len(line) > 2 and line[0] != line[-1]:
                raise DomainError(f"{place}: a line must be closed, or a slit of two points")
        else:
            points += 1
    if not outlines:
        raise DomainError("found no polygon")
    if holes:
        notes.append(f"Dropped {counted(holes, 'hole')}; holes do not affect the exterior.")
    if points:
        notes.append(f"Dropped {counted(points, 'single point')}; a point has no capacity.")
    traces = [outline.points for outline in outlines]
    kept = [outlines[k] for k in outermost(traces, [len(z) > 2 for z in traces], notes)]
    closed = iter(curves_through([o for o in kept if len(o.points) != 2], smooth, notes))
    curves = [Segment(*o.points) if len(o.points) == 2 else next(closed) for o in kept]
    return DomainFile(curves, notes=tuple(notes))


def _geometries(item: Any, place: str) -> Iterator[tuple[str, list[Any], str]]:
    """Yield the kind, the coordinates and the place of each simple geometry that is not empty."""
    if not isinstance(item, dict):
        raise DomainError(f"{place}: expected an object with a 'type', not {quoted(item)}")
    fields = {key.lower(): value for key, value in item.items()}
    kind = str(fields.get("type")).strip().lower()
    if kind == "feature":
        if "geometry" not in fields:
            raise DomainError(f"{place}: 'geometry' is missing")
        if fields["geometry"] is not None:
            yield from _geometries(fields["geometry"], place)
    elif kind in COLLECTIONS:
        for k, member in enumerate(_list(fields.get(COLLECTIONS[kind]), place, COLLECTIONS[kind])):
            is_feature = kind == "featurecollection"
            yield from _geometries(member, f"feature {k}" if is_feature else f"{place}, part {k}")
    elif (simple := kind.removeprefix("multi")) in GEOMETRIES:
        coordinates = _list(fields.get("coordinates"), place, "coordinates")
        for k, part in enumerate([coordinates] if kind == simple else coordinates):
            if _list(part, place, "coordinates"):
                yield simple, part, place if kind == simple else f"{place}, part {k}"
    else:
        known = ["feature", *COLLECTIONS, *GEOMETRIES, *(f"multi{name}" for name in GEOMETRIES)]
        raise DomainError(f"{place}: unknown type {quoted(kind)}; {suggestion(kind, known)}")


def _list(value: Any, place: str, key: str) -> list[Any]:
    if not isinstance(value, list):
        raise DomainError(f"{place}: {key!r} must be a list")
    return value


def _outline(positions: Any, place: str) -> Outline:
    points = []
    for k, position in enumerate(_list(positions, place, "coordinates")):
        match position:
            case [float(x) | str(x), float(y) | str(y), *_] if _is_finite(x) and _is_finite(y):
                points.append(complex(float(x), float(y)))
            case _:
                raise DomainError(f"{place}, position {k}: {quoted(position)} is not [x, y]")
    if len(set(points)) < 2:
        raise DomainError(f"{place}: the outline has no extent")
    return Outline(np.array(points), place)


def _is_finite(value: float | str) -> bool:
    try:
        return bool(np.isfinite(float(value)))
    except ValueError:
        return False
