import numpy as np
import pytest


@pytest.mark.parametrize("apart", [1.75, 1.85, 1.95])
def test_a_low_shrub_does_not_take_the_height_of_a_tall_neighbour(site, extract, apart):
    place = site(seed=31)
    pairs = [(x, y) for x in (3, 9, 15) for y in (4, 10, 16)]
    place.disks = np.array([row for x, y in pairs for row in ([x, y, 1, 2.4], [x + apart, y, 1, 1.0])])
    found = extract(
        place.on_slope([place.ground(), place.shrubs(shape="column")], 5), typical_radius=1.0
    ).mosaic
    assert np.sort(found.h) == pytest.approx(np.sort(place.disks[:, 3]), abs=0.15)


@pytest.mark.parametrize("density", [300, 1500, 8000])
def test_noisy_returns_give_the_height_however_many_they_are(site, extract, density):
    place = site(seed=32, shrub_count=40, radii=(0.5, 0.7))
    place.disks[:, 3] = place.rng.uniform(0.6, 0.9, 40)
    shrubs = place.shrubs(density, "shell")
    shrubs += place.rng.normal(0, 0.02, shrubs.shape)
    found = extract(place.on_slope([place.ground(), shrubs], 5)).mosaic
    assert found.h.mean() == pytest.approx(place.disks[:, 3].mean(), abs=0.035)
