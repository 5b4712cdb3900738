"""The random domains are valid, repeatable, and as hard as the study says."""

from itertools import combinations

import numpy as np
import pytest
import shapely

from experiments.studies import shapes
from experiments.studies.random_domains import FAMILIES, diameter, random_domain


def figure(curve):
    points = shapes.plane(shapes.outline(curve, 2048))
    return shapely.Polygon(points[:-1]) if curve.closed else shapely.LineString(points)


@pytest.mark.parametrize("seed", [1, 2, 6, 7, 9, 20, 24, 33, 35, 38])
def test_components_are_simple_and_keep_their_distance(seed):
    domain = random_domain(seed)
    figures = [figure(curve) for curve in domain.curves]
    sizes = [diameter([curve]) for curve in domain.curves]
    assert all(item.is_valid and item.is_simple for item in figures)
    assert max(sizes) <= 1001 * min(sizes)
    shapely.prepare(figures)
    for i, j in combinations(range(len(figures)), 2):
        assert not shapely.dwithin(figures[i], figures[j], 0.009 * min(sizes[i], sizes[j]))


def test_a_seed_fixes_its_domain_and_the_families_take_turns():
    assert np.array_equal(random_domain(22).probes(), random_domain(22).probes())
    assert random_domain(22).family == FAMILIES[2]


def test_probes_lie_on_and_outside_the_curves():
    domain = random_domain(20)
    clearance = np.min(
        [np.abs(domain.probes() - c.center) - c.radius for c in domain.curves], axis=0
    )
    assert clearance.min() > -1e-15
    assert np.sum(clearance < 1e-15) == 16 * len(domain.curves)
    assert np.sum(np.isclose(clearance, 1e-12, rtol=1e-2, atol=0)) == 16 * len(domain.curves)


def test_spirals_make_more_than_one_turn():
    for seed in range(20):
        (curve,) = shapes.spiral(np.random.default_rng(seed))
        assert np.ptp(np.unwrap(np.angle(shapes.outline(curve, 512)))) > 2 * np.pi
