"""Halve the edges in t until a polynomial matches each piece, to rounding."""

from dataclasses import dataclass, replace

import numpy as np

from lemniscatic.arrays import EPS, TWO_PI, Array, blocks
from lemniscatic.errors import DomainError
from lemniscatic.geometry import fit
from lemniscatic.geometry.edges import SAME_VERTEX, Edges
from lemniscatic.geometry.frame import Frame
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.limits import MAX_NODES, require_room
from lemniscatic.geometry.panels import Panels, exact_sum

_SHORTEST_SPAN = 1e-14
# A user's function is sampled at least this finely in t: twice in a thousandth of the period.
_SPACING = TWO_PI / 2048
# A panel may stray this much farther between those samples than at them.
BETWEEN_SAMPLES = 1.5
# A stall this close to the end of a span, in ξ, is at that end.
_AT_END = 1e-10
# An edge is first cut here, so that the nodes on the two sides of a cusp do not all but coincide.
_OFF_CENTRE = 0.48
# Where the pieces of a formula meet, they may miss each other by this share of its size.
_SEAM = 3e-13


@dataclass(frozen=True, eq=False)
class Fitted:
    """Panels by edge and along growing t. Each half of an edge starts at its own vertex."""

    panels: Panels
    edge: Array
    noise: Array  # the rounding of each panel's samples
    stalls: list[
        tuple[int, float]
    ]  # edges and t where the speed vanishes; panels are missing there


def bisect(edges: Edges, frame: Frame, *, seek_stalls: bool) -> Fitted:
    edge, span = _first_spans(edges)
    magnitudes = np.zeros(len(edges.curves))
    accepted: list[tuple[Panels, Array, Array]] = []
    stalls: list[tuple[int, float]] = []
    while len(span):
        _require_room(edges.component[edge], sum(len(part[0]) for part in accepted))
        points, steps = (values / frame.scale for values in _sample_spans(edges, edge, span))
        np.maximum.at(magnitudes, edges.chain[edge], np.abs(points) + np.abs(steps[:, -1]) / 2)
        magnitude, length = magnitudes[edges.chain[edge]], np.abs(steps).max(axis=1)
        width = np.abs(span[:, 1] - span[:, 0])
        # Samples carry the rounding of their values and of t.
        from_t = np.where(edges.straight[edge], 0, np.abs(span).max(axis=1) / width)
        noise = EPS * (magnitude + length * (1 + from_t))
        shortest = (width < _SHORTEST_SPAN) & ~edges.straight[edge]
        for row in np.flatnonzero(shortest & (length > 1e-3 * magnitude)):
            raise DomainError(f"curve {edges.component[edge[row]]} jumps at t = {span[row, 0]:.6g}")
        at_seam = (span[:, :, None] == edges.t[edge, None]).any(axis=(1, 2))
        slope, smooth, allowed = fit.fit_slopes(steps, noise, _SEAM * magnitude * at_seam)
        done = smooth & _tame(slope)
        # Where the speed varies wildly or a corner hides, a straight piece is taken as its chord.
        chord = ~done & (fit.is_straight(steps, 4 * noise) | shortest)
        slope[chord], order = steps[chord, -1:], np.ones(len(span), int)
        done |= chord
        at_vertex = ~edges.loop[edge] & (span[:, :1] == edges.t[edge]).any(axis=1)
        if len(rows := np.flatnonzero(smooth & ~done & at_vertex)):
            slope[rows], order[rows], done[rows] = _from_a_stall(steps[rows], noise[rows])
        blur = np.zeros(len(span))
        if len(rows := np.flatnonzero(done & edges.arbitrary[edge])):
            found = points[rows], slope[rows], order[rows], chord[rows]
            miss, blur[rows] = _misfit(edges, frame, edge[rows], span[rows], *found)
            done[rows] = (miss < allowed[rows]) | shortest[rows]
        keep = done & ((np.abs(steps[:, -1]) > 8 * noise) | edges.straight[edge])
        panels = replace(_panels(edges, frame, edge, span, points, slope), order=order, blur=blur)
        accepted.append((panels.take(keep), edge[keep], noise[keep]))
        if seek_stalls and len(rows := np.flatnonzero(smooth & ~done & edges.arbitrary[edge])):
            t = _stalls(edges, edge[rows], span[rows], steps[rows], noise[rows])
            rows, t = rows[np.isfinite(t)], t[np.isfinite(t)]
            stalls += zip(edge[rows].tolist(), t.tolist(), strict=True)
            done[rows] = True
        span, edge = np.repeat(span[~done], 2, axis=0), np.repeat(edge[~done], 2)
        span[::2, 1] = span[1::2, 0] = span[::2].mean(axis=1)
    panels = Panels.joined(part[0] for part in accepted)
    edge, noise = (np.concatenate([part[k] for part in accepted]) for k in (1, 2))
    rank = np.lexsort((panels.span.mean(axis=1), edge))
    return Fitted(panels.take(rank), edge[rank], noise[rank], stalls)


def _first_spans(edges: Edges) -> tuple[Array, Array]:
    """Each edge as two spans of t, from its ends to its middle; a smooth loop as four quarters."""
    edge = np.repeat(np.arange(len(edges.t)), np.where(edges.loop, 4, 2))
    part = np.arange(len(edge)) - np.searchsorted(edge, edge)
    share = np.where(edges.arbitrary[edge], _OFF_CENTRE, 0.5)
    middle = edges.t[edge, 0] * (1 - share) + edges.t[edge, 1] * share
    halves = np.stack([edges.t[edge, part % 2], middle], axis=1)
    return edge, np.where(edges.loop[edge, None], (part[:, None] + [0, 1]) * (TWO_PI / 4), halves)


def _require_room(pending: Array, accepted: int) -> None:
    nodes = ORDER * (len(pending) + accepted)
    if accepted and nodes > MAX_NODES:
        raise DomainError(
            f"curve {np.bincount(pending).argmax()} is too rough to resolve with {MAX_NODES:,} "
            "nodes: declare its corners, or give it as a Polygon"
        )
    require_room(nodes)


def _sample_spans(edges: Edges, edge: Array, span: Array) -> tuple[Array, Array]:
    """Each span's first point, and the steps from there to its Gauss points and its end."""
    points = np.empty(len(span), complex)
    steps = np.empty((len(span), ORDER + 1), complex)
    curved = ~edges.straight[edge]
    values = edges.sample(edge[curved], _along(span[curved], fit.SAMPLES))
    points[curved], steps[curved] = values[:, 0], values[:, 1:] - values[:, :1]
    if not curved.all():  # exact, and never bisected, so they come as pairs of halves
        ends = edges.points[edge[~curved][::2]]
        points[~curved] = ends.ravel()
        steps[~curved] = np.outer((ends[:, ::-1] - ends) / 2, fit.SAMPLES[1:])
    return points, steps


def _along(span: Array, xi: Array) -> Array:
    return span[:, :1] + (span[:, 1:] - span[:, :1]) * xi


def _panels(
    edges: Edges, frame: Frame, edge: Array, span: Array, points: Array, slope: Array
) -> Panels:
    start, residue = exact_sum(frame.inward(edges.origin[edge]), points)
    return replace(
        Panels.plain(start, slope, edges.component[edge], span),
        residue=residue,
        direction=np.where(span[:, 1] > span[:, 0], 1, -1),
        slit=edges.slit[edge],
        step=edges.step[edge],
    )


def _tame(slope: Array, order: Array | None = None) -> Array:
    nothing = np.zeros(len(slope), complex)
    panels = Panels.plain(nothing, slope, nothing, nothing)
    with np.errstate(divide="ignore", invalid="ignore"):
        return (panels if order is None else replace(panels, order=order)).near_zone[2]


def _from_a_stall(steps: Array, noise: Array) -> tuple[Array, Array, Array]:
    """Q and the highest order that fits, and whether the panel is then of use."""
    slope, order = np.ones((len(steps), ORDER), complex), np.ones(len(steps), int)
    for trial in range(2, fit.MAX_ORDER + 1):
        found, fits = fit.fit_stalled(steps, noise, trial)
        if not fits.any():
            break
        slope[fits], order[fits] = found[fits], trial
    return slope, order, (order > 1) & _tame(slope, order)


def _stalls(edges: Edges, edge: Array, span: Array, steps: Array, noise: Array) -> Array:
    """Where in each span the speed vanishes, if that is no vertex yet; otherwise NaN."""
    xi = fit.find_stalls(steps, noise)
    ends = [np.abs(xi) < _AT_END, np.abs(xi - 1) < _AT_END]
    t = np.select(ends, list(span.T), _along(span, xi[:, None])[:, 0])
    from_vertex = np.abs(t[:, None] - edges.t[edge]).min(axis=1)
    beyond = (xi < -_AT_END) | (xi > 1 + _AT_END)
    known = ~edges.loop[edge] & (from_vertex == 0)
    return np.where(known | beyond & (from_vertex > SAME_VERTEX), np.nan, t)


def _misfit(
    edges: Edges,
    frame: Frame,
    edge: Array,
    span: Array,
    points: Array,
    slope: Array,
    order: Array,
    chord: Array,
) -> tuple[Array, Array]:
    """How far each panel is from a dense sample of its curve: at equal t, and across the curve."""
    misfit, across = np.zeros((2, len(span)))
    counts = 2 ** np.ceil(np.log2(np.maximum(np.abs(span[:, 1] - span[:, 0]) / _SPACING, ORDER)))
    for count in np.unique(counts).astype(int).tolist():
        index, (xi, interpolation) = np.flatnonzero(counts == count), fit.dense_points(count)
        for block in blocks(len(index), 2**17 // count):
            rows = index[block]
            steps = edges.sample(edge[rows], _along(span[rows], xi)) / frame.scale
            steps -= points[rows, None]
            expected = slope[rows] @ interpolation * xi
            stalled, straight = order[rows] > 1, chord[rows]
            expected[stalled] *= xi ** (order[rows][stalled, None] - 1)
            line = slope[rows][straight, :1]  # a chord is traced at any speed
            with np.errstate(divide="ignore", invalid="ignore"):
                expected[straight] = line * np.nan_to_num((steps[straight] / line).real).clip(0, 1)
            misfit[rows] = np.abs(steps - expected).max(axis=1)
            normal = 1j * np.sign(np.gradient(expected, axis=1))
            across[rows] = np.abs(((steps - expected) * normal.conj()).real).max(axis=1)
    return misfit, BETWEEN_SAMPLES * across
