"""Skewed crowns and judged heights, from the answers to the layouts."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from midstory.core import Expert, Judgement, Parameters, Workshop, load_project, pooled_prior
from midstory.core.calibration.ensemble import ParameterSource
from midstory.core.elicitation.expert_prior import expert_prior
from midstory.core.elicitation.judgement_table import write_judgements
from midstory.core.elicitation.pictures import picture_round
from midstory.core.elicitation.pooling import pool
from midstory.core.metrics.cover_formula import cover_of
from midstory.core.metrics.measure import mosaic_cover
from midstory.core.model.placement import generate_plot
from midstory.core.model.window import Window

SKEWED = ["gamma", "lognormal"]


def expert(name="Test", **ranges):
    return Expert(name, [Judgement(quantity, *ends, "range") for quantity, ends in ranges.items()])


def test_a_saved_workshop_gives_the_priors_that_the_release_gave():
    workshop = load_project(Path(__file__).parents[1] / "fixtures" / "format_1.midstory").workshop
    released = {
        "basic": [-2.027841, 1.004139, 0.067225, -1.454274],
        "extended": [-2.159589, 1.004139, 0.061258, -1.460241, 1.309562, -1.248445],
    }
    for model, mean_logs in released.items():
        priors = pooled_prior(workshop, model)
        assert priors.joint.weights @ priors.joint.means == pytest.approx(mean_logs, abs=1e-5)
        assert (priors.radius_family, "height" in priors.marginals) == ("auto", False)


@pytest.mark.parametrize("family", SKEWED)
@pytest.mark.parametrize("setting", [Parameters(0.15, 1.5, 1, 1, 8), Parameters(0.12, 3, 0.7, 0.6, 3, 0.6)])
def test_the_formula_gives_the_cover_that_geos_finds_in_a_skewed_layout(setting, family):
    layout = generate_plot(replace(setting, radius_family=family), Window(260, 260))
    points = shapely.points(np.random.default_rng(0).uniform(20, 240, (20_000, 2)))
    crowns = shapely.STRtree(points).query(shapely.points(layout.x, layout.y), "dwithin", layout.r)
    [cover] = cover_of({name: np.array([value]) for name, value in vars(setting).items()}, family)
    assert cover == pytest.approx(len(np.unique(crowns[1])) / len(points), abs=0.03)  # three rms errors


@pytest.mark.parametrize("family", SKEWED)
def test_skewed_layouts_have_the_stated_cover_and_mean_crown_width(family):
    workshop = Workshop([expert(cover=(0.28, 0.32), crown_width=(1.15, 1.25))], radius_family=family)
    settings = enumerate(expert_prior(workshop, "Test").draw_parameters(30))
    layouts = [generate_plot(setting, Window(80, 80), seed) for seed, setting in settings]
    assert np.mean([mosaic_cover(layout) for layout in layouts]) == pytest.approx(0.3, abs=0.015)
    assert np.mean([2 * layout.r.mean() for layout in layouts]) == pytest.approx(1.2, rel=0.02)
    assert np.mean([np.median(layout.r) / layout.r.mean() for layout in layouts]) < 0.9


def test_pictures_show_the_family_of_the_workshop():
    even, skewed = (picture_round((), family).layouts[0].r for family in ("normal", "lognormal"))
    assert skewed.std() / skewed.mean() > 2 * even.std() / even.mean()


def test_layouts_have_the_stated_height_whoever_kept_silent_about_it():
    workshop = Workshop([expert(cover=(0.2, 0.4)), expert(cover=(0.2, 0.4), height=(0.6, 0.9))])
    priors = pooled_prior(workshop)
    assert priors.marginals["height"].quantile(np.array([0.05, 0.95])) == pytest.approx([0.6, 0.9], rel=0.01)
    source = ParameterSource(Parameters(height=4), "priors", priors=priors)
    heights = [generate_plot(source.draw(seed), Window(40, 40), seed).h.mean() for seed in range(20)]
    assert np.median(heights) == pytest.approx(0.735, abs=0.06)


def test_a_pool_of_heights_that_one_peak_cannot_follow_says_so():
    low, tall = replace(expert(height=(0.5, 0.7)), weight=3), expert(height=(2.5, 3.5))
    pooled = pool(Workshop([low, tall]))
    assert np.mean(pooled.draws.quantities["height"] > 1.5) == pytest.approx(0.25, abs=0.01)
    assert "Try to agree on height" in pooled.notes[0]
    assert pool(Workshop([low])).notes == ()


def test_the_table_has_each_round_and_the_height_of_one_who_picked_pictures(tmp_path):
    first = Workshop([expert(cover=(0.2, 0.4), height=(1, 2))], radius_family="gamma").next_round()
    picker = replace(first.experts[0], basis="pictures", choices=[picture_round((), "gamma").pick(0)])
    write_judgements(replace(first, experts=[picker]), tmp_path / "answers.csv")
    with (tmp_path / "answers.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert {row["radius_family"] for row in rows} == {"gamma"}
    assert [(row["round"], row["quantity"], row["method"]) for row in rows] == [
        *[("1", name, "range") for name in ("cover", "height")],
        *[("2", name, "pictures") for name in ("cover", "density", "crown_width", "clump_size")],
        ("2", "height", "range"),
    ]
