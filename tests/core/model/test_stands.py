import numpy as np
import pytest

from midstory.core import Landscape, Parameters, Window, generate_landscape, generate_plot
from midstory.core.metrics.expected_cover import expected_cover
from midstory.core.metrics.measure import mosaic_cover


def test_plots_cut_from_a_site_differ_by_the_stand_variation():
    setting = Parameters(0.5, amplitude=0, stand_sd=0.5, stand_scale=200, count_rule="thinned")
    densities = np.array([generate_plot(setting, Window(20, 20), seed).count for seed in range(400)]) / 400
    assert densities.mean() == pytest.approx(0.5, rel=0.07)
    assert densities.std() / 0.5 == pytest.approx(np.sqrt(0.5**2 + 1 / 200), rel=0.12)


@pytest.mark.parametrize("rule", ["fixed", "thinned"])
@pytest.mark.parametrize("side", [200, 1000])
def test_a_unit_of_several_stands_has_the_sites_density(rule, side):
    setting = Parameters(0.21, lengthscale=1, stand_sd=0.7, count_rule=rule)
    assert generate_landscape(Landscape(Window(side, side)), setting, 3).count / side**2 == pytest.approx(
        0.21, rel=0.04
    )


def test_tiles_join_without_a_seam(monkeypatch):
    setting, window = Parameters(0.1, spacing=0.4, stand_sd=0.6, stand_scale=20), Window(150, 120)
    whole = generate_plot(setting, window, 5)
    monkeypatch.setattr("midstory.core.landscape.tiles.TILE_CANDIDATES", 3000)
    tiled = generate_landscape(Landscape(window), setting, 5)
    assert np.array_equal(np.sort(whole.x), np.sort(tiled.x))


def test_dense_stands_do_not_jam_and_cover_allows_for_them():
    setting = Parameters(0.2, amplitude=1, spacing=0.6, stand_sd=0.9, stand_scale=15)
    layout = generate_plot(setting, Window(500, 500))
    assert layout.count / 500**2 == pytest.approx(0.2, rel=0.02)
    assert expected_cover(setting) == pytest.approx(mosaic_cover(layout), abs=0.015)
