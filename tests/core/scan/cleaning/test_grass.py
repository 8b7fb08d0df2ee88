import numpy as np
import pytest

from midstory.core.scan.cleaning.grass import find_grass

SIDE = 20


def carpet_height(points):
    return find_grass(points.astype(np.float32), points[2] > 0.1, (10 * SIDE, 10 * SIDE), True)[1]


def clumps(rng, count, returns, width, height):
    xy = rng.uniform(1, SIDE - 1, (2, count)).repeat(returns, 1)
    return np.vstack([xy + rng.uniform(-width, width, xy.shape) / 2, rng.uniform(0, height, xy.shape[1])])


@pytest.mark.parametrize("seed", range(3))
def test_a_patchy_carpet_keeps_its_height_when_thinned(seed):
    rng = np.random.default_rng(seed)
    ground, blades = clumps(rng, 2500, 1, 0, 0), clumps(rng, 2500, 1, 0, 0.25)
    points = np.hstack([ground, blades, clumps(rng, 500, 14, 0.1, 0.6)])
    assert carpet_height(points[:, ::2]) == pytest.approx(carpet_height(points), abs=0.012)


def test_a_few_dense_plants_do_not_raise_the_carpet():
    rng = np.random.default_rng(0)
    lawn = clumps(rng, 60_000, 1, 0, 0.3)
    with_plants = np.hstack([lawn, clumps(rng, 30, 2000, 0.1, 0.7)])
    assert carpet_height(with_plants) == pytest.approx(carpet_height(lawn), abs=0.03)
