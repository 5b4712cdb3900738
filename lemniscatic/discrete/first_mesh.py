"""The nodes that each component starts with, from its geometry alone."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from lemniscatic.arrays import Array, plane
from lemniscatic.discrete import grading
from lemniscatic.discrete.chebyshev import Chebyshev
from lemniscatic.discrete.mesh import Mesh
from lemniscatic.discrete.paneled import Paneled
from lemniscatic.discrete.part import Part
from lemniscatic.discrete.periodic import SIZES, Periodic, size_for
from lemniscatic.geometry import fourier
from lemniscatic.geometry.domain import Boundary
from lemniscatic.geometry.near import near_pairs
from lemniscatic.geometry.panels import Panels
from lemniscatic.geometry.trace import Trace, stacked

# Only panels undo the rounding of coordinates within a component that is smaller than this.
_TINY = 2e-5
# The nodes of a corner panel see detail down to this share of its length from the corner.
_SEEN = 1 / 30
# Behind a smaller opening than this, no detail is felt.
_NOTCH = 0.7 * np.pi


def first_mesh(boundary: Boundary, accuracy: float, n: int | None) -> Mesh:
    """Equispaced nodes on smooth curves, Chebyshev nodes on smooth slits, and panels elsewhere."""
    spare, frame = _Spare(boundary, accuracy), boundary.frame
    groups: dict[tuple[int, bool], list[tuple[int, Trace]]] = defaultdict(list)
    rough = np.ones(len(boundary.traces), bool)
    for index, trace in enumerate(boundary.traces):
        if trace and (size := _size(trace.modes / frame.scale, accuracy, n)):
            groups[size, not trace.curve.closed].append((index, trace))
            rough[index] = False
    parts: list[Part] = [Paneled(spare().take(rough[spare().component]))] if rough.any() else []
    for (size, slit), members in sorted(groups.items()):
        owner, traces = zip(*members, strict=True)
        origins, modes = stacked(traces)
        senses = np.array([trace.sense for trace in traces])
        fields = np.array(owner), frame.inward(origins), modes / frame.scale, senses, size
        parts.append(Chebyshev(*fields) if slit else Periodic(*fields))
    return Mesh(parts, spare)


def mesh_on(panels: Panels, accuracy: float) -> Mesh:
    """A mesh that starts from these panels."""
    return Mesh.of(_fitted(panels, accuracy))


def _size(modes: Array, accuracy: float, n: int | None) -> int:
    """The number of equispaced nodes that shows the whole shape, or 0 if panels suit it better."""
    if max(abs(modes[len(modes) // 2 - 1]), abs(modes[len(modes) // 2 + 1])) < _TINY:
        return 0
    if n or len(modes) <= SIZES[0]:
        return n or int(SIZES[0])
    return int(size_for(2 * (fourier.envelope(modes) > accuracy).sum()))


@dataclass(eq=False)
class _Spare:
    """Panels for all components, made when first asked for."""

    boundary: Boundary
    accuracy: float

    def __call__(self) -> Panels:
        return self._panels

    @cached_property
    def _panels(self) -> Panels:
        return _fitted(self.boundary.panels, self.accuracy)


def _fitted(panels: Panels, accuracy: float) -> Panels:
    return grading.balanced(_cleared(grading.graded(panels, accuracy)))


def _cleared(panels: Panels) -> Panels:
    """Halve each corner panel until its nodes can see the nearest other part of the boundary.

    No tail would reveal a gap that fits between the corner and the first node.
    """
    corner = np.flatnonzero(
        panels.corner & (np.maximum(panels.opening, panels.back_opening) > _NOTCH)
    )
    if not len(corner):
        return panels
    tips, places = panels.start[corner], np.unique(panels.start)
    room = np.full(len(panels), np.inf)
    room[corner] = cKDTree(plane(places)).query(plane(tips), [2])[0][:, 0]
    pairs = near_pairs(panels, tips)
    pairs = pairs.take(panels.start[pairs.panel] != tips[pairs.target])
    foot = panels.shape(pairs.panel, pairs.root.real.clip(0, 1))[0]
    np.minimum.at(room, corner[pairs.target], np.abs(foot - pairs.offset))
    while (long := _SEEN * np.abs(panels.chord) > np.maximum(room, 1e-14)).any():
        parent, half = panels.halves(long)
        panels, room = panels.split(long), np.where(half == 2, np.inf, room[parent])
    return panels
