"""Each verdict follows the tables: it holds on data that fit the claim, and only on those."""

import numpy as np
import pandas as pd
import pytest

from experiments import claims

SEVEN_CURVES = claims.EXAMPLES[1]


def verdicts(found):
    return [claim.holds for claim in found]


def history(steps, n=256, final=5e-15):
    residual = [*np.geomspace(1, 2e-12, steps), final]
    return pd.DataFrame({"step": range(steps + 1), "residual": residual}).assign(
        domain="d", n=n, system=1
    )


@pytest.mark.parametrize(
    ("error", "expected"),
    [(3e-15, [True, True]), (3e-14, [False, True]), (1e-13, [False] * 2), (np.nan, [False] * 2)],
)
def test_accuracy(error, expected):
    errors = pd.DataFrame({"n": [64, 128], "error_centers": error})
    assert verdicts(claims.accuracy(errors.assign(error_exponents=0, error_capacity=0))) == expected


@pytest.mark.parametrize(
    ("gmres", "expected"),
    [
        (history(35), True),
        (history(38), False),
        (history(34), False),
        (history(36, final=1e-13), False),
        (history(36, n=128), None),
    ],
)
def test_gmres_steps(gmres, expected):
    assert verdicts(claims.gmres_steps(SEVEN_CURVES, gmres)) == [expected]


@pytest.mark.parametrize(("steps", "expected"), [(32, True), (40, False)])
def test_gmres_independence(steps, expected):
    gmres = pd.concat([history(30), history(steps, n=512)], ignore_index=True)
    assert verdicts(claims.gmres_independence(SEVEN_CURVES, gmres)) == [expected]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([1, 1, 1, 2], [True, True]),
        ([1, 1, 1, 2.01], [False, True]),
        ([1, 1, 1, -1e-9], [False, True]),
        ([1, 1, 1, 0.5 + 0.1j], [False, True]),
        ([1, 0.5, 1.5, 2], [True, False]),
    ],
)
def test_spectrum(values, expected):
    table = pd.DataFrame({"domain": "d", "n": 4, "real": np.real(values), "imag": np.imag(values)})
    assert verdicts(claims.spectrum(table)) == expected


@pytest.mark.parametrize(("schur", "expected"), [(10, True), (1e6, False), (np.nan, False)])
def test_conditioning(schur, expected):
    runs = pd.DataFrame({"n": [256], "cond_d": 10, "cond_schur": schur})
    assert verdicts(claims.conditioning(SEVEN_CURVES, runs)) == [expected]


@pytest.mark.parametrize(
    ("shift", "weight", "expected"), [(0, 0, True), (1e-9, 0, False), (0, 1e-9, False)]
)
def test_symmetry(shift, weight, expected):
    columns = {"center_real": [1 + shift, 1, -1, -1], "center_imag": [2, -2, 2, -2]}
    table = pd.DataFrame(columns).assign(exponent=[0.25 + weight, 0.25, 0.25, 0.25])
    assert verdicts(claims.symmetry(table)) == [expected]


@pytest.mark.parametrize(("power", "expected"), [(1, True), (2, False)])
def test_cost(power, expected):
    cost = pd.DataFrame({"components": [4, 4, 16, 16], "n": [16, 32, 16, 32]})
    cost["products"] = 15 * cost.components**power
    assert verdicts(claims.stage_one_cost(cost)) == [expected]
