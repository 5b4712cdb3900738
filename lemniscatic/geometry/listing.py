"""From whatever the user gives as a set to a list of curves."""

from collections.abc import Iterable
from typing import Any, Protocol

from lemniscatic.curves import Curve
from lemniscatic.errors import DomainError


class Geometry(Protocol):
    """A Shapely geometry, or anything else that describes itself as GeoJSON."""

    @property
    def __geo_interface__(self) -> Any: ...


Shapes = Curve | Geometry | Iterable[Curve | Geometry]


def as_curves(shapes: Shapes) -> list[Curve]:
    """The curves in order; a geometry gives one for each of its components."""
    try:
        items = iter(shapes if not _is_one(shapes) else [shapes])  # type: ignore[arg-type]
    except TypeError as error:
        raise DomainError(f"expected a list of curves, not {type(shapes).__name__}") from error
    curves = []
    for index, item in enumerate(items):
        if isinstance(item, Curve):
            curves.append(item)
        elif _is_one(item):
            from lemniscatic.files.geojson import geometry_curves  # the readers are slow to import

            curves += geometry_curves(item)
        else:
            raise DomainError(f"curve {index} is of type {type(item).__name__}, not a Curve")
    return curves


def _is_one(shapes: object) -> bool:
    return isinstance(shapes, Curve) or hasattr(shapes, "__geo_interface__")
