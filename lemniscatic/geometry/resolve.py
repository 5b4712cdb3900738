"""Approximate the user's curves by panels, to rounding. Nothing later calls their functions."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lemniscatic.arrays import EPS, TWO_PI, Array, first_by, sum_by
from lemniscatic.curves import Curve, Parametrisation, Polygon, Segment
from lemniscatic.errors import AccuracyWarning, DomainError
from lemniscatic.geometry import gauss
from lemniscatic.geometry.frame import Frame, show
from lemniscatic.geometry.gauss import NODES, ORDER
from lemniscatic.geometry.limits import MAX_NODES, require_room
from lemniscatic.geometry.panels import Panels

_SAMPLES = np.concatenate([[0.0], NODES, [1.0]])
_SHORTEST_SPAN = 1e-14
# Legendre coefficients of p to the values of (p(ξ) − p(0))/ξ.
_DIVIDE_BY_XI = (gauss.basis(NODES) - gauss.basis(np.array(0.0))).T / NODES


def sample(function: Parametrisation, t: Array, index: int) -> Array:
    """One of the functions of curve `index` at `t`, checked."""
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(function(t.ravel()), dtype=complex)
        values = np.broadcast_to(values, t.size).reshape(t.shape)
    except (TypeError, ValueError) as error:
        raise DomainError(
            f"curve {index} must take an array of t to one complex number each: {error}"
        ) from error
    if not np.isfinite(values).all():
        raise DomainError(f"curve {index} is not finite at t = {t[~np.isfinite(values)][0]:.6g}")
    return values


def resolve(curves: Sequence[Curve], frame: Frame) -> Panels:
    """Clockwise panels in the coordinates of `frame`, with their corners marked."""
    breaks = [np.array(curve.corners) for curve in curves]
    panels, noise = _fit(curves, breaks, frame)
    found = _undeclared_corners(panels, noise)
    for index, corners in found.items():
        warnings.warn(
            f"curve {index} has {len(corners)} undeclared corner(s), the first at "
            f"t = {corners[0]:.12g}, z = {show(curves[index](corners[:1])[0])}; "
            "they are treated as corners, but list them in `corners`",
            AccuracyWarning,
            stacklevel=5,
        )
        breaks[index] = np.union1d(breaks[index], corners)
    if found:
        panels, noise = _fit(curves, breaks, frame)
    return _with_openings(*_clockwise(panels, noise))


def _fit(curves: Sequence[Curve], breaks: list[Array], frame: Frame) -> tuple[Panels, Array]:
    """Panels along growing t, by bisection, and the rounding noise of each one's samples."""
    spans = [_first_spans(curve, corners) for curve, corners in zip(curves, breaks, strict=True)]
    owner = np.repeat(np.arange(len(curves)), [len(span) for span in spans])
    span = np.concatenate(spans)
    slits = np.array([not curve.closed for curve in curves])
    origins = frame.inward(np.array([curve.origin for curve in curves]))
    magnitude = np.zeros(len(curves))
    accepted: list[tuple[Array, ...]] = []
    while len(span):
        count = len(span) + sum(len(part[0]) for part in accepted)
        if accepted and count * ORDER > MAX_NODES:
            raise DomainError(
                f"curve {np.bincount(owner).argmax()} is too rough to resolve with {MAX_NODES:,} "
                "nodes: declare its corners, or give it as a Polygon"
            )
        require_room(count * ORDER)
        points, steps = _sample_spans(curves, owner, span)
        points, steps = points / frame.scale, steps / frame.scale
        np.maximum.at(magnitude, owner, np.abs(points))
        length = np.abs(steps).max(axis=1)
        width = np.abs(span[:, 1] - span[:, 0])
        # Samples carry the rounding of their values and of t.
        noise = EPS * (magnitude[owner] + length * (1 + np.abs(span).max(axis=1) / width))
        slope, resolved = _fit_slopes(steps, noise, magnitude[owner])
        jumps = np.flatnonzero((width < _SHORTEST_SPAN) & (length > 1e-3 * magnitude[owner]))
        if len(jumps):
            raise DomainError(f"curve {owner[jumps[0]]} jumps at t = {span[jumps[0], 0]:.6g}")
        start = origins[owner] + points
        resolved &= _panels(start, slope, owner, slits, span).near_zone[2]
        # Where the speed vanishes or a corner hides, a straight piece is taken as its chord.
        # At a cusp that must happen while rounding can still tell the two sides apart.
        halts = (np.abs(steps[:, 0]) < 0.1 * NODES[0] * length) & (length < 1e-6 * magnitude[owner])
        sag = np.where(halts, 1e-11 * magnitude[owner], 0) + 4 * noise
        chord = ~resolved & (_straight(steps, sag) | (width < _SHORTEST_SPAN))
        slope[chord] = steps[chord, -1:]
        done = resolved | chord
        keep = done & (np.abs(steps[:, -1]) > 8 * noise)
        accepted.append((start[keep], slope[keep], owner[keep], span[keep], noise[keep]))
        span, owner = np.repeat(span[~done], 2, axis=0), np.repeat(owner[~done], 2)
        span[::2, 1] = span[1::2, 0] = span[::2].mean(axis=1)
    start, slope, owner, span, noise = map(np.concatenate, zip(*accepted, strict=True))
    order = np.lexsort((span.mean(axis=1), owner))
    return _panels(start, slope, owner, slits, span).take(order), noise[order]


def _panels(start: Array, slope: Array, owner: Array, slits: Array, span: Array) -> Panels:
    direction = np.where(span[:, 1] > span[:, 0], 1, -1)
    return replace(Panels.plain(start, slope, owner, span), direction=direction, slit=slits[owner])


def _first_spans(curve: Curve, corners: Array) -> Array:
    """Each smooth piece as two spans of t, running from its ends to its middle."""
    if curve.closed and not len(corners):
        edges = np.linspace(0, TWO_PI, 5)
        return np.stack([edges[:-1], edges[1:]], axis=1)
    edges = np.append(corners, corners[0] + TWO_PI) if curve.closed else np.array([0, TWO_PI])
    middle = (edges[:-1] + edges[1:]) / 2
    return np.stack([edges[:-1], middle, edges[1:], middle], axis=1).reshape(-1, 2)


def _sample_spans(curves: Sequence[Curve], owner: Array, span: Array) -> tuple[Array, Array]:
    """Each span's first point, and the steps from there to its Gauss points and its end."""
    points = np.empty(len(span), complex)
    steps = np.empty((len(span), ORDER + 1), complex)
    t = span[:, :1] + (span[:, 1:] - span[:, :1]) * _SAMPLES
    edges = np.append(np.flatnonzero(np.diff(owner, prepend=-1)), len(owner))
    for rows in map(slice, edges[:-1], edges[1:]):
        index = int(owner[rows.start])
        curve = curves[index]
        if isinstance(curve, Polygon | Segment):  # exact, and never bisected
            ends = _straight_sides(curve) - curve.origin
            points[rows] = ends.ravel()
            steps[rows] = np.outer((ends[:, ::-1] - ends) / 2, _SAMPLES[1:])
        else:
            values = sample(curve.shape, t[rows] % TWO_PI if curve.closed else t[rows], index)
            points[rows], steps[rows] = values[:, 0], values[:, 1:] - values[:, :1]
    return points, steps


def _straight_sides(curve: Polygon | Segment) -> Array:
    if isinstance(curve, Segment):
        return np.array([[curve.start, curve.end]])
    return np.stack([curve.vertices, np.roll(curve.vertices, -1)], axis=1)


def _fit_slopes(steps: Array, noise: Array, magnitude: Array) -> tuple[Array, Array]:
    """Q from the samples, without the terms that are only noise, and whether it is resolved."""
    series = steps[:, :-1] @ gauss.TO_LEGENDRE
    size = np.maximum.accumulate(np.abs(series[:, ::-1]), axis=1)[:, ::-1]
    series[:, 2:][size[:, 2:] < 2 * noise[:, None]] = 0
    # A formula may lose more than rounding; then the coefficients level off higher up.
    plateau = (size[:, -2] < 300 * noise) & (size[:, -8] < 8 * size[:, -2])
    series[plateau, -8:] = 0
    level = np.where(plateau, np.maximum(size[:, -8], noise), noise)
    misfit = np.abs(series.sum(axis=1) - steps[:, -1]) + np.abs(series @ gauss.basis(np.array(0.0)))
    resolved = (plateau | (size[:, -1] < 4 * noise) & (size[:, -2] < 40 * noise)) & (
        misfit < 40 * level + 3e-13 * magnitude
    )
    slope = series @ _DIVIDE_BY_XI
    # End exactly at the last sample, where the next panel begins.
    slope += (steps[:, -1] - gauss.evaluate(slope, np.ones(len(slope))))[:, None]
    return slope, resolved


def _straight(steps: Array, noise: Array) -> Array:
    """Whether the samples advance along their chord, to within `noise`, with no jump."""
    along = steps * np.exp(-1j * np.angle(steps[:, -1:]))
    advance = np.diff(along.real, prepend=0)
    gradual = advance.max(axis=1) <= along.real[:, -1] / 2 + noise
    return gradual & (np.maximum(np.abs(along.imag), -advance).max(axis=1) <= noise)


def _turns(panels: Panels, noise: Array) -> Array:
    """The angle by which the curve turns after each panel; 0 where noise could explain it."""
    forward, after = panels.direction > 0, panels.following
    leaving = panels.shape(slice(None), 1.0 * forward)[1] * panels.direction
    entering = panels.shape(slice(None), 1.0 * ~forward)[1] * panels.direction
    turn = np.angle(entering[after] / leaving)
    # At a cusp the tangents cannot tell left from right, but the chords can.
    chord = panels.chord * panels.direction
    turn = np.where(np.abs(turn) > 3.14, np.copysign(turn, np.angle(chord[after] / chord)), turn)
    doubt = 2e3 * noise / np.abs(panels.chord)
    turn[np.abs(turn) < np.minimum(doubt + doubt[after], 0.1)] = 0
    turn[panels.slit] = 0
    return turn


def _at_corner(panels: Panels) -> Array:
    """Which panels are followed by a declared corner; both panels there start at it."""
    return (panels.direction < 0) & (panels.direction[panels.following] > 0)


def _undeclared_corners(panels: Panels, noise: Array) -> dict[int, Array]:
    """Bisection closes in on a corner, and the longer panels on its two sides tell its angle."""
    clear = np.flatnonzero(np.abs(panels.chord) > 1e7 * noise)
    clear = np.union1d(clear, first_by(panels.component, -np.abs(panels.chord)))
    longer = panels.take(clear)
    width, ends = np.abs(np.diff(panels.span)[:, 0]), panels.span.max(axis=1) % TWO_PI
    found: dict[int, list[float]] = {}
    for kink in np.flatnonzero((np.abs(_turns(longer, noise[clear])) > 1e-3) & ~_at_corner(longer)):
        j, between = int(longer.component[kink]), [clear[kink]]
        while (panel := panels.following[between[-1]]) != clear[longer.following[kink]]:
            between.append(panel)
        found.setdefault(j, []).append(ends[between[width[between].argmin()]])
    return {j: np.sort(t) for j, t in found.items()}


def _clockwise(panels: Panels, noise: Array) -> tuple[Panels, Array]:
    local = panels.nodes - panels.start[panels.first][panels.component, None]
    area = sum_by(panels.component, (local.conj() * panels.dz).imag.sum(axis=1))
    sense = np.where((area[panels.component] > 0) & ~panels.slit, -1, 1)
    order = np.lexsort((sense * np.arange(len(panels)), panels.component))
    return replace(panels, direction=panels.direction * sense).take(order), noise[order]


def _with_openings(panels: Panels, noise: Array) -> Panels:
    after = panels.following
    meet = np.flatnonzero(_at_corner(panels))
    opening, start = panels.opening.copy(), panels.start.copy()
    angle = np.where(panels.slit, TWO_PI, np.pi - _turns(panels, noise))
    opening[meet] = opening[after[meet]] = angle[meet]
    shared = meet[~panels.slit[meet]]
    start[shared] = start[after[shared]]
    back = np.where(panels.slit, opening, np.pi)
    return replace(panels, opening=opening, back_opening=back, start=start)
