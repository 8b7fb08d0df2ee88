import csv
from dataclasses import replace

import numpy as np
import pytest
from sklearn.mixture import GaussianMixture

from midstory.core.calibration.calibrate import calibrate
from midstory.core.calibration.conflict import cover_conflict
from midstory.core.calibration.fit import MetricCheck
from midstory.core.calibration.samplers.mcmc import McmcSettings
from midstory.core.elicitation.judgement import Judgement
from midstory.core.elicitation.judgement_table import write_judgements
from midstory.core.elicitation.mixture import fit_mixture
from midstory.core.elicitation.pictures import picture_round
from midstory.core.elicitation.pooling import pool, pooled_prior
from midstory.core.elicitation.workshop import Expert, Workshop
from midstory.core.errors import ParameterError
from midstory.core.metrics.cover_formula import cover_of
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot
from midstory.core.model.window import Window
from midstory.core.project import Project, load_project, save_project
from midstory.demo_data.example_workshop import example_workshop

SPARSE = Expert("Sparse", [Judgement("cover", 0.08, 0.14, "range")], weight=3)
DENSE = Expert("Dense", [Judgement("cover", 0.45, 0.55, "range")])
MUDDLED = Expert("Muddled", [Judgement("cover", 0.5, 0.2)])


def test_a_linear_pool_keeps_disagreement_in_proportion_to_the_weights():
    workshop = Workshop([SPARSE, DENSE])
    for covers in (pool(workshop).draws.quantities["cover"], cover_of(pooled_prior(workshop).draw(4000))):
        shares = np.histogram(covers, [0, 0.2, 0.38, 1])[0] / len(covers)
        assert shares == pytest.approx([0.75, 0, 0.25], abs=0.02)


def test_a_consensus_stands_for_the_group():
    agreed = Expert("Consensus", [Judgement("cover", 0.25, 0.35, "range")])
    workshop = Workshop([SPARSE, MUDDLED], agreed, "consensus")
    assert pool(workshop).draws.interval("cover")[[0, 2]] == pytest.approx([0.25, 0.35], abs=0.003)


def test_those_left_out_of_the_pool_are_named_unless_their_weight_is_zero():
    pooled = pool(Workshop([DENSE, Expert("Silent"), replace(MUDDLED, weight=0), replace(SPARSE, weight=0)]))
    assert pooled.notes == ("Left out, with no answer yet: Silent.",)
    assert pooled.draws.quantities["cover"].min() > 0.35


@pytest.mark.parametrize(
    ("workshop", "reason"),
    [
        (Workshop(), "Nothing to pool"),
        (Workshop([replace(DENSE, weight=0)]), "Nothing to pool"),
        (Workshop([DENSE], pooling="consensus"), "No consensus"),
        (Workshop([DENSE, MUDDLED]), "answers of Muddled need revising"),
        (Workshop([DENSE, MUDDLED], hide_names=True), "answers of Expert 2 need revising"),
    ],
)
def test_a_pool_that_cannot_be_made_says_why(workshop, reason):
    with pytest.raises(ParameterError, match=reason):
        pooled_prior(workshop)


@pytest.mark.parametrize(
    "change",
    [{"name": " "}, {"weight": -1}, {"weight": float("nan")}, {"judgements": DENSE.judgements * 2}],
)
def test_an_impossible_expert_is_refused(change):
    with pytest.raises(ParameterError):
        replace(DENSE, **change)


def test_the_mixture_is_the_one_that_scikit_learn_finds():
    rng = np.random.default_rng(0)
    points = np.vstack([rng.normal(size=(900, 2)) @ [[1, 0.5], [0, 0.3]], rng.normal(4, 0.5, (300, 2))])
    weights, means, covariances = fit_mixture(points, 2)
    theirs = GaussianMixture(2, random_state=0, tol=1e-6).fit(points)
    ours, order = weights.argsort(), theirs.weights_.argsort()
    assert weights[ours] == pytest.approx(theirs.weights_[order], abs=1e-3)
    assert means[ours] == pytest.approx(theirs.means_[order], abs=1e-2)
    assert covariances[ours] == pytest.approx(theirs.covariances_[order], abs=1e-2)


@pytest.mark.parametrize(("observed", "warned"), [(0.11, False), (0.5, False), (0.3, True), (0.75, True)])
def test_a_cover_that_no_expert_expected_is_a_conflict(observed, warned):
    check = MetricCheck(observed, observed, observed - 0.03, observed + 0.03)
    assert ("conflict on cover" in cover_conflict(pooled_prior(Workshop([SPARSE, DENSE])), check)) == warned


@pytest.mark.parametrize("method", ["emulator", "mcmc"])
def test_the_pooled_prior_drives_both_methods(method):
    # One small plot says little about clumps, so the posterior should stay where the experts put it.
    plot = generate_plot(Parameters(0.15, 3, 0.9, 0.2), Window(15, 15))
    sure = [Expert("Test", [Judgement("clump_size", low, 1.1 * low, "range")]) for low in (9, 9.5)]
    priors = pooled_prior(Workshop(sure), "basic")
    fit = calibrate([plot], model="basic", method=method, priors=priors, mcmc=McmcSettings(steps=200))
    assert 2.7 < fit.summary()["lengthscale"].lower < fit.summary()["lengthscale"].upper < 3.5
    assert not any("conflict" in warning for warning in fit.verdict.warnings)


def test_the_verdict_warns_when_the_plots_contradict_the_experts():
    plot = generate_plot(Parameters(), Window(30, 30))
    fit = calibrate([plot], model="basic", priors=pooled_prior(Workshop([SPARSE]), "basic"))
    assert any("conflict on cover" in warning for warning in fit.verdict.warnings)


def test_a_saved_workshop_gives_the_same_prior(tmp_path):
    by_picture = Expert("Picker", choices=[picture_round().pick(2)], basis="pictures")
    workshop = Workshop(
        [*example_workshop().experts, by_picture, replace(MUDDLED, weight=0)], hide_names=True
    )
    save_project(Project(workshop=workshop, priors=pooled_prior(workshop)), tmp_path / "w.midstory")
    opened = load_project(tmp_path / "w.midstory")
    assert opened.workshop == workshop
    assert np.array_equal(opened.priors.joint.means, pooled_prior(workshop).joint.means)


def rows_of(workshop, path):
    write_judgements(workshop, path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_table_holds_answers_as_given_and_names_as_text(tmp_path):
    experts = [replace(SPARSE, name="=1+1", reasons="@SUM(A1)"), replace(MUDDLED, name="<b>x</b>")]
    formula, muddled = rows_of(Workshop(experts), tmp_path / "j.csv")
    assert (formula["expert"], formula["reasons"], muddled["expert"]) == ("'=1+1", "'@SUM(A1)", "<b>x</b>")
    assert [float(formula[column]) for column in ("fit_5", "fit_95")] == pytest.approx([0.08, 0.14], abs=1e-3)
    assert (muddled["lowest"], muddled["highest"], muddled["fit_5"]) == ("0.5", "0.2", "")
    assert "not below" in muddled["fit"]


def test_hidden_names_stay_out_of_the_table(tmp_path):
    rows = rows_of(replace(example_workshop(), hide_names=True), tmp_path / "j.csv")
    assert {row["expert"] for row in rows} == {"Expert 1", "Expert 2", "Expert 3"}
