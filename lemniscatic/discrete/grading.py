"""What the geometry alone says about the panels that the solution needs."""

from dataclasses import replace

import numpy as np

from lemniscatic.arrays import EPS, Array
from lemniscatic.geometry.gauss import NODES, ORDER, WEIGHTS, tail
from lemniscatic.geometry.limits import MAX_NODES
from lemniscatic.geometry.near import within
from lemniscatic.geometry.panels import Panels

_MAX_POWER = 7.0
_MAX_FOLD = 6
_NOTCH = 0.7  # an opening below this many times π
_NO_CHARGE = 0.05  # below this many, the density is a polynomial to rounding
# However small a component is, it may hold as much charge as a piece of coast this long.
_LEAST_SIZE = 0.01
# A panel is halved when it is this many times longer than one that lies close to it.
_MAX_RATIO = 6.0


def graded(panels: Panels, accuracy: float) -> Panels:
    """Give each corner panel the least power p = k·θ/π of the distance that serves.

    Seen from afar, the panel's integrands begin with the powers s^(p + k − 1) and s^(2p − 1),
    which the Gauss rule must integrate to `accuracy`. A notch holds little charge, so there plain
    panels do if no power does. On a slit θ is the wider of two openings, and p must also make the
    first term of the other side's series look like a polynomial.
    """
    corner = np.flatnonzero(panels.corner)
    front = panels.opening[corner, None] / np.pi
    back = np.where(panels.slit[corner, None], panels.back_opening[corner, None] / np.pi, front)
    opening, other = np.maximum(front, back), np.minimum(front, back)
    fold, order = np.arange(1, _MAX_FOLD + 1), panels.order[corner, None]
    whole = np.bincount(panels.component, np.abs(panels.chord))[panels.component]
    p, length = (
        opening * fold,
        (np.abs(panels.chord) * np.maximum(_LEAST_SIZE / whole, 1))[corner, None],
    )
    error = (
        _gauss_error(p + fold - 1) + _gauss_error(2 * p - 1) + _gauss_error(p - 1) * NODES[0] ** p
    ) * length**0.7
    error = np.maximum(error / accuracy, 1)
    error[(p < 0.8 * order) | (p > _MAX_POWER)] = np.inf
    least, misfit = error.min(axis=1), np.zeros_like(error)
    if len(bent := np.flatnonzero((other != opening) & (other > _NO_CHARGE))):
        misfit[bent] = _fit_error(p[bent] / other[bent] - 1) * length[bent] ** (1 / other[bent])
    # The rule comes first, since no tail shows its error.
    misfit = np.where(error == least[:, None], np.maximum(misfit / accuracy, 1), np.inf)
    best = (p / order)[np.arange(len(corner)), misfit.argmin(axis=1)]
    best = np.where(np.abs(best - best.round()) < 1e-13, best.round(), best)
    power = np.ones(len(panels))
    power[corner] = np.where(np.isinf(least) | (opening[:, 0] < _NOTCH) & (least > 1), 1, best)
    return tamed(replace(panels, power=power))


def _fit_error(exponent: Array) -> Array:
    """The potential of what a panel's polynomial misses of the density s^exponent."""
    values = NODES ** exponent.clip(min=-0.5).reshape(-1, 1)
    return np.maximum(tail(values) / ORDER - EPS, 0).reshape(exponent.shape)


def _gauss_error(exponent: Array) -> Array:
    """The Gauss rule's error on s^exponent, beyond rounding."""
    exponent = exponent.clip(min=-0.5)
    error = np.abs(NODES ** exponent[:, :, None] @ WEIGHTS - 1 / (exponent + 1))
    return np.maximum(error - EPS, 0)


def tamed(panels: Panels) -> Panels:
    """Halve graded panels on curved sides until they are one to one on their near zone."""
    for _ in range(60):
        wild = ~panels.near_zone[2] & (panels.power != 1)
        if not wild.any():
            break
        panels = panels.split(wild)
    return panels


def balanced(panels: Panels) -> Panels:
    """Halve panels beside much shorter ones, whose field could slip between their nodes."""
    while True:
        length = np.abs(panels.chord)
        middle = panels.start + panels.chord / 2
        long, short = within(middle, 0.7 * length, middle)
        chosen: Array = np.zeros(len(panels), bool)
        chosen[long[length[long] > _MAX_RATIO * length[short]]] = True
        if not chosen.any() or ORDER * (len(panels) + chosen.sum()) > MAX_NODES // 2:
            return panels
        panels = panels.split(chosen)
