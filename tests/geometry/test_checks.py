import numpy as np
import pytest

import lemniscatic as lm
from lemniscatic.geometry import limits

C = lm.Circle


def circle(t):
    return np.exp(1j * t)


BAD = {
    "the list of curves is empty": [],
    "curve 1 is of type str": [C(0, 1), "circle"],
    "curves 0 and 2 cross or touch near z = 0.75": [C(0, 1), C(9, 1), C(1.5, 1)],
    "curves 0 and 1 cross or touch near z = 0.95": [C(0, 1), C(2 * np.exp(0.3j), 1)],
    "curves 0 and 1 cross or touch": [C(0, 1), C((2 - 1e-10) * np.exp(0.123j), 1)],
    "curves 0 and 1 cross": [C(0, 1), C(0, 1)],
    "curves 0 and 1 cross or touch near z = 1": [lm.Segment(0, 1), lm.Segment(1, 2 + 1j)],
    "curves 0 and 1 cross or touch near z = 0.3": [lm.Polygon([0, 1, -1j]), lm.Segment(0.3, 1j)],
    "curve 1 lies inside curve 0": [C(0, 1), C(0.2, 0.1)],
    "curve 0 lies inside curve 1": [C(0.99989 * np.exp(0.8j), 1e-4), C(0, 1)],
    "curve 1 lies inside": [C(0, 1), lm.Segment(-0.5, 0.5)],
    "curve 0 crosses or touches itself": [lm.Polygon([0, 1 + 1j, 1, 1j])],
    "curve 0 crosses": [lm.Curve(lambda t: np.sin(t) + 1j * np.sin(2 * t))],
    "itself": [lm.Curve(lambda t: np.exp(2j * t))],
    "touches itself": [lm.Polygon([0, 1, 2])],
    "crosses or touches itself near": [lm.Curve(lambda t: circle(t) + 0.501 * circle(2 * t))],
    "curve 0 does not close": [lm.Curve(lambda t: circle(0.999999 * t))],
    "curve 0 has zero size": [lm.Curve(lambda t: 1 + 0 * t)],
    "curve 1, at z = 5.*too small": [C(0, 1e3), C(5e3, 2e-10)],
    "curve 0 is not finite at t": [lm.Curve(lambda t: circle(t) * np.sqrt(np.cos(t) + 0.9))],
    "curve 0 jumps at t = ": [lm.Curve(lambda t: circle(t) * (1 + 0.1 * (abs(t - 3) < 1)))],
    "curve 0 must take an array": [lm.Curve(lambda t: complex(t))],
    "derivative of curve 0 is wrong": [lm.Curve(circle, lambda t: -1j * circle(t))],
    "derivative of curve 1 is wrong": [C(5, 1), lm.Curve(circle, lambda t: 1.00001j * circle(t))],
    "interior point 3.*not inside curve 0": [C(0, 1, interior=3), C(3, 1)],
}


@pytest.mark.parametrize("message", BAD)
@pytest.mark.parametrize("method", ["auto", "paper"])
def test_bad_geometry_is_named(message, method):
    with pytest.raises(lm.DomainError, match=message):
        lm.solve(BAD[message], method=method)


@pytest.mark.parametrize(
    "make",
    [
        lambda: C(0, 0),
        lambda: C(np.nan, 1),
        lambda: lm.Ellipse(0, 1, -1),
        lambda: lm.Polygon([0, 1, 1, 0]),
        lambda: lm.Polygon([0, 1, np.inf]),
        lambda: lm.Segment(1, 1),
        lambda: lm.Arc(0, 1, 0, 7),
        lambda: lm.Curve([0, 1, 1j]),
        lambda: lm.Curve.from_samples([0, 1]),
    ],
)
def test_bad_curves_are_refused_when_made(make):
    with pytest.raises(lm.DomainError):
        make()


def test_a_hair_of_a_gap_is_no_contact():
    near, touching = lm.capacity([C(0, 1), C((2 + 1e-9) * np.exp(0.4j), 1)]), np.pi / 2
    assert 0 < near - touching < 1e-8


def test_a_curve_in_the_bay_of_another_is_not_nested():
    assert lm.capacity([lm.Arc(0, 1, 0, 6), C(0.9998j, 1e-4)]) > np.sin(1.5) - 1e-10


def test_limits_refuse_at_once():
    with pytest.raises(lm.DomainError, match="limit"):
        lm.solve([C(0, 1)], n=10**12)
    with pytest.raises(lm.DomainError, match="limit"):
        lm.capacity([C(0, 1)] * (limits.MAX_COMPONENTS + 1))
    with pytest.raises(lm.DomainError, match="limit"):
        lm.solve([C(0, 1)] * 1000, n=256, method="paper")
