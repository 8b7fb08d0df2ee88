import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from midstory.core import Parameters, Window, generate_plot
from midstory.core.calibration.observed.counts import Counts, clump_variance
from midstory.core.model.stands import densest_stand, draw_multipliers


@given(
    st.lists(st.tuples(st.integers(0, 400), st.sampled_from([100.0, 400.0, 707.0])), min_size=1, max_size=9)
)
def test_counts_are_negative_binomial_up_to_a_constant(plots):
    counts, areas = np.array(plots).T
    density, variance = np.array([0.1, 0.3, 0.3, 0.02]), np.array([1e-4, 0.04, 1.5, 0.3])
    found = Counts(counts, areas).log_likelihood(density, variance)
    known = [
        stats.nbinom.logpmf(counts, 1 / v, 1 / (1 + d * areas * v)).sum()
        for d, v in zip(density, variance, strict=True)
    ]
    assert np.diff(found) == pytest.approx(np.diff(known), abs=0.05)


@pytest.mark.parametrize(("lengthscale", "amplitude"), [(2, 4.6), (6, 1.5), (6, 9)])
def test_clump_variance_is_that_of_generated_counts(lengthscale, amplitude):
    parameters = Parameters(0.5, lengthscale, amplitude=amplitude, count_rule="thinned")
    counts = np.array([generate_plot(parameters, Window(30, 15), seed).count for seed in range(1200)])
    [formula] = clump_variance(np.array([lengthscale]), np.array([amplitude]), 30, 15)
    assert (counts.var() - counts.mean()) / counts.mean() ** 2 == pytest.approx(formula, rel=0.12)


@pytest.mark.parametrize("packing", [0.0, 0.25])
def test_stands_keep_the_mean_density_and_never_jam(packing):
    drawn = draw_multipliers(np.full(100_000, 0.7), np.full(100_000, packing), np.random.default_rng(0))
    assert drawn.mean() == pytest.approx(1, abs=0.01) and drawn.max() <= densest_stand(packing)
