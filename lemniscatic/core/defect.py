"""Two checks of boundary values w that together test the whole solve.

If w − z is analytic in K and w lies on the lemniscate, then by Walsh's uniqueness theorem w and
the parameters are exact. Neither check repeats an equation that was solved.
"""

import numpy as np
from scipy.spatial import cKDTree

from lemniscatic.arrays import EPS, Array, plane
from lemniscatic.core.equilibrium import Equilibrium
from lemniscatic.core.flux import Flux
from lemniscatic.discrete.layer import on_boundary
from lemniscatic.geometry import gauss
from lemniscatic.geometry.gauss import NODES, WEIGHTS
from lemniscatic.geometry.panels import Panels
from lemniscatic.sums import Backend

_CHECKS = ((NODES[:-1] + NODES[1:]) / 2)[[1, 7, 13]]


def off_analytic(panels: Panels, values: Array, backend: Backend) -> tuple[Array, float]:
    """How far w − z is from its own Cauchy integral between the nodes of each panel, and the
    largest such error if the integral is not corrected near the boundary."""
    panel = np.repeat(np.arange(len(panels)), len(_CHECKS))
    targets = on_boundary(panels, panel, np.tile(_CHECKS, len(panels)), backend)
    expected = gauss.evaluate(values, np.tile(_CHECKS, (len(panels), 1))).ravel() - targets.points
    plain, near = targets.cauchy(values, less_z=True)
    plain_defect = plain[0] - expected * (1 + plain[1])
    defect = np.abs(plain_defect + near[0] - expected * near[1]).reshape(len(panels), -1)
    return defect.max(axis=1), float(np.abs(plain_defect / (1 + plain[1])).max())


def off_lemniscate(
    equilibrium: Equilibrium, centers: Array, values: Array, backend: Backend
) -> tuple[Array, Array, Array]:
    """The largest |Σ m_k log|w − a_k| − log τ| on each panel; and at each node
    |D| = |Σ m_k/(w − a_k)|, and how far w may therefore be from its place."""
    plan, m = backend.plan(centers, values.ravel()), equilibrium.exponents
    level = np.abs(plan.log(m) - equilibrium.log_capacity).reshape(values.shape).max(axis=1)
    field = np.maximum(np.abs(plan.cauchy(m)).reshape(values.shape), 1e-300)
    # An error along the curve shows as one across it nearby, so take each panel's largest.
    # The sum itself rounds by about EPS.
    errors = np.maximum(level - EPS, 2 * EPS)[:, None] / field
    # Beside a critical point that overstates: w is no worse than its distance to better nodes.
    loose = errors > 1e-9
    if loose.any():
        tree = cKDTree(np.column_stack([plane(values.ravel()), errors.ravel().clip(max=1)]))
        reach = tree.query(np.column_stack([plane(values[loose]), np.zeros(loose.sum())]))[0]
        errors[loose] = np.minimum(errors[loose], 2 * reach)
    return level, field, errors


def off_in_shade(flux: Flux | None, values: Array, bounds: Array) -> tuple[Array, Array]:
    """How far w may be from its place on each panel, given the `bounds` that hold without the
    shade; and the part of that which halving the panel would remove.

    A relative error δ in the measure distorts the welding by δ, so it moves w by about δ |Δw|,
    there and along the same stretch of shade.
    """
    errors, curable = bounds.copy(), np.zeros(len(values))
    if flux and (shade := flux.shade):
        panels, chosen = flux.panels, shade.panel
        doubt = (shade.noise + shade.missing) / (np.abs(flux.charges[chosen]).sum(axis=1) + 1e-300)
        length = np.abs(gauss.differentiate(values[chosen])) @ WEIGHTS
        distortion = np.minimum(np.minimum(doubt, 10) * length, bounds[chosen])
        starts = ~np.isin(np.arange(len(panels)), panels.following[chosen])
        stretch = (np.cumsum(starts) + panels.component)[chosen]
        worst = np.zeros(stretch.max(initial=0) + 1)
        np.maximum.at(worst, stretch, distortion)
        errors[chosen] = np.minimum(bounds[chosen], worst[stretch])
        curable[chosen] = distortion * (shade.missing > shade.noise)
    return errors, curable
