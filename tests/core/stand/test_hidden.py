from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.spatial.distance import cdist

from midstory.core.errors import Cancelled, ParameterError
from midstory.core.model.observations import Mosaic
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot
from midstory.core.model.window import Window
from midstory.core.priors.distribution import Distribution
from midstory.core.priors.priors import Priors
from midstory.core.stand.boolean_stand import detected, is_hidden, pooled_cover, simulate_stand
from midstory.core.stand.crown_sizes import CrownSizes, fit_crown_sizes
from midstory.core.stand.hidden import DetectedCrowns, estimate_hidden
from midstory.core.stand.priors import hidden_priors

WEIBULL = CrownSizes((1,), (1.6,), (3,))
MIXTURE = CrownSizes((0.6, 0.4), (2.5, 3.5), (1.3, 7))


def stand_of(sizes, cover, side, seed=0):
    return simulate_stand(sizes, sizes.density(cover), Window(side, side), np.random.default_rng(seed))


def estimate(plot, cover=None):
    return estimate_hidden(DetectedCrowns((plot,)), cover, resamples=39)


def test_formulas_agree_with_quadrature():
    def pdf(z):
        return 0.6 * stats.weibull_min.pdf(z, 2.5, scale=1.3) + 0.4 * stats.weibull_min.pdf(z, 3.5, scale=7)

    def above(z):
        return integrate.quad(lambda t: t * pdf(t), z, 30)[0]

    density = -np.log(1 - 0.7) / above(0)
    areas = np.array([0.2, 1.5, 6.0, 11.0])
    chances = np.exp([-density * above(z) for z in areas])
    grid = np.linspace(0, 20, 4001)
    larger = above(0) - integrate.cumulative_simpson(grid * pdf(grid), x=grid, initial=0)
    share = integrate.simpson(np.exp(-density * larger) * pdf(grid), x=grid)
    assert MIXTURE.density(0.7) == pytest.approx(density)
    assert MIXTURE.detectability(areas, 0.7) == pytest.approx(chances)
    assert MIXTURE.detected_share(0.7) == pytest.approx(share, rel=1e-4)
    assert MIXTURE.log_likelihood(areas, 0.7) == pytest.approx(
        np.log(chances * pdf(areas) / share).sum(), rel=1e-4
    )


def test_with_nothing_hidden_the_fit_is_scipys():
    areas = WEIBULL.draw(300, np.random.default_rng(0))
    shape, _, scale = stats.weibull_min.fit(areas, floc=0)
    fit = fit_crown_sizes(areas, 1e-9)
    assert (*fit.shapes, *fit.scales) == pytest.approx((shape, scale), rel=2e-3)


def test_a_plant_is_hidden_when_a_larger_crown_covers_its_centre():
    stand = stand_of(MIXTURE, 0.7, 30)
    points = np.column_stack([stand.x, stand.y])
    covered = (cdist(points, points) < stand.r) & (stand.r > stand.r[:, None])
    assert is_hidden(stand).tolist() == covered.any(axis=1).tolist()


@pytest.mark.parametrize("cover", [0.3, 0.55, 0.8])
@pytest.mark.parametrize("sizes", [WEIBULL, MIXTURE])
def test_mean_error_is_within_five_percent_where_the_count_is_low(sizes, cover):
    counts, estimates = [], []
    for seed in range(12):
        stand = stand_of(sizes, cover, 70, seed)
        seen, measured = detected(stand), pooled_cover([stand])
        counts.append(seen.count / 70**2)
        estimates.append(fit_crown_sizes(np.pi * seen.r**2, measured, len(sizes.shapes)).density(measured))
    assert np.mean(counts) < 0.85 * sizes.density(cover)
    assert np.mean(estimates) == pytest.approx(sizes.density(cover), rel=0.05)


def test_without_a_cover_what_hidden_plants_add_to_it_is_allowed_for():
    stand = stand_of(MIXTURE, 0.75, 160)
    result = estimate(detected(stand))
    assert pooled_cover([detected(stand)]) < pooled_cover([stand]) - 0.04
    assert result.best.cover == pytest.approx(pooled_cover([stand]), abs=0.01)
    assert (result.family, result.warnings) == ("mixture", ())
    assert result.best.density.lower < MIXTURE.density(0.75) < result.best.density.upper
    assert result.best.density.upper < 1.15 * result.best.density.lower

    draws = hidden_priors(result).draw(4000)
    for name, value in (("density", result.best.density), ("radius", result.best.mean_radius)):
        expected = (value.lower, value.estimate, value.upper)
        assert np.quantile(draws[name], [0.025, 0.5, 0.975]) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("family", ["gamma", "lognormal"])
def test_the_prior_from_skewed_radii_gives_the_stand_again(family):
    mean, sd, density, side, margin = 0.6, 0.36, 0.5, 90, 10
    variance = np.log1p((sd / mean) ** 2)
    radii = {
        "gamma": stats.gamma((mean / sd) ** 2, scale=sd**2 / mean),
        "lognormal": stats.lognorm(variance**0.5, scale=mean * np.exp(-variance / 2)),
    }[family]
    rng, count = np.random.default_rng(1), round(density * (side + 2 * margin) ** 2)
    x, y = rng.uniform(-margin, side + margin, (2, count))
    stand = Mosaic(x, y, radii.rvs(count, random_state=rng), Window(side, side))
    assert detected(stand).r.mean() > 1.08 * mean
    result = estimate(detected(stand), pooled_cover([stand]))

    chosen = hidden_priors(result)
    assert chosen.radius_family == family
    medians = [chosen.marginals[name].a for name in ("density", "radius", "radius_sd")]
    assert medians == pytest.approx([density, mean, sd], rel=0.05)
    # Whichever family the user fixes, the plants that are drawn have the stand's crown area.
    for fixed in ("normal", "gamma", "lognormal"):
        priors = hidden_priors(result, Priors({"spacing": Distribution("fixed", 0)}, radius_family=fixed))
        plots = [
            generate_plot(each, Window(40, 40), 1 + k) for k, each in enumerate(priors.draw_parameters(30))
        ]
        drawn = np.concatenate([plot.r for plot in plots])
        assert priors.radius_family == fixed
        assert drawn.mean() == pytest.approx(mean, rel=0.03)
        assert np.mean(drawn**2) == pytest.approx(mean**2 + sd**2, rel=0.05)


def test_even_radii_leave_the_family_to_the_data_and_an_older_estimate_gives_a_prior():
    result = estimate(detected(stand_of(CrownSizes((1,), (4,), (3,)), 0.4, 30)), 0.4)
    older = replace(result, fits={result.family: replace(result.best, radius_sd=None)})
    for each in (result, older):
        assert hidden_priors(each).radius_family == "auto"
        assert hidden_priors(each).marginals["radius_sd"].a == result.best.radius_sd.estimate


def test_warnings():
    assert "Above 85%" in estimate(detected(stand_of(WEIBULL, 0.92, 30)), 0.92).warnings[0]
    x, y = np.mgrid[1.5:30:3, 1.5:30:3].reshape(2, -1)
    planted = Mosaic(x, y, np.random.default_rng(0).uniform(0.7, 1.4, 100), Window(30, 30))
    assert "not random but regular" in estimate(planted).warnings[0]
    clumps = generate_plot(Parameters(0.1, 4, 0.5, 0.15, 10), Window(60, 60))
    assert estimate(detected(clumps)).randomness.pattern == "clumped"
    assert "should be seen" in estimate(detected(stand_of(WEIBULL, 0.3, 30)), 0.7).warnings[-1]
    complete = stand_of(WEIBULL, 0.6, 20)
    assert "stand under a larger crown" in " ".join(estimate(complete).warnings)


def test_refusals_and_cancelling():
    plot = detected(stand_of(WEIBULL, 0.5, 20))
    with pytest.raises(ParameterError, match="at least 10"):
        estimate(plot.select(np.arange(9)))
    with pytest.raises(ParameterError, match="closed canopy"):
        estimate(plot, 1.0)
    with pytest.raises(ParameterError, match="cannot come from these crowns"):
        estimate(plot, 0.002)

    def cancel(done, message):
        if done > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        estimate_hidden(DetectedCrowns((plot,)), 0.5, progress=cancel)
