"""From a list of curves to a checked domain."""

from collections.abc import Iterable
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

_FIRST_LOOK = TWO_PI * np.append(np.sort(np.arange(64) * (np.sqrt(5) - 1) / 2 % 1), 1)


@dataclass(frozen=True, eq=False)
class Domain:
    curves: list[Curve]
    frame: Frame
    panels: Panels


def as_list(curves: Curve | Iterable[Curve]) -> list[Curve]:
    """The curves as a list, within the limits."""
    try:
        listed = [curves] if isinstance(curves, Curve) else list(curves)
    except TypeError as error:
        raise DomainError(f"expected a list of curves, not {type(curves).__name__}") from error
    if not listed:
        raise DomainError("the list of curves is empty")
    require_components(len(listed), MAX_COMPONENTS, "for any solve")
    for index, curve in enumerate(listed):
        if not isinstance(curve, Curve):
            raise DomainError(f"curve {index} is of type {type(curve).__name__}, not a Curve")
    require_room(2 * ORDER * sum(len(curve.corners) for curve in listed))
    return listed


def prepare(curves: list[Curve]) -> Domain:
    """Resolve and check the curves; raise DomainError, naming the curve and the place."""
    points = [_first_look(curve, index) for index, curve in enumerate(curves)]
    frame = Frame.around(np.concatenate(points))
    for index, own in enumerate(points):
        if np.abs(own - own[0]).max() < 1e3 * EPS * frame.diameter:
            raise DomainError(
                f"curve {index}, at z = {show(own[0])}, is too small beside the whole domain "
                "for double precision"
            )
    panels = resolve(curves, frame)
    checks.check_contact(panels, frame)
    checks.check_nesting(panels, frame)
    checks.check_interior_points(curves, panels, frame)
    checks.check_derivatives(curves, panels, frame)
    width = extent(np.concatenate([panels.start, panels.nodes[:, 1::2].ravel()]))
    return Domain(curves, replace(frame, diameter=width * frame.scale), panels)


def _first_look(curve: Curve, index: int) -> Array:
    shape = sample(curve.shape, np.concatenate([curve.corners, _FIRST_LOOK]), index)
    points = curve.origin + shape
    size, rounding = np.abs(shape - shape[0]).max(), EPS * np.abs(points).max()
    if size <= 100 * rounding:
        raise DomainError(f"curve {index} has zero size, to rounding: z = {show(points[0])}")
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
