import numpy as np
import pytest

from midstory.core.calibration.observed.simulate import layout
from midstory.core.calibration.samplers.emulator import Emulator
from midstory.core.calibration.samplers.particles import advance, move
from midstory.core.calibration.samplers.summaries import summarise
from midstory.core.model.noise import seed_key
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot
from midstory.core.model.sizes import FAMILIES
from midstory.core.model.window import Window


def emulate(points, features, observed):
    plots, shares = np.arange(len(points)) % len(observed), np.full(len(observed), 1 / len(observed))
    summaries, seen = summarise(points, [], features, plots, observed)
    return Emulator(points, summaries, plots, seen, shares)


@pytest.mark.parametrize("rule", ["fixed", "thinned"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"spacing": 0.6},
        {"lengthscale": 30, "amplitude": 10},
        *({"radius_family": f} for f in FAMILIES[1:]),
    ],
)
def test_calibration_simulates_the_very_plots_that_users_generate(rule, changes):
    p = Parameters(count_rule=rule, **changes)
    rate = 2 * p.density if rule == "thinned" else np.nan
    model = [p.density, p.lengthscale, p.radius, p.radius_sd, p.amplitude, p.spacing]
    setting = np.array([*model, rate, -1, FAMILIES.index(p.radius_family), 0, 0])
    for seed in range(10):
        plot = generate_plot(p, Window(30, 20), seed)
        simulated = layout(seed_key(seed), setting, 30.0, 20.0, 0.0, np.zeros((0, 1, 1)))
        np.testing.assert_array_equal(simulated, (plot.x, plot.y, plot.r))


@pytest.mark.parametrize("plots", [1, 20])
def test_a_linear_gaussian_model_gets_its_exact_posterior(plots):
    rng = np.random.default_rng(plots)
    slopes = rng.normal(size=(2, 8))
    points = rng.normal(size=(20_000, 2))
    observed = np.array([0.3, -0.4]) @ slopes + 2 * rng.normal(size=(plots, 8))
    features = points @ slopes + 2 * rng.normal(size=(len(points), 8))
    emulator = emulate(points, features, observed)

    def prior(at):
        return -(at**2).sum(axis=1) / 2

    draws = advance(points[:5000], prior, lambda at: np.zeros(len(at)), emulator.log_likelihood, rng)
    draws = move(draws, lambda at: prior(at) + emulator.log_likelihood(at), 10, rng)
    covariance = np.linalg.inv(np.eye(2) + plots * slopes @ slopes.T / 4)
    sd = np.sqrt(np.diag(covariance))
    assert (np.abs(draws.mean(axis=0) - covariance @ slopes @ observed.sum(axis=0) / 4) < 0.25 * sd).all()
    np.testing.assert_allclose(draws.std(axis=0), sd, rtol=0.12)


def test_features_that_say_nothing_leave_the_prior_as_it_was():
    rng = np.random.default_rng(0)
    points = rng.uniform(-1, 1, (6000, 1))
    observed, features = rng.normal(size=(25, 40)), rng.normal(size=(6000, 40))
    emulator = emulate(points, features, observed)
    grid = np.linspace(-1, 1, 41)
    weights = np.exp(emulator.log_likelihood(grid[:, None]))
    assert abs(np.average(grid, weights=weights)) < 0.25 * grid.std()
    assert np.sqrt(np.cov(grid, aweights=weights)) > 0.9 * grid.std()
