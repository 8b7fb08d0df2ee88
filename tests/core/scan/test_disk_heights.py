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
