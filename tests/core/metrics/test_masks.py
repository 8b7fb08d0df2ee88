import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import ndimage

from midstory.core.metrics.masks import draw_disks
from midstory.core.metrics.measure import measure
from midstory.core.model.observations import Mask
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot
from midstory.core.model.window import Window


@given(
    arrays(bool, st.tuples(st.integers(2, 14), st.integers(2, 14)), elements=st.booleans(), fill=st.nothing())
)
def test_topology_matches_scipy(pixels):
    found = measure(Mask(pixels, Window(10, 10)))
    assert found["cover"] == pytest.approx(pixels.mean())
    assert found["components"] == ndimage.label(pixels, np.ones((3, 3)))[1]
    assert found["holes"] == ndimage.label(~np.pad(pixels, 1))[1] - 1


def test_drawn_disks_keep_their_cover_and_perimeter():
    plot = generate_plot(Parameters(), Window(30, 20), 1)
    pixels = draw_disks(plot.x.copy(), plot.y.copy(), plot.r.copy(), 400, 500, 0.06, 0.05)
    x, y = np.meshgrid((np.arange(500) + 0.5) * 0.06, (np.arange(400) + 0.5) * 0.05)
    inside = [np.hypot(x - a, y - b) <= r for a, b, r in zip(plot.x, plot.y, plot.r, strict=True)]
    assert np.array_equal(pixels, np.any(inside, axis=0))
    found, exact = measure(Mask(pixels, plot.window)), measure(plot)
    assert found["cover"] == pytest.approx(exact["cover"], abs=0.002)
    assert found["perimeter"] == pytest.approx(exact["perimeter"], rel=0.04)
