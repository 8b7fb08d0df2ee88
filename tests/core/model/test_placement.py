from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial import cKDTree
from scipy.spatial.distance import pdist

from midstory.core.errors import LimitError, ParameterError
from midstory.core.metrics.measure import measure
from midstory.core.model.candidate_rate import placement_level
from midstory.core.model.field import field_at
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot, generate_tile
from midstory.core.model.window import Window

PLOT = Window(30, 30)
RULES = ["fixed", "thinned"]


def centres(mosaic):
    return set(zip(mosaic.x, mosaic.y, strict=True))


def counts(parameters, influence=None, plots=400):
    return np.array([generate_plot(parameters, PLOT, seed, influence).count for seed in range(plots)])


def test_the_seed_decides_the_layout():
    first, again, other = (generate_plot(Parameters(spacing=0.4), PLOT, seed) for seed in (5, 5, 6))
    assert all(np.array_equal(getattr(first, k), getattr(again, k)) for k in "xyrh")
    assert not centres(first) & centres(other)


@pytest.mark.parametrize("changes", [{}, {"lengthscale": 40, "amplitude": 20}, {"spacing": 0.6}])
def test_fixed_counts_are_poisson_whatever_the_field(changes):
    found = counts(Parameters(**changes))
    assert found.mean() == pytest.approx(225, abs=2.5)
    assert found.var() == pytest.approx(225, rel=0.2)


def test_thinned_counts_keep_the_mean_and_vary_more():
    found = counts(Parameters(count_rule="thinned"))
    assert found.mean() == pytest.approx(225, abs=7)
    assert found.var() > 4 * 225


@pytest.mark.parametrize("rule", RULES)
def test_density_follows_omega_and_counts_allowed_ground_only(rule):
    def influence(x, y):
        return np.where(y > 200, -np.inf, np.where(x < 150, -1.0, 2.0))

    layout = generate_plot(Parameters(0.5, amplitude=0, count_rule=rule), Window(300, 300), 1, influence)
    assert layout.y.max() <= 200
    assert layout.count == pytest.approx(0.5 * 300 * 200, rel=0.02)
    ratio = (layout.x >= 150).sum() / (layout.x < 150).sum()
    assert ratio == pytest.approx(stats.logistic.cdf(2) / stats.logistic.cdf(-1), rel=0.04)


def test_shrubs_sample_the_field_in_proportion_to_its_logistic():
    layout = generate_plot(Parameters(), Window(600, 600), 2)
    expected = 2 * stats.norm.expect(lambda w: w * stats.logistic.cdf(4.6 * w))
    assert field_at(2, 3.0, layout.x, layout.y).mean() == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("spacing", [0, 0.7])
def test_radii_and_heights_are_truncated_normal(spacing):
    parameters = Parameters(0.2, radius=0.5, radius_sd=0.5, height=1, height_sd=0.8, spacing=spacing)
    layout = generate_plot(parameters, Window(200, 200), 3)
    assert stats.kstest(layout.r, stats.truncnorm(-1, np.inf, 0.5, 0.5).cdf).pvalue > 0.01
    assert stats.kstest(layout.h, stats.truncnorm(-1.25, np.inf, 1, 0.8).cdf).pvalue > 0.01
    assert parameters.mean_crown_area == pytest.approx(
        np.pi * stats.truncnorm(-1, np.inf, 0.5, 0.5).moment(2)
    )


@given(
    st.floats(0.05, 1.2), st.floats(0.3, 12), st.floats(0, 0.4), st.sampled_from(RULES), st.integers(0, 2**62)
)
def test_spacing_is_kept_and_loses_no_shrub(spacing, lengthscale, radius_sd, rule, seed):
    free = Parameters(0.03, lengthscale, 1.0, radius_sd, count_rule=rule)
    spaced = generate_plot(replace(free, spacing=spacing), PLOT, seed)
    assert sorted(spaced.r) == sorted(generate_plot(free, PLOT, seed).r)
    first, second = np.triu_indices(spaced.count, 1)
    assert (pdist(np.c_[spaced.x, spaced.y]) >= spacing * (spaced.r[first] + spaced.r[second]) - 1e-9).all()
    assert PLOT.contains(spaced.x, spaced.y).all()


@pytest.mark.parametrize("rule", RULES)
def test_raising_the_density_only_adds_shrubs(rule):
    sparse, dense = (generate_plot(Parameters(d, count_rule=rule), PLOT, 7) for d in (0.1, 0.2))
    assert centres(sparse) < centres(dense)


@pytest.mark.parametrize("spacing", [0, 0.5])
def test_tiles_make_up_the_whole(spacing):
    parameters, window = Parameters(spacing=spacing), Window(500, 300, 480_000.5, 3_900_000)
    level = placement_level(parameters, window, 8)
    cuts = [(window.x0, window.x0 + 217.3), (window.x0 + 217.3, window.x1)]
    tiles = [generate_tile(parameters, window, 8, level, (a, window.y0, b, window.y1)) for a, b in cuts]
    assert centres(tiles[0]) | centres(tiles[1]) == centres(generate_plot(parameters, window, 8))


@pytest.mark.parametrize("density", [0.05, 0.25, 0.6])
def test_an_even_scatter_matches_the_boolean_model(density):
    parameters = Parameters(density, radius=1, radius_sd=0.2, amplitude=0)
    layout = generate_plot(parameters, Window(410, 410, -5, -5), 9)
    found = measure(replace(layout, window=Window(400, 400)))
    bare = np.exp(-density * np.pi * 1.04)
    assert found["cover"] == pytest.approx(1 - bare, abs=0.005)
    assert found["perimeter"] / 400**2 == pytest.approx(2 * np.pi * density * bare, rel=0.025)
    euler = density * (1 - density * np.pi) * bare
    assert (found["components"] - found["holes"]) / 410**2 == pytest.approx(euler, abs=0.003)
    nearest = cKDTree(np.c_[layout.x, layout.y]).query(np.c_[layout.x, layout.y], 2)[0][:, 1]
    assert nearest.mean() == pytest.approx(0.5 / np.sqrt(density), rel=0.025)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"density": -1}, "density"),
        ({"radius": 0}, "radius"),
        ({"lengthscale": float("nan")}, "clump size"),
        ({"spacing": 1}, "jams"),
        ({"count_rule": "some"}, "count rule"),
    ],
)
def test_impossible_parameters_are_refused(changes, cause):
    with pytest.raises(ParameterError, match=cause):
        Parameters(**changes)


def test_impossible_requests_are_refused():
    with pytest.raises(ParameterError, match="find room"):
        generate_plot(Parameters(0.1, spacing=1), Window(200, 30), 0, lambda x, y: np.where(x < 20, 0, -80.0))
    with pytest.raises(ParameterError, match="No ground"):
        generate_plot(Parameters(), PLOT, 0, lambda x, y: np.full(len(x), -np.inf))
    with pytest.raises(LimitError):
        generate_plot(Parameters(), Window(1e6, 1e6))
    with pytest.raises(ParameterError, match="seed"):
        generate_plot(Parameters(), PLOT, -1)
    assert generate_plot(Parameters(0), PLOT).count == 0
