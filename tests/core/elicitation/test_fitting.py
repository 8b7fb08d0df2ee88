import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from midstory.core.elicitation.fitting import fit_judgement
from midstory.core.elicitation.judgement import POINTS, IncoherentError, Judgement, check_judgement

KNOWN = [
    ("cover", stats.beta(12, 28), "beta"),
    ("cover", stats.beta(1.5, 20), "beta"),
    ("cover", stats.beta(9, 4), "beta"),
    ("density", stats.lognorm(0.6, scale=0.2), "lognormal"),
    ("crown_width", stats.gamma(4, scale=0.5), "gamma"),
    ("clump_size", stats.lognorm(0.3, scale=12), "lognormal"),
]


def answers_of(quantity, belief, method):
    points = belief.ppf(list(POINTS[method].values()))
    return Judgement(quantity, *belief.ppf([0.01, 0.99]), method, tuple(points))


@pytest.mark.parametrize("method", ["quartiles", "tertiles"])
@pytest.mark.parametrize(("quantity", "belief", "family"), KNOWN)
def test_a_scipy_distribution_is_recovered_from_its_quantiles(quantity, belief, family, method):
    curve = fit_judgement(answers_of(quantity, belief, method))
    chances = [0.05, 0.25, 0.5, 0.75, 0.95]
    assert curve.name.startswith(family)
    assert curve.quantile(chances) == pytest.approx(belief.ppf(chances), rel=1e-3)
    assert curve.cdf(belief.ppf(chances)) == pytest.approx(chances, abs=1e-3)


@pytest.mark.parametrize(("quantity", "belief", "family"), KNOWN)
def test_roulette_chips_laid_out_from_a_distribution_give_it_back(quantity, belief, family):
    edges = np.linspace(*belief.ppf([0.005, 0.995]), 11)
    chips = tuple(np.round(np.diff(belief.cdf(edges)) * 100).astype(int))
    curve = fit_judgement(Judgement(quantity, edges[0], edges[-1], "roulette", chips=chips))
    assert curve.cdf(belief.ppf([0.05, 0.5, 0.95])) == pytest.approx([0.05, 0.5, 0.95], abs=0.025)


@pytest.mark.parametrize(
    ("judgement", "family"),
    [
        (Judgement("cover", 0.1, 0.6, points=(0.25, 0.30, 0.35)), "Beta"),
        (Judgement("density", 0.03, 1.2, points=(0.14, 0.2, 0.29)), "LogNormal"),
        (Judgement("crown_width", 0.3, 6.0, points=(1.4, 2.0, 2.7)), "Gamma"),
    ],
)
def test_round_answers_get_the_fit_that_preliz_gives(judgement, family):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import preliz

        theirs = getattr(preliz, family)()
        preliz.quartile(theirs, *judgement.points, plot=False)
    ours = fit_judgement(judgement)
    assert ours.name.startswith(family.lower())
    assert ours.quantile([0.05, 0.5, 0.95]) == pytest.approx(
        theirs.ppf(np.array([0.05, 0.5, 0.95])), rel=0.01
    )


@pytest.mark.parametrize("chance", [0.5, 0.9, 0.99])
@pytest.mark.parametrize("quantity", ["cover", "crown_width"])
def test_a_range_holds_its_stated_chance(quantity, chance):
    curve = fit_judgement(Judgement(quantity, 0.2, 0.4, "range", chance=chance))
    assert curve.cdf([0.2, 0.4]) == pytest.approx([(1 - chance) / 2, (1 + chance) / 2], abs=1e-3)


@given(
    st.sampled_from(["cover", "density"]),
    st.sampled_from(["quartiles", "tertiles"]),
    st.lists(st.integers(0, 99), min_size=5, max_size=5, unique=True).map(sorted),
)
def test_any_coherent_answers_are_given_back_and_stay_in_range(quantity, method, percents):
    lowest, *points, highest = (percent / 100 for percent in percents)
    curve = fit_judgement(Judgement(quantity, lowest, highest, method, tuple(points)))
    assert curve.cdf(points) == pytest.approx(list(POINTS[method].values()), abs=0.015)
    assert np.ptp(curve.cdf([lowest, highest])) >= 0.95
    quantiles = curve.quantile(np.linspace(0.001, 0.999, 200))
    assert (np.diff(quantiles) >= 0).all()
    assert quantiles[0] > 0
    assert quantity != "cover" or quantiles[-1] <= 1


def test_two_heaps_of_chips_stay_two_heaps():
    curve = fit_judgement(Judgement("cover", 0, 1, "roulette", chips=(0, 5, 5, 0, 0, 0, 0, 5, 5, 0)))
    assert np.diff(curve.cdf([0.1, 0.3, 0.7, 0.9])) == pytest.approx([0.49, 0.01, 0.49], abs=0.01)


@pytest.mark.parametrize(
    ("judgement", "explanation"),
    [
        (Judgement("cover", 0.5, 0.2), "lowest plausible value is not below the highest"),
        (Judgement("cover", 0.1, 0.6, points=(0.4, 0.3, 0.5)), "lower quartile is not below the median"),
        (
            Judgement("cover", 0.1, 0.6, "tertiles", (None, 0.3, 0.7)),
            "upper tertile is not below the highest",
        ),
        (Judgement("cover", 0.1, 1.2), "outside 0.05% to 99%"),
        (Judgement("crown_width", -1, 3), "Check the number and its unit"),
        (Judgement("density", float("nan"), 3), "Check the number and its unit"),
        (Judgement("cover", 0, 0.3, "range"), "very end of the scale"),
        (Judgement("cover", 0.1, 0.3, "range", chance=1), "chance of the range"),
        (Judgement("cover", 0.1, 0.3, "roulette", chips=(3, -1, 2)), "fewer than 0 chips"),
    ],
)
def test_incoherent_answers_are_explained_and_not_fitted(judgement, explanation):
    for step in (check_judgement, fit_judgement):
        with pytest.raises(IncoherentError, match=explanation):
            step(judgement)


numbers = st.none() | st.floats() | st.floats(0, 1)


@given(
    st.builds(
        Judgement,
        st.sampled_from(["cover", "clump_size"]),
        numbers,
        numbers,
        st.sampled_from(["quartiles", "roulette", "range"]),
        st.tuples(numbers, numbers, numbers),
        st.lists(st.integers(-1, 2000), min_size=2, max_size=12).map(tuple),
    )
)
def test_nonsense_is_fitted_or_explained(judgement):
    try:
        assert np.isfinite(fit_judgement(judgement).table).all()
    except IncoherentError as error:
        assert "\n" not in str(error)
