import numpy as np
import pytest

from midstory.core.scan.dim_crowns import dim_crowns
from midstory.core.scan.pixels import PIXEL, counts

SHAPE = (200, 200)
CENTRES = np.mgrid[2:19:3, 2:19:3].reshape(2, -1)


@pytest.mark.parametrize("radius", [0.45, 0.8])
@pytest.mark.parametrize("returns_per_m2", [40, 60, 120, 300, 1000])
def test_dim_crowns_keep_their_area(radius, returns_per_m2):
    rng, area = np.random.default_rng(0), CENTRES.shape[1] * np.pi * radius**2
    count = round(returns_per_m2 * area)
    in_balls = rng.normal(size=(3, count))
    in_balls *= radius * np.cbrt(rng.random(count)) / np.linalg.norm(in_balls, axis=0)
    in_balls[:2] += (CENTRES + rng.random(CENTRES.shape))[:, rng.integers(CENTRES.shape[1], size=count)]
    found = dim_crowns(counts(in_balls, np.ones(count, bool), SHAPE))
    assert found.sum() * PIXEL**2 == pytest.approx(area, rel=0.1)


def test_scattered_returns_are_no_crown():
    returns = np.zeros(SHAPE, int)
    returns[::12, ::12] = 3
    assert not dim_crowns(returns).any()
