"""Nodes that must coincide do so, however a processor or a BLAS rounds."""

import os
import platform
import subprocess
import sys

import numpy as np
import pytest

import lemniscatic as lm
from lemniscatic.geometry.gauss import NODES
from lemniscatic.geometry.panels import Panels

BOTH_SIDES = """
import numpy as np, lemniscatic as lm
from lemniscatic.geometry.domain import prepare

panels = prepare([lm.Circle(3, 0.5), lm.Arc(0, 1, 0.3, 4)]).panels
for count in range(8):
    panels = panels.split(np.arange(len(panels)) == 0)
    both, _, side = panels.two_sided()
    front, back = both.slit & (side > 0), side < 0
    assert back.any()
    for values in (both.chord, both.offsets, both.velocity):
        assert np.array_equal(values[front], values[back][::-1])
"""


@pytest.mark.filterwarnings("error::lemniscatic.AccuracyWarning")
def test_a_power_that_rounds_the_other_way(monkeypatch):
    """With AVX-512, NumPy's x**2 depends on the shape of the exponent."""

    def rounded_up(panels):
        power = panels.power[:, None]
        return np.where(power == 1, NODES, np.nextafter(NODES**power, 1))

    monkeypatch.setattr(Panels, "xi", property(rounded_up))
    phi = lm.solve([lm.Segment(-1, 1)])
    assert abs(phi(2.0) - (2 + np.sqrt(3)) / 2) < 1e-10


@pytest.mark.skipif(platform.machine() != "x86_64", reason="these kernels are for x86")
def test_a_blas_that_rounds_equal_rows_differently():
    environment = os.environ | {"OPENBLAS_CORETYPE": "Nehalem"}
    subprocess.run([sys.executable, "-c", BOTH_SIDES], env=environment, check=True)
