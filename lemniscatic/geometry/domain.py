"""From a list of curves to a checked domain."""

from dataclasses import dataclass, replace

import numpy as np

from lemniscatic.arrays import EPS, TWO_PI, Array
from lemniscatic.curves import Curve
from lemniscatic.errors import DomainError
from lemniscatic.geometry import checks
from lemniscatic.geometry.frame import Frame, extent, show
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.limits import MAX_COMPONENTS, require_components, require_room
from lemniscatic.geometry.panels import Panels
from lemniscatic.geometry.resolve import resolve, sample
from lemniscatic.geometry.trace import (
    Trace,
    derivative_agrees,
    in_separate_discs,
    outline_points,
    plainly_valid,
    trace,
)

_FIRST_LOOK = TWO_PI * np.append(np.sort(np.arange(64) * (np.sqrt(5) - 1) / 2 % 1), 1)


@dataclass(eq=False)
class Boundary:
    """What the solver knows of the curves. Nothing here calls a function of the user's."""

    traces: list[Trace | None]  # the Fourier series of each component that is smooth
    frame: Frame
    resolved: Panels | None

    @property
    def panels(self) -> Panels:
        """All components as panels. If all are smooth, these are made only when needed."""
        if self.resolved is None:
            traces = [each for each in self.traces if each]
            panels = resolve([each.curve for each in traces], self.frame, smooth=True)
            blur = np.array([each.blur for each in traces]) / self.frame.scale
            panels = replace(panels, blur=panels.blur + blur[panels.component])
            checks.check_contact(panels, self.frame)
            self.resolved = panels
        return self.resolved


@dataclass(frozen=True, eq=False)
class Domain:
    curves: list[Curve]
    frame: Frame
    boundary: Boundary

    @property
    def panels(self) -> Panels:
        return self.boundary.panels


def require_limits(curves: list[Curve]) -> None:
    if not curves:
        raise DomainError("the list of curves is empty")
    require_components(len(curves), MAX_COMPONENTS, "for any solve")
    require_room(2 * ORDER * sum(len(curve.corners) for curve in curves))


def prepare(curves: list[Curve]) -> Domain:
    """Resolve and check the curves; raise DomainError, naming the curve and the place."""
    traces = [trace(curve, index) for index, curve in enumerate(curves)]
    smooth = [each for each in traces if each]
    outlines = iter(outline_points(smooth))
    points = [next(outlines) if traces[j] else _first_look(c, j) for j, c in enumerate(curves)]
    frame = _frame(points)
    # Smooth curves that are plainly valid need no panels. Any doubt goes to the full checks below.
    if (
        len(smooth) == len(curves)
        and all(map(derivative_agrees, curves, smooth, range(len(curves))))
        and (in_separate_discs(smooth, frame) or plainly_valid(curves, points, frame))
    ):
        return Domain(curves, frame, Boundary(traces, frame, None))
    panels = resolve(curves, frame)
    checks.check_contact(panels, frame)
    checks.check_nesting(panels, frame)
    checks.check_interior_points(curves, panels, frame)
    checks.check_derivatives(curves, panels, frame)
    width = extent(np.concatenate([panels.start, panels.nodes[:, 1::2].ravel()]))
    frame = replace(frame, diameter=width * frame.scale)
    return Domain(curves, frame, Boundary(traces, frame, panels))


def _frame(points: list[Array]) -> Frame:
    """The frame round points of each curve, none of which may be lost in rounding."""
    counts = [len(own) for own in points]
    first, z = np.cumsum(counts) - counts, np.concatenate(points)
    size = np.maximum.reduceat(np.abs(z - np.repeat(z[first], counts)), first)
    for index in np.flatnonzero(size <= 100 * EPS * np.abs(z[first])):
        raise DomainError(f"curve {index} has zero size, to rounding: z = {show(points[index][0])}")
    frame = Frame.around(z)
    for index in np.flatnonzero(size < 1e3 * EPS * frame.diameter):
        raise DomainError(
            f"curve {index}, at z = {show(points[index][0])}, is too small beside the whole domain "
            "for double precision"
        )
    return frame


def _first_look(curve: Curve, index: int) -> Array:
    shape = sample(curve.shape, np.concatenate([curve.corners, _FIRST_LOOK]), index)
    points = curve.origin + shape
    size, rounding = np.abs(shape - shape[0]).max(), EPS * np.abs(points).max()
    # A piecewise formula may be right only up to 2π, and infinite speed magnifies its rounding.
    start = shape[len(curve.corners)]
    ends = sample(curve.shape, TWO_PI - np.array([0, 1e-15, 3e-14]), index)
    gap = np.abs(ends[:2] - start).min()
    if curve.closed and gap > 1e-13 * size + 64 * rounding + abs(ends[2] - ends[1]):
        raise DomainError(
            f"curve {index} does not close: it starts at z = {show(curve.origin + start)} and at "
            f"t = 2π it is {gap:.3g} away"
        )
    return points
