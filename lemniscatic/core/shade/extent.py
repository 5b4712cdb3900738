"""Where the shade is: the part of the boundary on which stage 1's error would move Φ too far."""

import numpy as np
from scipy.spatial import cKDTree

from lemniscatic.arrays import Array, plane
from lemniscatic.core.equilibrium import Equilibrium
from lemniscatic.core.shade.gaps import too_long
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.panels import Panels

# |D| is about 2 on the outside of a domain, and the shade ends well short of that.
_BRIGHT = 0.3
_MAX_PANELS = 8000


def find_shade(
    equilibrium: Equilibrium, earlier: Panels, field: Array, tol: float
) -> tuple[Equilibrium, Array]:
    """The measure on panels that suit the shade, and which of its two-sided panels lie in it.

    `field` is |D| from a rough solution, at the two-sided nodes of the panels `earlier`.
    """
    dark = field.ravel() < min(equilibrium.error / tol, _BRIGHT)
    known, finer = cKDTree(_places(earlier)), equilibrium
    while True:
        panels, source, _ = finer.panels.two_sided()
        shaded = dark[known.query(_places(finer.panels))[1]].reshape(-1, ORDER).any(axis=1)
        if not 0 < shaded.sum() <= _MAX_PANELS:
            return equilibrium, np.zeros(0, bool)
        long = source[too_long(panels, shaded)]
        if not len(long):
            return finer, shaded
        finer = finer.split(np.isin(np.arange(len(finer.panels)), long))


def _places(single: Panels) -> Array:
    """The two-sided nodes, with a third coordinate that parts the curves and the sides of slits."""
    panels, _, side = single.two_sided()
    wall = np.repeat(8.0 * (2 * panels.component + (side < 0)), ORDER)
    return np.column_stack([plane(panels.nodes.ravel()), wall])
