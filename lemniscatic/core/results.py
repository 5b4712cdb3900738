"""What the two stages find, in the solver's coordinates."""

from lemniscatic.arrays import Array
from lemniscatic.core.adaptive import Solution
from lemniscatic.core.equilibrium import Equilibrium
from lemniscatic.diagnostics import Diagnostics
from lemniscatic.geometry.panels import Panels

__all__ = ["Equilibrium", "Solution", "solution_on_panels"]


def solution_on_panels(
    panels: Panels,
    charges: Array,
    stage1: tuple[float, float, float],
    diagnostics: Diagnostics,
    centers: Array,
    values: Array,
    error: float,
) -> Solution:
    """A solution that was found earlier. `stage1` is log τ, the error in g and that in log τ."""
    return Solution(
        Equilibrium(panels, charges, *stage1, diagnostics), centers, values, error, False
    )
