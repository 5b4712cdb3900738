"""The error of Φ in the shade, where the field is too weak for the lemniscate to show it."""

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.core.flux import Flux
from lemniscatic.geometry import gauss
from lemniscatic.geometry.gauss import ORDER, WEIGHTS


def off_in_shade(flux: Flux | None, w: Array, bounds: Array) -> tuple[Array, Array]:
    """How far w may be from its place on each panel, given the `bounds` that hold without the
    shade; and the part of that which halving the panel would remove.

    A relative error δ in the measure distorts the welding by δ, so it moves w by about δ |Δw|,
    there and along the same stretch of shade.
    """
    errors, curable = bounds.copy(), np.zeros(len(bounds))
    if flux and (shade := flux.shade):
        panels, chosen = flux.panels, shade.panel
        doubt = (shade.noise + shade.missing) / (np.abs(flux.charges[chosen]).sum(axis=1) + 1e-300)
        length = np.abs(gauss.differentiate(w.reshape(-1, ORDER)[chosen])) @ WEIGHTS
        distortion = np.minimum(np.minimum(doubt, 10) * length, bounds[chosen])
        starts = ~np.isin(np.arange(len(panels)), panels.following[chosen])
        stretch = (np.cumsum(starts) + panels.component)[chosen]
        worst = np.zeros(stretch.max(initial=0) + 1)
        np.maximum.at(worst, stretch, distortion)
        errors[chosen] = np.minimum(bounds[chosen], worst[stretch])
        curable[chosen] = distortion * (shade.missing > shade.noise)
    return errors, curable
