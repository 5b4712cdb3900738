"""The search for a published start, and the geometries that it runs on."""

import numpy as np
import pytest

import lemniscatic as lm
from experiments.studies.geometries import newton_runs, spread_out, summary, working_start
from lemniscatic import exact

CIRCLES = [lm.Circle(center, 0.9, interior=center) for center in (1, -1)]


def test_a_spread_moves_the_curves_and_keeps_their_size():
    spread = [spread_out(circle, 1.8) for circle in CIRCLES]
    assert lm.capacity(spread) == pytest.approx(1.8 * exact.two_circles(0.5).capacity, abs=1e-9)


def test_the_search_stops_at_the_first_start_that_works():
    starts = [lm.PublishedStart(factor) for factor in (1.1, 2, 3)]
    runs = list(newton_runs(CIRCLES, 128, starts, "auto"))
    assert [one.outcome == "converged" for one in runs] == [True, True, False, True]
    runs = [one._replace(case=one.case | {"domain": "d", "spread": 1}) for one in runs]
    steps = working_start(runs)
    assert set(steps.factor) == {2}
    assert steps.step_norm.iloc[-1] < 1e-10
    assert working_start(runs[:3]).empty
    assert summary(runs[0], 1e-30)["gmres_max"] == np.inf
