import numpy as np
import pytest

from lemniscatic.geometry.frame import extent


@pytest.mark.parametrize("seed", range(20))
def test_the_extent_is_the_largest_distance(seed):
    rng = np.random.default_rng(seed)
    t = rng.uniform(0, rng.uniform(1, 7), 300)
    z = (np.cos(t) + 1j * 10 ** rng.uniform(-6, 0) * np.sin(t)) * np.exp(7j * rng.random())
    assert extent(z) == pytest.approx(np.abs(z[:, None] - z).max(), rel=1e-14)
