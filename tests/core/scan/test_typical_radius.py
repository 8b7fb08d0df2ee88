import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from midstory.core.scan.typical_radius import typical_radius

Y, X = (np.indices((200, 200)) + 0.5) / 10


def drawn(disks):
    return np.any([np.hypot(X - x, Y - y) <= r for x, y, r in disks], axis=0)


@given(st.floats(0.35, 1.8))
def test_lone_shrubs_of_one_size_give_that_size(radius):
    disks = [(x, y, radius) for x in (2.5, 7.5, 12.5, 17.5) for y in (2.5, 7.5, 12.5, 17.5)]
    assert typical_radius(drawn(disks)) == pytest.approx(radius, abs=0.05)


def test_one_large_clump_does_not_speak_for_all_the_shrubs():
    shrubs = [(x, y, 0.8) for x in (2, 6, 10, 14) for y in (2, 6)]
    assert typical_radius(drawn([*shrubs, (10, 14, 2.2)])) < 1.25
