from dataclasses import replace

import numpy as np
import pytest

from midstory.core.calibration.bands import metric_bands
from midstory.core.metrics.measure import measure
from midstory.core.model.observations import Mask, Mosaic, Transect
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot
from midstory.core.model.window import Window
from midstory.core.project import Project
from midstory.dashboard.shell.state import State
from midstory.dashboard.tune import state as tune
from midstory.dashboard.tune.page import TunePage
from midstory.dashboard.widgets.slider import parameter_slider

WINDOW = Window(20, 12, 500_000, 4_000_000)
TRUTH = Parameters(density=0.3, radius=0.6, radius_sd=0.15)


@pytest.fixture(autouse=True)
def no_rest(monkeypatch):
    monkeypatch.setattr(tune, "REST_SECONDS", 0)


@pytest.fixture
def page():
    return TunePage(State(Project(observations=(generate_plot(TRUTH, WINDOW, 99),))))


def test_the_map_shows_the_engines_layout_on_the_observed_window(page):
    parameter_slider(page.state, "radius").move(0.4)
    expected = generate_plot(Parameters(radius=0.4), WINDOW, 0)
    for column in "xyr":
        np.testing.assert_array_equal(page.generated_map.source.data[column], getattr(expected, column))


def test_bands_hold_the_generators_own_plots_as_often_as_they_say():
    bands = metric_bands(generate_plot(TRUTH, WINDOW, 99), TRUTH, 400)
    measured = [measure(generate_plot(TRUTH, WINDOW, seed)) for seed in range(300)]
    for name in ("cover", "perimeter", "radius"):
        inside = [bands[name].lower <= found[name] <= bands[name].upper for found in measured]
        assert 0.9 < np.mean(inside) < 0.99


def test_matching_the_plot_brings_its_sizes_into_their_bands(page):
    assert not page.tune.comparison.bands["radius"].inside
    page.tune.match_observed()
    assert all(page.tune.comparison.bands[name].inside for name in ("count", "radius", "radius_sd"))


def test_an_impossible_pairing_is_explained_and_changes_nothing(page):
    slider = parameter_slider(page.state, "spacing")
    slider.move(1.0)
    assert "jams" in slider.error
    assert (slider.value, page.state.parameters) == (0, Parameters())


def test_too_many_shrubs_keep_the_last_picture(page):
    before = page.tune.drawing
    page.state.parameters = Parameters(density=1000)
    assert "over the limit" in page.tune.live.error
    assert page.tune.drawing is before


def test_a_hidden_page_waits_until_it_is_shown(page):
    page.state.page = "Learn"
    page.state.parameters = replace(TRUTH, density=0)
    assert page.tune.drawing.layout.count > 0
    page.state.page = "Tune"
    assert page.tune.drawing.layout.count == 0


@pytest.mark.parametrize(
    "plot", [Mask(np.tri(24, 40), WINDOW), Transect([1, 5], [2, 7], 30), Mosaic([], [], [], WINDOW)]
)
def test_every_kind_of_plot_is_compared(page, plot):
    page.state.observations = (plot,)
    assert page.tune.comparison.bands["cover"].observed == pytest.approx(measure(plot)["cover"])
    assert "inside their band" in page.verdict.value


def test_with_no_plot_the_page_says_where_to_get_one(page):
    page.state.observations = ()
    assert "Observe page" in page.no_map.value
    assert page.bands.value == ""
