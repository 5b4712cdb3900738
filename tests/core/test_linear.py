from dataclasses import dataclass

import numpy as np
import pytest

from lemniscatic.core.linear import solve_linear


@dataclass
class Dense:
    entries: np.ndarray
    symmetric: bool
    usual_steps = 50

    def __call__(self, x, slack=0):
        return self.entries @ x

    def precondition(self, residual):
        return residual

    def matrix(self):
        return self.entries.copy()


@pytest.mark.parametrize("forced", [False, True])
@pytest.mark.parametrize("kind", ["definite", "indefinite", "unsymmetric"])
def test_the_residual_is_the_true_one_and_meets_the_goal(kind, forced):
    rng = np.random.default_rng(0)
    entries, x = rng.normal(size=(40, 40)), rng.normal(size=40)
    if kind != "unsymmetric":
        entries = entries @ entries.T + np.eye(40) if kind == "definite" else entries + entries.T
    system, rhs = Dense(entries, kind != "unsymmetric"), entries @ x
    found, residual, _ = solve_linear(system, rhs, np.ones(40), lambda _: 1e-11, forced)
    assert np.abs(found - x).max() < 1e-9
    assert np.abs(residual).max() <= 1e-11
    assert np.abs(residual - (rhs - entries @ found)).max() < 1e-12
