import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from midstory.core.scan.mixture import fit_mixture

NORTH, EAST = (np.indices((120, 120)) + 0.5) / 10


def disks(*rows):
    return np.any([np.hypot(EAST - x, NORTH - y) <= r for x, y, r in rows], axis=0)


@given(st.floats(4, 8), st.floats(4, 8), st.floats(0.35, 2.2))
def test_two_standard_deviations_give_back_a_filled_disk(x, y, r):
    fit = fit_mixture(disks((x, y, r)), 1.0)
    np.testing.assert_allclose(np.column_stack([fit.x, fit.y, fit.r]), [[x, y, r]], atol=0.035)


@given(st.floats(0.6, 1.4), st.floats(0.6, 1.4), st.floats(0.85, 1))
def test_touching_shrubs_are_told_apart(first, second, spacing):
    fit = fit_mixture(disks((4, 6, first), (4 + spacing * (first + second), 6, second)), 1.0)
    np.testing.assert_allclose(fit.r[np.argsort(fit.x)], [first, second], rtol=0.1)


@pytest.mark.parametrize("typical", [0.5, 1.0, 2.0])
def test_the_prior_sets_the_size_of_disks_in_a_thicket(typical):
    fit = fit_mixture(np.ones((150, 150), bool), typical)
    assert np.median(fit.r) == pytest.approx(typical, rel=0.45)
    assert np.mean(fit.labels >= 0) > 0.97


def test_scattered_pixels_are_noise():
    footprint = disks((6, 6, 1)) | (np.random.default_rng(0).random((120, 120)) < 0.02)
    assert fit_mixture(footprint, 1.0).r == pytest.approx([1], abs=0.05)
    assert len(fit_mixture(np.zeros((20, 20), bool), 1.0).r) == 0
