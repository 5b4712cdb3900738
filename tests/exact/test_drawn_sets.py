"""Junctions, cusps and curved slits. A map that is z + O(1/z), is analytic in K and takes the
boundary to the lemniscate is Walsh's, so these checks need no other reference."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lemniscatic import exact
from lemniscatic.errors import DomainError

EQUAL_SLIT = (6.5 + np.sqrt(6.5**2 - 4)) / 2  # b + 1/b = (2 + 1/2) + 4
SETS = {
    "cross": lambda: exact.cross(1, 0.4),
    "spiked disc": lambda: exact.spiked_disc(2.5),
    "star": lambda: exact.star([0.3, 1.5, 4], [1, 2, 2 * np.pi - 3]),
    "bent slit": lambda: exact.star([0, 2], [np.pi / 2, 3 * np.pi / 2]),
    "tangent discs": lambda: exact.tangent_discs(1, 0.3),
    "tangent discs, mirrored": lambda: exact.tangent_discs(0.3, 1),
    "overlapping discs": lambda: exact.overlapping_discs(0.5, 0.4, 1.1),
    "a disc that bulges": lambda: exact.overlapping_discs(0.5, 2.2, 0.6),
    "two curved slits": lambda: exact.curved_slits(2, -1 + 0.2j, 2 + 0.5j),
    "five curved slits": lambda: exact.curved_slits(5, -1 - 1j, -0.5 + 2j),
    "astroid": lambda: exact.hypocycloid(3),
    "airfoil": lambda: exact.airfoil(-0.1 + 0.2j),
    "cardioid": exact.cardioid,
    "disc and slit": lambda: exact.disc_and_slit(2, EQUAL_SLIT),
}
T = np.linspace(0.01, 6.27, 301)
RING = 20 * np.exp(2j * np.pi * np.arange(64) / 64)


@pytest.fixture(params=SETS, scope="module")
def known(request):
    return SETS[request.param]()


def level(known, w):
    return np.prod(np.abs(w[:, None] - known.centers) ** known.exponents, axis=1) / known.capacity


def test_both_maps_are_the_identity_at_infinity(known):
    for function in filter(None, (known.map, known.inverse)):
        assert abs(np.mean(function(RING) - RING)) < 2e-14
        assert abs(np.mean(function(RING) / RING) - 1) < 1e-15
        assert np.ndim(function(20j)) == 0


def test_the_boundary_and_the_lemniscate_correspond(known):
    if known.map:
        for j, curve in enumerate(known.curves):
            w = known.map(curve(T))
            assert_allclose(level(known, w), 1, rtol=1e-13)
            assert np.abs(w.mean() - known.centers).argmin() == j
    else:
        rim = known.inverse(known.centers + np.exp(2j * np.pi * np.arange(20000) / 20000))
        assert np.abs(known.curves[0](T)[:, None] - rim).min(axis=1).max() < 0.02


def test_no_branch_cut_crosses_the_domain(known):
    rng = np.random.default_rng(0)
    w = rng.normal(0, 3, 2000) + 1j * rng.normal(0, 3, 2000)
    w = w[level(known, w) > 1.001]
    if known.map and known.inverse:
        assert_allclose(known.map(known.inverse(w)), w, rtol=0, atol=1e-12)
    if known.inverse and len(known.curves) == 1:  # Cauchy's formula on a circle near the rim
        u = 1.02 * known.capacity * np.exp(2j * np.pi * np.arange(4096) / 4096)
        shift = known.inverse(known.centers + u) - known.centers - u
        assert np.abs(np.fft.fft(shift)[:2048]).max() < 4096 * 1e-14


def test_the_arms_of_a_star_have_the_given_angles():
    known = exact.star([0.3, 1.5, 4], [1, 2, 2 * np.pi - 3])
    arms = known.inverse(known.centers + np.exp(1j * np.array([0, 1, 3])))
    assert_allclose(np.angle(arms[1:] / arms[:-1]), [1, 2], rtol=1e-14)


def test_a_symmetric_star_is_a_cross():
    star = exact.star(np.pi / 4 + np.pi / 2 * np.arange(4), [np.pi / 2] * 4)
    cross = exact.cross(2**0.5, 2**0.5)
    assert cross.capacity == pytest.approx(1, abs=1e-15)
    assert_allclose(star.inverse(RING / 19), cross.inverse(RING / 19), rtol=1e-14)
    assert_allclose(np.abs(star.curves[0].vertices).max(), 2**0.5, rtol=1e-15)


def test_a_slit_that_nearly_touches_the_disc_is_nearly_a_spike():
    known = exact.disc_and_slit(1 + 1e-5, 2)
    assert known.map is None
    assert known.capacity == pytest.approx(exact.spiked_disc(2).capacity, abs=1e-14)


@pytest.mark.parametrize(
    ("family", "arguments"),
    [
        (exact.cross, (1, 0)),
        (exact.spiked_disc, (1,)),
        (exact.star, ([0, 1], [1, 1])),
        (exact.star, ([1, 0], [np.pi, np.pi])),
        (exact.tangent_discs, (1, -1)),
        (exact.overlapping_discs, (1, 2, 2)),
        (exact.curved_slits, (2, -1, 1)),
        (exact.curved_slits, (1, 1, 2)),
        (exact.hypocycloid, (1,)),
        (exact.airfoil, (0.1,)),
        (exact.disc_and_slit, (0.5, 2)),
    ],
)
def test_parameters_outside_a_family_are_refused(family, arguments):
    with pytest.raises(DomainError):
        family(*arguments)
