from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from midstory.core.calibration.calibrate import calibrate
from midstory.core.calibration.settings import McmcSettings
from midstory.core.errors import Cancelled, ParameterError
from midstory.core.metrics.masks import draw_disks
from midstory.core.metrics.transects import chords
from midstory.core.model.observations import Mask, Mosaic, Transect
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot
from midstory.core.model.window import Window
from midstory.core.plots.reader import read_observations
from midstory.core.priors.distribution import Distribution
from midstory.core.priors.priors import Priors, paper_priors

TRUTH = Parameters(density=0.15, lengthscale=2, radius=0.8, radius_sd=0.15, height=2, height_sd=0.2)
SMALL = Window(20, 20)


def plots(count, truth=TRUTH, window=SMALL, influence=None):
    return [generate_plot(truth, window, seed, influence) for seed in range(count)]


def assert_recovers(fit, truth=TRUTH):
    for name, draws in fit.draws.items():
        if name == "stand_sd" and not truth.stand_sd:  # the truth is the end of its range
            assert np.quantile(draws, 0.025) < 0.05
        else:
            assert 0.002 < np.mean(draws < getattr(truth, name)) < 0.998, name


def says(fit, words):
    return any(words in sentence for sentence in fit.verdict.sentences)


def disks_of(seed, window):
    layout = generate_plot(replace(TRUTH, count_rule="thinned"), window, seed)
    return layout.x.copy(), layout.y.copy(), layout.r.copy()


@pytest.fixture(scope="module")
def basic():
    return calibrate(plots(8), model="basic")


def test_the_basic_model_recovers_its_parameters_and_says_so(basic):
    assert list(basic.summary()) == ["density", "lengthscale", "radius", "radius_sd"]
    assert_recovers(basic)
    assert np.ptp(basic.summary()["lengthscale"]) < 1.5
    assert (basic.count_rule, basic.verdict.grade, basic.verdict.warnings) == ("fixed", "good", ())
    assert basic.median_parameters().height == pytest.approx(2, abs=0.05)
    assert len({each.density for each in basic.draw_parameters(20)}) > 15


def test_density_has_the_conjugate_posterior():
    observed = plots(1)
    priors = Priors({"density": Distribution("gamma", 2, 10, 0, 5), "lengthscale": Distribution.fixed(2)})
    fit = calibrate(observed, model="basic", priors=priors)
    exact = stats.gamma(2 + observed[0].count, scale=1 / 410)
    np.testing.assert_allclose(fit.summary()["density"], exact.ppf([0.5, 0.025, 0.975]), rtol=0.02)
    assert "lengthscale" not in fit.draws
    assert fit.reported()["lengthscale"] == (2, 2, 2)


def test_threads_and_watching_change_nothing(basic):
    seen = []
    again = calibrate(plots(8), model="basic", workers=3, on_update=seen.append)
    assert all(np.array_equal(basic.draws[name], again.draws[name]) for name in basic.draws)
    assert basic.check == again.check
    assert len(seen) == 4


def test_spaced_shrubs_need_the_extended_model():
    truth = replace(TRUTH, spacing=0.6, amplitude=2.5)
    wrong, right = (calibrate(plots(3, truth), model=model) for model in ("basic", "extended"))
    assert wrong.verdict.grade == "poor"
    assert says(wrong, "Try the extended model")
    assert_recovers(right, truth)
    assert right.verdict.grade == "good"
    assert np.ptp(right.summary()["spacing"]) < 0.15


def test_counts_that_vary_too_much_bring_the_thinned_rule():
    truth = replace(TRUTH, lengthscale=4, count_rule="thinned")
    fit = calibrate(plots(20, truth), model="basic")
    assert fit.count_rule == fit.median_parameters().count_rule == "thinned"
    assert says(fit, "thinned count rule")
    assert_recovers(fit, truth)


def test_plots_of_every_size_and_empty_ones_share_a_fit():
    sizes = [Window(1, 1), Window(1.5, 2), Window(12, 25, 5e5, 4e6), Window(30, 30), Window(18, 18)]
    observed = [generate_plot(TRUTH, window, seed) for seed, window in enumerate(sizes)]
    assert min(plot.count for plot in observed) == 0
    assert_recovers(calibrate(observed, model="basic"))


def test_bare_plots_bound_the_density_and_inform_nothing_else():
    fit = calibrate([Mosaic([], [], [], SMALL)] * 2)
    assert fit.summary()["density"].upper < 0.01
    assert says(fit, "did not inform Clump size ρ, Shrub radius μ")


def test_masks_recover_the_parameters():
    around = Window(26, 26, -3, -3)
    masks = [Mask(draw_disks(*disks_of(seed, around), 80, 80, 0.25, 0.25), SMALL) for seed in range(6)]
    fit = calibrate(masks, model="basic")
    assert_recovers(fit)
    assert np.ptp(fit.summary()["radius"]) < 0.35
    assert fit.check["cover"].inside


def test_transects_recover_the_parameters_alone_and_beside_disks():
    tapes = [Transect(*chords(*disks_of(seed, Window(56, 6, -3, -3)), 50.0), 50) for seed in range(30)]
    alone = calibrate(tapes, model="basic")
    assert_recovers(alone)
    assert np.ptp(alone.summary()["radius"]) < 0.6
    both = calibrate([*tapes[:5], *plots(1)], model="basic")
    assert_recovers(both)
    assert {"cover", "transect.cover"} <= set(both.check)


@pytest.mark.parametrize("rule", ["fixed", "thinned"])
def test_covariate_weights_are_inferred_on_request(rule):
    def canopy(x, y):
        return np.sin(x / 2)

    truth = replace(TRUTH, count_rule=rule)
    observed = plots(8, truth, influence=lambda x, y: 3 * canopy(x, y))
    fit = calibrate(observed, model="basic", count_rule=rule, covariates={"canopy": canopy})
    assert 0.5 < fit.summary()["beta_canopy"].lower < 3 < fit.summary()["beta_canopy"].upper < 6.5
    assert list(fit.weights()) == ["canopy"]


@pytest.mark.parametrize(
    ("prior", "words"),
    [
        (Distribution("uniform", lower=0.2, upper=0.7), "μ is pressed against the upper edge"),
        (Distribution("normal", 0.5, 0.04, 0, 3), "conflict on Shrub radius"),
    ],
)
def test_a_prior_at_odds_with_the_plots_is_reported(prior, words):
    priors = Priors({"radius": prior, "lengthscale": Distribution.fixed(2)})
    assert says(calibrate(plots(2), model="basic", priors=priors), words)


@pytest.mark.parametrize("covariance", ["observed", "augmented"])
def test_the_papers_method_recovers_the_parameters(covariance):
    settings = McmcSettings(steps=1000, realisations=10, covariance=covariance, augment_lengthscale="gamma")
    fit = calibrate(plots(25), model="basic", method="mcmc", priors=paper_priors(20), mcmc=settings)
    assert_recovers(fit)
    assert fit.draws["radius"].shape == (4, 125)
    assert np.ptp(fit.summary()["radius"]) < 0.3
    assert fit.diagnostics["radius"].r_hat > 0.99
    assert says(fit, "chains have not settled")


@pytest.mark.parametrize("method", ["emulator", "mcmc"])
def test_cancel_stops_the_work(method):
    heard = []

    def progress(done, message):
        heard.append(done)
        if len(heard) == 4:
            raise Cancelled

    with pytest.raises(Cancelled):
        calibrate(plots(2), method=method, progress=progress)
    assert len(heard) == 4


def test_impossible_requests_are_refused():
    with pytest.raises(ParameterError, match="no plot"):
        calibrate([])
    with pytest.raises(ParameterError, match="needs 15 plots"):
        calibrate(plots(3), method="mcmc", mcmc=McmcSettings(covariance="observed"))
    with pytest.raises(ParameterError, match="basic or extended"):
        calibrate(plots(1), model="fancy")


def test_the_authors_known_truth_is_recovered(reference_data):
    observed, _ = read_observations(reference_data / "mosaics" / "known_truth_25.csv", (30, 30))
    fit = calibrate(observed, model="basic")
    assert_recovers(fit, Parameters(0.25, 3, 1, 0.1))
    assert np.ptp(fit.summary()["lengthscale"]) < 0.6


def test_santa_fe_fits_only_the_extended_model(reference_data):
    observed, _ = read_observations(reference_data / "mosaics" / "santa_fe.csv", (30, 30))
    assert calibrate(observed, model="basic").verdict.grade == "poor"
    check = calibrate(observed).check
    assert check["cover"].inside
    assert np.mean([each.inside for each in check.values()]) >= 0.9
