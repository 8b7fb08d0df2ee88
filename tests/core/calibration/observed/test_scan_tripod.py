import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage

from midstory.core.calibration.observed.scan_tripod import nearest_opening, sideways_room

OFFSETS = np.indices((17, 17)).reshape(2, -1).T - 8
CARRIES = np.array(sorted((each for each in OFFSETS if each @ each <= 64), key=lambda each: each @ each))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.floats(0.005, 0.1), st.integers(1, 30))
def test_the_tripod_goes_to_the_nearest_place_with_its_room_as_scipy_measures_it(seed, cover, least):
    foliage = np.random.default_rng(seed).random((30, 40)) < cover
    foliage[0, 0], places = True, CARRIES + np.array([15, 20])
    rooms = np.rint(ndimage.distance_transform_edt(~foliage) ** 2)[tuple(places.T)]
    alike = (rooms >= least) & (rooms <= least + 6)
    expected = places[alike.argmax() if alike.any() else np.minimum(rooms, least).argmax()]
    station = np.array([15, 20, least, least + 6])
    assert nearest_opening(sideways_room(foliage.view(np.uint8)), station, CARRIES) == tuple(expected)
