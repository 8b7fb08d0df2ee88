import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from midstory.core import Parameters, Window, generate_plot
from midstory.core.errors import LimitError
from midstory.core.metrics.plausibility import heap_depth, parameter_doubts, plot_doubts, size_doubts
from midstory.core.model.observations import Mask, Mosaic, Transect

RNG = np.random.default_rng(0)
SPREAD = RNG.lognormal(0, 0.3, 60)


@pytest.mark.parametrize(
    ("width", "height", "cause", "impossible"),
    [
        (1, 80, "heights are probably in centimetres", True),
        (0.5, 25, "heights are probably in centimetres", True),
        (1, 900, "heights are probably in millimetres", True),
        (4, 14, "trees, or the heights are in feet", False),
        (110, 1, "sizes are probably in centimetres", True),
        (0.02, 1, "stems rather than crowns", False),
        (0.09, 2, "stems rather than crowns", False),
        (1, 0.012, "larger unit", False),
    ],
)
def test_the_likely_unit_is_named(width, height, cause, impossible):
    [doubt] = size_doubts(width * SPREAD, height * SPREAD)
    assert cause in str(doubt) and doubt.impossible == impossible


def test_one_value_in_another_unit():
    [doubt] = size_doubts(SPREAD, np.append(SPREAD, 80))
    assert "one shrub is 80 m in height" in str(doubt) and not doubt.impossible
    assert size_doubts(SPREAD, np.append(SPREAD, 999))[0].impossible


def test_heights_piled_at_a_cut_off_are_told_from_classes_and_from_even_shrubs():
    cut = np.minimum(3 * SPREAD, 3 - RNG.uniform(0, 0.004, 60))
    for top in (None, 3.0):
        assert "cut-off of 3 m" in str(*size_doubts(SPREAD, cut, top))
    for heights in (np.full(60, 2.0), RNG.choice([1, 1.5, 2], 60), RNG.uniform(1.97, 2, 60)):
        assert size_doubts(SPREAD, heights) == []


@settings(max_examples=25, deadline=None)
@given(st.floats(0.01, 1), st.floats(0.15, 1.2), st.floats(0.3, 4), st.integers(0, 99))
def test_ordinary_shrubs_raise_no_doubt(density, radius, height, seed):
    parameters = Parameters(density=density, radius=radius, height=height)
    assert parameter_doubts(parameters) == []
    assert plot_doubts(generate_plot(parameters, Window(30, 30), seed=seed)) == []


def test_a_heap_is_found_among_scattered_shrubs_and_refused_past_the_limit():
    def heaped(count):
        x, y = np.hstack([RNG.uniform(100, 2000, (2, 5000)), RNG.normal(8, 0.2, (2, count))])
        return Mosaic(x, y, np.full(len(x), 4.0), Window(2000, 2000))

    assert heap_depth(heaped(120)) == 120
    assert "heaped 120 deep" in plot_doubts(heaped(120))[0]
    with pytest.raises(LimitError, match="30,000 deep, over the limit of 200"):
        plot_doubts(heaped(30_000))
    with pytest.raises(LimitError, match=r"over the limit of 200.*not per hectare"):
        parameter_doubts(Parameters(density=900, radius=50))


def test_tapes_and_masks():
    assert "centimetres" in plot_doubts(Transect([100, 400], [250, 480], 2500))[0]
    stripes = np.tile(np.arange(40) % 10 < 3, (40, 1))
    assert plot_doubts(Mask(stripes, Window(20, 20))) == []
    assert "150 m across" in plot_doubts(Mask(stripes, Window(2000, 2000)))[0]
