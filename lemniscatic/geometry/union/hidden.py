"""What lies inside something else."""

import numpy as np
import shapely

from lemniscatic.arrays import Array, plane
from lemniscatic.geometry.union.faces import links_along
from lemniscatic.geometry.union.graph import Graph
from lemniscatic.geometry.union.pieces import Pieces, ranges
from lemniscatic.geometry.union.strands import Strands

# With fewer closed curves than this, their crossings are too few to be worth avoiding.
_CROWD = 8
# Far above the rounding of Shapely's operations, as a share of the size of the set.
_MARGIN = 1e-6


def buried(pieces: Pieces, strands: Strands) -> Array:
    """Pieces that are certainly deep inside. A thousand discs may cross a million times there."""
    owner = strands.curve[pieces.strand]
    first = np.flatnonzero(np.diff(owner, prepend=-1))
    count = np.diff(first, append=len(pieces))
    gap = np.abs(pieces.ends[first, 0] - pieces.ends[first + count - 1, 1])
    loops = (gap <= pieces.touch) & (count > 2)
    if loops.sum() < _CROWD:
        return np.zeros(len(pieces), bool)
    margin = _MARGIN + 100 * pieces.touch
    rings = shapely.linearrings(
        plane(pieces.ends[ranges(first[loops], count[loops]), 0]),
        indices=np.repeat(np.arange(loops.sum()), count[loops]),
    )
    shapes, sag = shapely.polygons(rings), np.maximum.reduceat(pieces.sag, first)[loops]
    crowded = np.bincount(shapely.STRtree(shapes).query(shapes)[0]) > 2
    useful = crowded & shapely.is_valid(shapes)
    cores = shapely.buffer(shapes[useful], -1.5 * sag[useful] - margin, quad_segs=2)
    filled = shapely.polygons(
        shapely.get_exterior_ring(shapely.get_parts(shapely.union_all(cores)))
    )
    # A piece is inside if its chord is, and stays farther than its sag from the rim.
    tree = shapely.STRtree(pieces.lines)
    shape, piece = tree.query(filled, "contains_properly")
    rims = shapely.get_exterior_ring(filled)
    shapely.prepare(rims)
    deep = ~shapely.dwithin(rims[shape], pieces.lines[piece], pieces.sag[piece])
    return np.isin(np.arange(len(pieces)), piece[deep])


def enclosures(graph: Graph, walks: list[Array], points: Array) -> tuple[Array, Array]:
    """Pairs of a point and a walk that goes round it, for points that are not on that walk.

    Each walk becomes a polygon with a vertex abreast of every point that is near it, so that the
    point is on the same side of the polygon as of the curve.
    """
    links, pieces = graph.links, graph.links.pieces
    bent = np.flatnonzero(pieces.sag > 0)
    _, piece, s, _ = pieces.take(bent).feet(points, pieces.sag[bent] + pieces.touch)
    first = np.searchsorted(links.piece, bent[piece])
    count = np.searchsorted(links.piece, bent[piece], side="right") - first
    foot_link, s = ranges(first, count), np.repeat(s, count)
    within = (links.s[foot_link, 0] < s) & (s < links.s[foot_link, 1])
    foot_link, s = foot_link[within], s[within]

    halves = np.concatenate(walks)
    row, link, backwards = links_along(graph, halves)
    place = np.full((len(links.piece), 2), -1)
    place[link, backwards] = np.arange(len(link))
    feet = pieces.point(links.piece[foot_link], s)
    step = np.append(np.arange(len(link)), place[foot_link].T)
    corners = np.concatenate([links.points[links.vertex[link, backwards]], feet, feet])
    order = np.lexsort((np.concatenate([np.full(len(link), -2.0), s, -s]), step))
    order = order[step[order] >= 0]
    walk = np.repeat(np.arange(len(walks)), [len(walk) for walk in walks])[row[step[order]]]
    # Doubled corners give even the walk round a segment enough of them for a ring.
    rings = shapely.linearrings(plane(corners[order].repeat(2)), indices=walk.repeat(2))
    shapes = shapely.polygons(rings)
    shapely.prepare(shapes)
    walk, point = shapely.STRtree(shapely.points(plane(points))).query(shapes)
    inside = shapely.contains_xy(shapes[walk], points.real[point], points.imag[point])
    return point[inside], walk[inside]
