"""How far boundary values of Φ − z are from those of a function analytic in K.

The values lie on a lemniscate by construction. By Walsh's uniqueness theorem they and the
parameters are therefore exact if this defect vanishes, so it tests the whole solve, and it does
so between the nodes, where no equation was imposed.
"""

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.core.layer import on_boundary
from lemniscatic.geometry import gauss
from lemniscatic.geometry.gauss import NODES
from lemniscatic.geometry.panels import Panels

_CHECKS = ((NODES[:-1] + NODES[1:]) / 2)[[1, 7, 13]]


def defects(panels: Panels, values: Array, backend: str) -> tuple[Array, float]:
    """The defect on each panel, and the largest error of the barycentric form left uncorrected."""
    panel = np.repeat(np.arange(len(panels)), len(_CHECKS))
    targets = on_boundary(panels, panel, np.tile(_CHECKS, len(panels)), backend)
    expected = gauss.evaluate(values, np.tile(_CHECKS, (len(panels), 1))).ravel() - targets.points
    plain, near = targets.cauchy(values, less_z=True)
    plain_defect = plain[0] - expected * (1 + plain[1])
    defect = np.abs(plain_defect + near[0] - expected * near[1]).reshape(len(panels), -1)
    return defect.max(axis=1), float(np.abs(plain_defect / (1 + plain[1])).max())
