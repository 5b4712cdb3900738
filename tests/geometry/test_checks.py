import numpy as np
import pytest

import lemniscatic as lm
from lemniscatic.geometry import limits
from lemniscatic.geometry.domain import prepare
from lemniscatic.geometry.near import locate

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
    r"lm.union\(curves\) merges": [lm.Polyline([0, 1, 1j]), lm.Slit(lambda s: s + 1j * s**2)],
    "curve 0 crosses or touches itself near z = 0.5": [lm.Polyline([0, 1, 0.5])],
    "curve 0 crosses or touches itself near z = 1": [lm.Slit(lambda s: circle(2 * np.pi * s))],
    "curve 0 crosses or touches itself near z = 0\\+0j": [lm.Polygon([0, 1, 1j, 0, -1, -1j])],
    "curve 1 lies inside curve 0, near z = 0.": [
        *lm.union([C(0, 1), lm.Segment(1, 2)]),
        lm.Segment(0.2, 0.99),
    ],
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


def test_a_long_side_does_not_see_through_a_wall_of_short_ones():
    strip = lm.Polygon([-100, 100, *(np.linspace(100, -100, 400) + 1j)])
    assert len(prepare([strip, C(30 + 2.5j, 0.5)]).panels.first) == 2
    domain = prepare([strip])
    beyond = domain.frame.inward(np.array([30 + 2.5j]))
    assert not locate(domain.panels, beyond, 0).inside.any()


@pytest.mark.parametrize(
    "make",
    [
        lambda: [lm.Segment(k * 5e-4j, 1 + k * 5e-4j) for k in range(2000)],
        lambda: [lm.Polygon(circle(np.arange(2000) * np.pi / 1000) * (0.5 + np.arange(2000) % 2))],
    ],
)
def test_crowded_sides_are_counted_and_refused(make):
    with pytest.raises(lm.DomainError, match=r"crowded.*LEMNISCATIC_MAX_GB"):
        prepare(make())


def test_the_limit_on_crowding_can_be_raised(monkeypatch):
    comb = [lm.Segment(k * 0.005j, 1 + k * 0.005j) for k in range(200)]
    monkeypatch.setenv("LEMNISCATIC_MAX_GB", "0.1")
    with pytest.raises(lm.DomainError, match=r"limit is 0\.1 GB"):
        len(prepare(comb).panels)
    monkeypatch.setenv("LEMNISCATIC_MAX_GB", "1")
    assert len(prepare(comb).panels.first) == 200


def test_the_papers_method_refuses_unions_and_bent_slits():
    with pytest.raises(lm.DomainError, match=r"curve 0 is a union.*paper's method"):
        lm.solve(lm.union([C(0, 1), C(1, 1)]), method="paper")
    with pytest.raises(lm.DomainError, match=r"curve 0 is a slit.*paper's method"):
        lm.solve(lm.Polyline([0, 1, 1j]), method="paper")


def test_limits_refuse_at_once():
    with pytest.raises(lm.DomainError, match="limit"):
        lm.solve([C(0, 1)], n=10**12)
    with pytest.raises(lm.DomainError, match="limit"):
        lm.capacity([C(0, 1)] * (limits.MAX_COMPONENTS + 1))
    with pytest.raises(lm.DomainError, match="limit"):
        lm.solve([C(0, 1)] * 1000, n=256, method="paper")


def test_an_ellipse_with_no_width_has_no_capacity():
    with pytest.raises(lm.DomainError, match="curve 0"):
        lm.capacity(lm.Ellipse(0, 1, 1e-17))
