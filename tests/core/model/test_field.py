import numpy as np
import pytest
from scipy import stats

from midstory.core.model.field import field_at, field_grid, omega_grid
from midstory.core.model.parameters import Parameters


@pytest.mark.parametrize("distance", [0.0, 1.0, 3.0, 6.0, 12.0])
def test_covariance_is_the_squared_exponential(distance):
    rng = np.random.default_rng(0)
    x, y = rng.uniform(-5000, 5000, (2, 40_000))
    angle = rng.uniform(0, 2 * np.pi, len(x))
    here = field_at(1, 3.0, x, y)
    there = field_at(1, 3.0, x + distance * np.cos(angle), y + distance * np.sin(angle))
    assert np.mean(here * there) == pytest.approx(np.exp(-(distance**2) / 18), abs=0.025)


def test_values_are_standard_normal():
    x, y = np.random.default_rng(1).uniform(0, 1e4, (2, 20_000))
    assert stats.kstest(field_at(2, 1.0, x, y), "norm").pvalue > 0.01


def test_a_value_does_not_depend_on_which_other_points_are_asked_for():
    xs, ys = 480_000 + np.arange(40.0), 3_900_000 + np.arange(30.0)
    alone = field_at(3, 2.0, np.array([xs[7], -1e6]), np.array([ys[11], 0.0]))[0]
    assert field_grid(3, 2.0, xs, ys)[11, 7] == alone


def test_omega_is_the_logistic_of_field_and_influence():
    xs = np.arange(10.0)
    expected = 1 / (1 + np.exp(-(2 * field_grid(4, 3.0, xs, xs) + 0.5)))
    np.testing.assert_allclose(omega_grid(Parameters(amplitude=2), 4, xs, xs, 0.5), expected)
