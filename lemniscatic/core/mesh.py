"""What the geometry alone says about the panels that the solution needs."""

from dataclasses import replace

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.geometry.gauss import NODES, ORDER, WEIGHTS
from lemniscatic.geometry.limits import MAX_NODES
from lemniscatic.geometry.near import within
from lemniscatic.geometry.panels import Panels

_MAX_POWER = 7.0
_MAX_FOLD = 6
# A panel is halved when it is this many times longer than one that lies close to it.
_MAX_RATIO = 6.0


def graded(panels: Panels, accuracy: float) -> Panels:
    """Give each corner panel the least power k·θ/π that serves.

    Seen from afar the panel contributes ∫ s^(power + k − 1) ds at worst, which the Gauss rule
    must integrate to `accuracy`. A sharp notch holds almost no charge and needs no grading.
    """
    corner = np.flatnonzero(panels.opening != np.pi)
    fold = np.arange(1, _MAX_FOLD + 1)
    candidate = panels.opening[corner, None] / np.pi * fold
    exponent = candidate + fold - 1
    error = np.abs(NODES ** exponent[:, :, None] @ WEIGHTS - 1 / (exponent + 1))
    error = np.maximum(error * np.sqrt(np.abs(panels.chord[corner, None])), max(accuracy, 4e-16))
    error[(candidate < 0.8) | (candidate > _MAX_POWER)] = np.inf
    best = candidate[np.arange(len(corner)), error.argmin(axis=1)]
    power = np.ones(len(panels))
    power[corner] = np.where(np.isfinite(error).any(axis=1), best, 1)
    return tamed(replace(panels, power=power))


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
