import numpy as np
import pytest

from midstory.core.scan.cleaning.ground import find_ground
from midstory.core.scan.cleaning.shadowed_ground import lower_shadowed_ground


@pytest.mark.parametrize(
    ("slope", "relief", "ground_density", "strays", "tolerance"),
    [(35, 0.3, 100, 0, 0.06), (30, 0.3, 100, 5, 0.06), (35, 0.3, 3, 0, 0.2), (10, 2.0, 100, 0, 0.15)],
    ids=["steep", "strays below", "sparse", "hilly"],
)
def test_ground_is_found_under_shrubs_that_hide_it(site, slope, relief, ground_density, strays, tolerance):
    place = site(shrub_count=25)
    parts = [
        place.ground(ground_density, under_shrubs=False),
        place.shrubs(),
        place.scatter(strays, -3, -0.3),
    ]
    points = place.on_slope(parts, slope, relief).astype(np.float32)
    ground = find_ground(points, 21, 21)
    assert ground.kind == "found"
    assert np.quantile(np.abs(ground.heights(points) - np.hstack(parts)[2]), 0.95) < tolerance


@pytest.mark.parametrize(
    ("has_ground", "slope", "elevation", "kind"),
    [
        (True, 0, 0, "normalised"),
        (False, 0, 0, "absent"),
        (True, 0, 0.4, "found"),
        (True, 2, 0, "found"),
        (False, 15, 50, "doubtful"),
    ],
)
def test_the_kind_of_cloud_is_recognised(site, has_ground, slope, elevation, kind):
    place = site()
    points = place.on_slope([place.shrubs(), place.ground(100 * has_ground)], slope, 0, elevation)
    assert find_ground(points.astype(np.float32), 21, 21).kind == kind


def test_the_user_can_overrule(site):
    place = site()
    points = place.on_slope([place.ground()], 0, 0, 2.0).astype(np.float32)
    assert find_ground(points, 21, 21, "normalised").heights(points).mean() == pytest.approx(2, abs=0.01)
    assert find_ground(points, 21, 21, "find").heights(points).mean() == pytest.approx(0, abs=0.02)


def test_sparse_ground_does_not_climb_onto_low_shrubs(site):
    place = site(shrub_count=60, radii=(0.6, 1.1))
    place.disks[:, 3] = 0.9
    ground, shrubs = place.ground(1.5), place.shrubs(100)
    points = place.on_slope([ground, shrubs], 10).astype(np.float32)
    heights = find_ground(points, 21, 21).heights(points)
    assert np.mean(shrubs[2] - heights[ground.shape[1] :]) == pytest.approx(0, abs=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_strays_that_crowd_under_a_scanner_do_not_pull_the_ground_down(site, seed):
    place, middle = site(seed=seed), np.array([10.0, 10.0])
    bright, strays, dim = place.ground(400), place.scatter(6, -0.9, -0.15), place.ground(3)
    bright, strays = (each[:, np.hypot(*(each[:2].T - middle).T) < 3] for each in (bright, strays))
    points = place.on_slope([bright, strays, dim], 15).astype(np.float32)
    found = find_ground(points, 21, 21)
    for ground in (found, lower_shadowed_ground(points, found, middle)):
        assert np.quantile(np.abs(ground.heights(points)[: bright.shape[1]]), 0.95) < 0.06
