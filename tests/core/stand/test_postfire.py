import numpy as np
import pytest
import shapely
from scipy import stats

from midstory.core.errors import ParameterError
from midstory.core.stand.inventory import Inventory, Outlines, PostfireData
from midstory.core.stand.postfire import PostfireSettings, estimate_postfire
from midstory.core.stand.priors import postfire_priors
from midstory.core.stand.small_area import Estimate, direct_estimate, indirect_estimate


def test_every_equation_on_a_worked_example():
    # Own plots 2, 4, 9: mean 5, variance 26/2. With 1, 8 and 12: mean 6, variance (16+4+9+25+4+36)/5.
    own = direct_estimate(np.array([2.0, 4, 9]))
    assert (own.count, own.mean) == (3, 5)
    assert own.standard_error == pytest.approx((13 / 3) ** 0.5)
    pooled = indirect_estimate(own, np.array([2.0, 4, 9, 1, 8, 12]))
    assert (pooled.count, pooled.mean) == (6, 6)
    assert pooled.standard_error == pytest.approx((18.8 / 6) ** 0.5)
    assert pooled.relative_error == pytest.approx((18.8 / 6) ** 0.5 / 6)
    assert pooled.mse_1 == pytest.approx(1 - 13 / 3)
    assert pooled.mse_2 == pytest.approx(1)
    assert pooled.squared_bias_1 == pytest.approx(1 - 13 / 3 - 18.8 / 6)
    assert pooled.squared_bias_2 == pytest.approx(1 - 18.8 / 6)
    assert pooled.interval == pytest.approx(stats.t.interval(0.95, 5, 6, pooled.standard_error))


def test_with_nothing_borrowed_the_second_mse_is_the_variance():
    values = np.array([2.0, 4, 9])
    assert indirect_estimate(direct_estimate(values), values).mse_2 == pytest.approx(13 / 3)


def test_fewer_than_two_plots_give_no_standard_error():
    assert direct_estimate(np.empty(0)) == Estimate(0, None, None)
    one = direct_estimate(np.array([7.0]))
    assert (one, one.interval) == (Estimate(1, 7, None), None)
    assert indirect_estimate(one, np.array([7.0, 9])) == Estimate(2, 8, 1)


def test_the_second_mse_averages_to_the_truth_and_the_first_falls_short():
    rng = np.random.default_rng(0)
    samples = np.hstack([rng.gamma(4, 25, (20_000, 6)), rng.gamma(4, 30, (20_000, 10))])
    estimates = [indirect_estimate(direct_estimate(sample[:6]), sample) for sample in samples]
    bias = 10 / 16 * (120 - 100)
    truth = bias**2 + (6 * 4 * 25**2 + 10 * 4 * 30**2) / 16**2
    assert np.mean([(each.mean - 100) ** 2 for each in estimates]) == pytest.approx(truth, rel=0.03)
    assert np.mean([each.mse_2 for each in estimates]) == pytest.approx(truth, rel=0.03)
    assert np.mean([each.mse_1 for each in estimates]) < 0.3 * truth
    assert np.mean([each.squared_bias_2 for each in estimates]) == pytest.approx(bias**2, rel=0.1)


def strips(*labelled):
    """Outlines 10 m deep, from (label, west, east)."""
    return Outlines(
        tuple(shapely.box(west, 0, east, 10).wkb for _, west, east in labelled),
        tuple(row[0] for row in labelled),
    )


@pytest.fixture(scope="module")
def study():
    """The 2001 fire crosses from West to East. Its first 20 m reburn in 2006, and the next 10 m in 2011."""
    plots = [
        (35, 2006, 10),  # West, lag 5
        (45, 2006, 20),  # West, lag 5
        (25, 2008, 60),  # West, lag 7; reburnt only later
        (40, 2009, 1000),  # West, lag 8
        (10, 2005, 2000),  # lag 4, on ground that has burnt again by lag 5
        (10, 2011, 30),  # lag 5 after the reburn
        (55, 2006, 100),  # East, lag 5, 5 m from West's burn
        (75, 2006, 4000),  # in no region, lag 5, 25 m from it
        (40, 2002, 8000),  # lag 1
        (95, 2006, 16000),  # never burnt
    ]
    x, year, values = np.array(plots, float).T
    inventory = Inventory(values=values, x=x, y=np.full(len(x), 5.0), year=year)
    burns = strips(("2006", 0, 20), ("2001", 0, 80), ("2011", 20, 30))
    data = PostfireData(inventory, burns, strips(("West", 0, 50), ("East", 50, 70)))
    return estimate_postfire(data, PostfireSettings(period=5, delta=2, buffer=8))


def test_domains_lags_and_borrowing(study):
    [row] = study.select("West 2000-2004", 5)
    found = {method: (each.count, each.mean) for method, each in row.estimates.items()}
    assert found == {"direct": (2, 15), "time": (3, 30), "space": (3, pytest.approx(130 / 3))}
    [reburn] = study.select("West 2005-2009", 5)
    assert reburn.estimates["direct"] == Estimate(1, 30, None)
    assert [note.split()[0] for note in study.notes] == ["1", "1", "2"]


def test_a_reburn_leaves_the_earlier_domain_from_its_year_on(study):
    areas = {row.lag: row.area for row in study.select("West 2000-2004")}
    assert (areas[4], areas[5], areas[8]) == (500, 300, 300)
    assert study.select("West 2000-2004", 4)[0].estimates["direct"].mean == 2000


def test_errors_are_averaged_over_a_regions_domains_and_lags():
    inventory = Inventory(values=[2, 4, 9, 1, 8, 12, 5], lag=[2, 2, 2, 3, 3, 3, 9], region=("a",) * 7)
    [averaged] = estimate_postfire(PostfireData(inventory)).region_errors()
    # Both lags borrow each other's plots, for a mean of 6. Their own means are 5 and 7, variances 13 and 31.
    assert averaged[:3] == ("a", "time", 2)
    assert averaged[3:] == pytest.approx((1 - 22 / 3, 1, 1 - 22 / 3 - 18.8 / 6, 1 - 18.8 / 6))


def test_a_prior_is_per_square_metre():
    per_acre = Inventory(values=[1], per_square_metres=4046.8564224)
    draws = postfire_priors(Estimate(9, 400, 80), per_acre).draw(20_000)["density"] * 4046.8564224
    assert (draws.mean(), draws.std()) == pytest.approx((400, 80), rel=0.02)
    with pytest.raises(ParameterError, match="no standard error"):
        postfire_priors(Estimate(1, 400, None), per_acre)
    with pytest.raises(ParameterError, match="not known to be a count"):
        postfire_priors(Estimate(9, 400, 80), Inventory(values=[1], per_square_metres=None))
