import numpy as np
import pytest
import shapely

from midstory.core.elicitation.belief import expert_belief
from midstory.core.elicitation.gallery import spanning_layouts, typical_parameters
from midstory.core.elicitation.judgement import IncoherentError, Judgement
from midstory.core.elicitation.pooling import pooled_prior
from midstory.core.elicitation.workshop import Expert, Workshop
from midstory.core.metrics.cover_formula import cover_of
from midstory.core.metrics.expected_cover import expected_cover
from midstory.core.metrics.measure import mosaic_cover
from midstory.core.model.field import field_at
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot
from midstory.core.model.window import Window


def expert(**ranges):
    return Expert("Test", [Judgement(name, *ends, "range") for name, ends in ranges.items()])


def site_covers(priors, count):
    """The cover of a layout from each draw, on a site 50 crowns across."""
    settings = enumerate(priors.draw_parameters(count, seed=1))
    return np.array([mosaic_cover(generate_plot(p, Window(*[100 * p.radius] * 2), k)) for k, p in settings])


@pytest.mark.parametrize("model", ["basic", "extended"])
@pytest.mark.parametrize(
    ("judgement", "chance"),
    [
        (Judgement("cover", 0.2, 0.4, "range"), 0.9),
        (Judgement("cover", 0.05, 0.7, points=(0.2, 0.3, 0.4)), 0.5),
    ],
)
def test_layouts_have_the_elicited_cover_at_the_stated_probability(judgement, chance, model):
    covers = site_covers(pooled_prior(Workshop([Expert("Test", [judgement])]), model), 300)
    tail = (1 - chance) / 2
    allowed = 3 * np.sqrt(tail * (1 - tail) / len(covers))
    assert [np.mean(covers < 0.2), np.mean(covers > 0.4)] == pytest.approx([tail, tail], abs=allowed)


def test_high_cover_is_reached_where_the_boolean_formula_falls_short():
    priors = pooled_prior(Workshop([expert(cover=(0.6, 0.7), crown_width=(1.5, 2.5))]), "basic")
    assert np.median(site_covers(priors, 30)) == pytest.approx(0.65, abs=0.02)
    boolean = [1 - np.exp(-p.density * p.mean_crown_area) for p in priors.draw_parameters(100)]
    assert np.median(boolean) > 0.78


@pytest.mark.parametrize(
    "setting",
    [
        Parameters(),
        Parameters(0.05, 1, 0.8, 0.3, 0),
        Parameters(0.17, 2.2, 0.85, 0.3, 3, 0.4),
        Parameters(0.1, 5, 0.9, 0.2, 8, 0.9),
        Parameters(0.6, 6, 1, 0.2, 6, 0.2),
    ],
)
def test_the_cover_formula_agrees_with_simulation(setting):
    [cover] = cover_of({name: np.array([value]) for name, value in vars(setting).items()})
    assert cover == pytest.approx(expected_cover(setting), abs=0.015)


def test_a_typical_layout_has_the_stated_cover_by_geos():
    setting = typical_parameters(expert_belief(expert(cover=(0.2, 0.4), crown_width=(1.5, 2.5))).draws)
    layout = generate_plot(setting, Window(100, 100))
    union = shapely.union_all(shapely.buffer(shapely.points(layout.x, layout.y), layout.r))
    assert union.intersection(shapely.box(0, 0, 100, 100)).area / 1e4 == pytest.approx(0.29, abs=0.03)


def test_cover_ties_density_to_radius():
    draws = pooled_prior(Workshop([expert(cover=(0.25, 0.35), crown_width=(1, 3))])).draw(2000)
    slope = np.polyfit(np.log(draws["radius"]), np.log(draws["density"]), 1)[0]
    assert slope == pytest.approx(-2, abs=0.2)


@pytest.mark.parametrize("density", [(0.045, 0.24), (0.06, 0.17)])
def test_four_answers_that_agree_are_all_kept(density):
    stated = {"cover": (0.2, 0.4), "density": density, "crown_width": (1.4, 2.8), "clump_size": (5, 15)}
    belief = expert_belief(expert(**stated))
    assert belief.notes == ()
    for name, ends in stated.items():
        assert belief.draws.interval(name)[[0, 2]] == pytest.approx(ends, rel=0.1)


def test_clump_size_is_the_mean_walk_through_a_clump():
    lengthscale = np.median(expert_belief(expert(clump_size=(9.9, 10.1))).draws.parameters["lengthscale"])
    walk = np.arange(0, 20_000, 0.25)
    in_clump = field_at(0, lengthscale, walk, 0 * walk) > 0
    assert 0.25 * in_clump.sum() / (np.diff(in_clump).sum() / 2) == pytest.approx(10, rel=0.08)


def test_answers_that_strain_each_other_say_which_gave_way():
    belief = expert_belief(expert(cover=(0.2, 0.4), density=(0.1, 0.6), crown_width=(1.4, 2.8)))
    [note] = belief.notes
    assert "density in the prior lower than was judged" in note
    assert belief.draws.interval("cover")[[0, 2]] == pytest.approx([0.2, 0.4], abs=0.005)


@pytest.mark.parametrize(
    ("stated", "explanation"),
    [
        (
            {"cover": (0.2, 0.4), "density": (0.5, 0.9), "crown_width": (1.4, 2.8)},
            "20% to 40%.*fewer or narrower",
        ),
        ({"cover": (0.2, 0.4), "density": (0.01, 0.02), "crown_width": (1, 2)}, "more or wider"),
        ({"cover": (0.9, 0.99), "crown_width": (0.05, 0.1)}, "imply a density outside"),
        ({"density": (3, 9), "crown_width": (2, 4)}, "times over"),
    ],
)
def test_answers_that_contradict_each_other_give_no_prior(stated, explanation):
    with pytest.raises(IncoherentError, match=explanation):
        expert_belief(expert(**stated))


def test_a_cover_that_only_weak_clumping_reaches():
    dense = expert(cover=(0.75, 0.95))
    assert expert_belief(dense).draws.interval("cover")[[0, 2]] == pytest.approx([0.75, 0.95], abs=0.01)
    assert "less than was judged" in expert_belief(dense, "basic").notes[0]


@pytest.mark.parametrize(
    "stated",
    [
        {"cover": (0.001, 0.98)},
        {"cover": (0.9, 0.99), "crown_width": (0.3, 0.6)},
        {"cover": (0.1, 0.2), "crown_width": (30, 40), "clump_size": (900, 1000)},
        {"density": (0.0001, 50), "clump_size": (0.2, 0.3)},
        {"density": (40, 50)},
    ],
)
def test_answers_at_the_limits_still_give_layouts_and_a_prior(stated):
    layouts = spanning_layouts(expert_belief(expert(**stated)).draws, 3)
    assert len({layout.window for layout in layouts}) == 1
    assert all(layout.count < 6000 for layout in layouts)
    assert len(pooled_prior(Workshop([expert(**stated)])).draw_parameters(5)) == 5
