from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from midstory.core import Parameters, Window, generate_plot
from midstory.core.model.sizes import FAMILIES, mean_crown_area, radius_at


def scipy_radii(family, mean, sd):
    if family == "normal":
        return stats.truncnorm(-mean / sd, np.inf, mean, sd)
    if family == "gamma":
        return stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)
    return stats.lognorm(np.sqrt(np.log1p((sd / mean) ** 2)), scale=mean**2 / np.hypot(mean, sd))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("sd", [0.1, 0.45, 0.7])
def test_radii_have_their_familys_distribution(family, sd):
    layout = generate_plot(
        Parameters(0.3, radius=0.6, radius_sd=sd, radius_family=family), Window(250, 250), 1
    )
    truth = scipy_radii(family, 0.6, sd)
    assert stats.kstest(np.maximum(layout.r, 6e-4), truth.cdf).statistic < 0.012
    if family != "normal":
        assert (truth.mean(), truth.std()) == pytest.approx((0.6, sd))


@given(st.sampled_from(FAMILIES), st.floats(0.05, 5), st.floats(0.02, 0.9), st.floats(-2, 3.9))
def test_quantiles_and_crown_area_are_scipys(family, mean, spread, score):
    truth = scipy_radii(family, mean, spread * mean)
    assert radius_at(score, mean, spread * mean, family) == pytest.approx(
        truth.ppf(stats.norm.cdf(score)), rel=1e-6
    )
    assert mean_crown_area(mean, spread * mean, family) == pytest.approx(
        np.pi * (truth.var() + truth.mean() ** 2)
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_no_spread_gives_equal_radii(family):
    layout = generate_plot(Parameters(radius_sd=0, radius_family=family), Window(20, 20))
    assert layout.r == pytest.approx(1, abs=1e-3)


def test_height_follows_radius_by_the_exponent_and_moves_no_shrub():
    plain = Parameters(radius=0.6, radius_sd=0.4, radius_family="lognormal", height=1.2, height_sd=0.2)
    before, after = (
        generate_plot(each, Window(150, 150)) for each in (plain, replace(plain, height_exponent=0.7))
    )
    assert np.array_equal(before.x, after.x)
    assert stats.linregress(np.log(after.r), np.log(after.h)).slope == pytest.approx(0.7, abs=0.015)
    assert after.h[np.abs(after.r - 0.6) < 0.03].mean() == pytest.approx(1.2, abs=0.03)


def test_skewed_shrubs_keep_their_spacing():
    setting = Parameters(0.15, radius=0.6, radius_sd=0.6, spacing=0.7, radius_family="lognormal")
    layout = generate_plot(setting, Window(60, 60), 2)
    first, second = np.triu_indices(layout.count, 1)
    gaps = np.hypot(layout.x[first] - layout.x[second], layout.y[first] - layout.y[second])
    assert (gaps >= 0.7 * (layout.r[first] + layout.r[second])).all()
