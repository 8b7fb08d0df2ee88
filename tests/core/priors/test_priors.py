import numpy as np
import pytest
from scipy import stats

from midstory.core.errors import ParameterError
from midstory.core.priors.distribution import SHAPES, Distribution, rescaled
from midstory.core.priors.joint import JointPrior
from midstory.core.priors.priors import Priors, paper_priors

CASES = [
    (Distribution("uniform", lower=1, upper=3), stats.uniform(1, 2)),
    (Distribution("loguniform", lower=0.5, upper=10), stats.loguniform(0.5, 10)),
    (Distribution("normal", 1.5, 0.5, 0, 2), stats.norm(1.5, 0.5)),
    (Distribution("lognormal", 0.8, 0.9, 0.1, 3), stats.lognorm(0.9, scale=0.8)),
    (Distribution("gamma", 3, 2, 0, 4), stats.gamma(3, scale=0.5)),
    (Distribution("gamma_square", 2, 4, 0, 1), stats.nakagami(2, scale=0.5**0.5)),
    (Distribution("beta", 2, 5, 1, 3), stats.beta(2, 5, 1, 2)),
]
MEANS = np.log([[0.1, 1.0], [0.4, 0.5]])
COVARIANCES = np.array([[[0.09, -0.03], [-0.03, 0.04]], [[0.04, 0.0], [0.0, 0.01]]])
JOINT = JointPrior(("density", "radius"), [3, 1], MEANS, COVARIANCES)


@pytest.mark.parametrize(("ours", "scipy"), CASES, ids=lambda case: getattr(case, "family", ""))
def test_distributions_match_scipy(ours, scipy):
    below, mass = scipy.cdf(ours.lower), scipy.cdf(ours.upper) - scipy.cdf(ours.lower)
    shares = np.array([0.02, 0.3, 0.9])
    points = scipy.ppf(below + shares * mass)
    np.testing.assert_allclose(ours.quantile(shares), points)
    np.testing.assert_allclose(ours.cdf(points), shares)
    np.testing.assert_allclose(ours.log_density(points), scipy.logpdf(points) - np.log(mass))
    assert ours.log_density(np.array([ours.upper + 1]))[0] == -np.inf


@pytest.mark.parametrize("family", SHAPES)
def test_a_prior_changes_family_and_keeps_its_middle(family):
    old = Distribution("normal", 2, 0.3, 0, 10)
    new = Distribution.like(family, old.quantile(np.linspace(0.001, 0.999, 999)), old)
    assert (new.family, float(new.quantile(0.5))) == (family, pytest.approx(2, abs=0.1))


def test_a_joint_prior_has_scipys_density_and_draws():
    values = JOINT.draw(20_000, np.random.default_rng(0))
    logs = np.log([values["density"], values["radius"]]).T
    parts = [stats.multivariate_normal(m, c).pdf(logs) for m, c in zip(MEANS, COVARIANCES, strict=True)]
    np.testing.assert_allclose(
        JOINT.log_density(values), np.log(np.dot([0.75, 0.25], parts)) - logs.sum(axis=1)
    )
    np.testing.assert_allclose(logs.mean(axis=0), np.dot([0.75, 0.25], MEANS), atol=0.02)


def test_fixing_one_parameter_conditions_the_rest_of_a_joint_prior():
    given = Priors(joint=JOINT).replacing("radius", Distribution.fixed(0.7))
    density = np.linspace(0.05, 0.6, 9)
    whole = JOINT.log_density({"density": density, "radius": np.full(9, 0.7)})
    assert np.ptp(given.joint.log_density({"density": density}) - whole) < 1e-9
    assert given.fixed == {"radius": 0.7}


def test_the_papers_priors():
    draws = paper_priors().replacing("density", Distribution.fixed(0.001)).draw(4000)
    assert stats.kstest(draws["radius"], stats.truncnorm(-3, 3, 1.5, 0.5).cdf).pvalue > 0.01
    assert stats.kstest(draws["lengthscale"], stats.uniform(0, 10).cdf).pvalue > 0.01
    assert stats.kstest(draws["radius_sd"] ** 2, stats.truncexpon(0.009, scale=1000).cdf).pvalue > 0.01


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Distribution("uniform", lower=2, upper=1), "lower limit below"),
        (lambda: Distribution("normal", 1, 0, 0, 2), "sd is 0"),
        (lambda: Distribution("normal", 100, 1, 0, 2), "no probability"),
        (lambda: Priors({"colour": Distribution.fixed(1)}), "not a parameter"),
        (lambda: Priors({"radius": Distribution.fixed(-1)}), "radius"),
        (
            lambda: Priors({k: Distribution.fixed(1) for k in ("density", "radius", "spacing")}).draw(1),
            "can hold",
        ),
    ],
)
def test_impossible_priors_are_refused(make, cause):
    with pytest.raises(ParameterError, match=cause):
        make()


@pytest.mark.parametrize("family", sorted(SHAPES))
def test_a_rescaled_prior_has_rescaled_quantiles(family):
    prior, chances = Distribution(family, 2, 1.5, 0.5, 4), np.linspace(0.05, 0.95, 7)
    np.testing.assert_allclose(rescaled(prior, 3.28).quantile(chances), 3.28 * prior.quantile(chances))
