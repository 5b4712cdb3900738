"""The union of curves, as the exterior sees it.

strands → pieces → contacts → graph → faces → outline; `hidden` says what lies inside what.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from lemniscatic.arrays import Array, first_by
from lemniscatic.curves import Curve
from lemniscatic.errors import DomainError
from lemniscatic.geometry.frame import show
from lemniscatic.geometry.union.faces import NotPlaneError, outer_walks
from lemniscatic.geometry.union.graph import arrange, groups
from lemniscatic.geometry.union.hidden import buried, enclosures
from lemniscatic.geometry.union.outline import outline
from lemniscatic.geometry.union.pieces import Pieces, cut
from lemniscatic.geometry.union.strands import Strands

# Where gaps of just about the touching distance contradict each other, it grows by these factors.
_WIDENINGS = (1, 3, 10, 30, 100)
# A component smaller than this share of the set is worked out again, on its own scale.
_SMALL = 1e-6


def union(curves: Curve | Iterable[Curve]) -> list[Curve]:
    """The components of the union of the curves and all that they enclose, ready for `solve`.

    Whatever overlaps, touches or nests is merged, and what the exterior cannot see is dropped.
    Curves may cross themselves, and may share stretches. They stay exact: an edge of the result is
    a part of an input curve, and crossings are found to rounding.

    Things touch if they are closer than 1e-12 of the size of the set (the diagonal of its bounding
    box) plus 32 roundings of its largest coordinate. If gaps of just that size contradict each
    other, the distance is widened, at most a hundredfold.

    Each component has `sources`, the positions of the curves that went into it, hidden ones too.
    Components are in the order of their first sources. One that is just an input curve comes back
    as a copy of it; a new one is a Polygon, Polyline or Segment if it can be, or else a Component.

    >>> import lemniscatic as lm
    >>> parts = lm.union([lm.Circle(0, 1), lm.Circle(5, 1), lm.Segment(0, 2), lm.Circle(5, 0.5)])
    >>> parts
    [<Component with 2 edges, from 2 curves>, Circle((5+0j), 1.0)]
    >>> [part.sources for part in parts]
    [(0, 2), (1, 3)]
    """
    try:
        listed = [curves] if isinstance(curves, Curve) else list(curves)
    except TypeError as error:
        raise DomainError(f"expected a list of curves, not {type(curves).__name__}") from error
    for index, curve in enumerate(listed):
        if not isinstance(curve, Curve):
            raise DomainError(f"curve {index} is of type {type(curve).__name__}, not a Curve")
    if not listed:
        return []
    return sorted(_unite(listed, range(len(listed))), key=lambda part: part.sources)


def _unite(curves: list[Curve], positions: Sequence[int]) -> list[Curve]:
    strands = Strands.of(curves, positions)
    pieces = cut(strands)
    for factor in _WIDENINGS:
        try:
            found = _components(strands, replace(pieces, touch=factor * pieces.touch))
            break
        except NotPlaneError as error:
            place = show(error.point * pieces.scale)
    else:
        raise DomainError(f"rounding hides how the curves that pass through z = {place} meet")
    components = []
    for curve, sources, size in found:
        if size < _SMALL and len(sources) < len(positions):
            components += _unite(curves, sources)
        elif curve is None:
            place = show(curves[sources[0]](0.0))
            raise DomainError(f"curve {sources[0]} has zero size, to rounding: z = {place}")
        else:
            components.append(curve._with(sources=sources))
    return components


def _components(
    strands: Strands, pieces: Pieces
) -> list[tuple[Curve | None, tuple[int, ...], float]]:
    """Each visible part of the graph as a curve, or None for a point; its sources; its size."""
    exposed = np.flatnonzero(~buried(pieces, strands))
    graph, start = arrange(pieces.take(exposed), _preference(strands, pieces))
    links = graph.links
    part = groups(len(links.points), *links.vertex.T)
    walks = outer_walks(graph, part)

    # A curve belongs to the part of any of its pieces. One that is all buried stands for itself.
    source, parts = strands.source[pieces.strand], part.max() + 1
    holder = np.full(len(pieces), -1)
    holder[exposed] = part[start]
    witness = first_by(source, holder < 0)
    home, lost = holder[witness], np.flatnonzero(holder[witness] < 0)
    home[lost] = parts + np.arange(len(lost))
    points = np.append(links.points[first_by(part)], pieces.ends[witness[lost], 0])

    outermost = np.arange(len(points))
    if walks and len(points) > 1:
        inner, walk = enclosures(graph, list(walks.values()), points)
        outer = np.array(list(walks))[walk]
        visible = ~np.isin(outer, inner[inner != outer])
        outermost[inner[visible]] = outer[visible]
    size = np.zeros(parts)
    np.maximum.at(size, part, np.abs(links.points - points[part]))
    sources: dict[int, list[int]] = {}
    for position, owner in zip(source[witness].tolist(), outermost[home].tolist(), strict=True):
        sources.setdefault(owner, []).append(position)
    return [
        (outline(graph, strands, walks[k]) if k in walks else None, tuple(members), size[k])
        for k, members in sources.items()
    ]


def _preference(strands: Strands, pieces: Pieces) -> Array:
    """A shared stretch is taken from the longest curve, and so is cut into the fewest edges."""
    length = np.bincount(strands.curve[pieces.strand], np.abs(pieces.chord)) + pieces.touch
    return -np.round(np.log(length), 1)[strands.curve]
