import numpy as np
import pytest

from midstory.core.elicitation.belief import expert_belief
from midstory.core.elicitation.choices import PICTURES, ROUNDS
from midstory.core.elicitation.pictures import PLOT, picture_round
from midstory.core.elicitation.pooling import pooled_prior
from midstory.core.elicitation.workshop import Expert, Workshop
from midstory.core.errors import ParameterError
from midstory.core.metrics.expected_cover import expected_cover
from midstory.core.metrics.measure import measure
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot

METRICS = ("cover", "radius", "perimeter", "components", "moran_rook_2m", "grid_empty")


def looks(layout):
    found = measure(layout)
    return np.nan_to_num([found[name] for name in METRICS])


def choose(pick):
    choices = ()
    for _ in range(ROUNDS):
        shown = picture_round(choices)
        choices += (shown.pick(pick(shown.layouts)),)
    return Expert("Test", choices=choices, basis="pictures")


def chooser_of(truth):
    """Picks by distance in the plots' own metrics, and knows nothing of how choices are read."""
    in_mind = np.mean([looks(generate_plot(truth, PLOT, 900 + seed)) for seed in range(5)], axis=0)
    scale = np.std([looks(layout) for layout in picture_round().layouts], axis=0)
    return lambda layouts: int(np.argmin([np.linalg.norm((looks(one) - in_mind) / scale) for one in layouts]))


def log_width(values):
    return np.ptp(np.log(np.quantile(values, [0.05, 0.95])))


@pytest.mark.parametrize(
    "truth", [Parameters(0.25, 3, 1, 0.2), Parameters(0.15, 1.5, 0.55, 0.1), Parameters(0.03, 5, 1.7, 0.4)]
)
def test_a_simulated_chooser_ends_with_a_narrow_prior_that_holds_the_truth(truth):
    expert = choose(chooser_of(truth))
    end, start = expert_belief(expert).draws, expert_belief(Expert("Test", basis="pictures")).draws
    prior = pooled_prior(Workshop([expert])).draw(4000)
    for name in ("density", "radius", "lengthscale"):
        assert 0.025 < np.mean(prior[name] < getattr(truth, name)) < 0.975, name
    assert 0.025 < np.mean(end.quantities["cover"] < expected_cover(truth)) < 0.975
    assert log_width(end.quantities["cover"]) < log_width(start.quantities["cover"]) / 2.5
    for name in ("density", "radius"):
        assert log_width(prior[name]) < log_width(start.parameters[name]) / 2.5, name


def test_careless_picks_leave_a_wider_prior_than_careful_ones():
    rng = np.random.default_rng(0)
    careless = [choose(lambda _: int(rng.integers(PICTURES))) for _ in range(3)]

    def volume(expert):
        draws = expert_belief(expert).draws.quantities
        return log_width(draws["cover"]) * log_width(draws["crown_width"])

    assert np.mean([volume(expert) for expert in careless]) > 2 * volume(choose(chooser_of(Parameters())))


def test_a_site_beyond_the_pictures_is_said_to_be():
    expert = choose(lambda layouts: int(np.argmax([measure(layout)["cover"] for layout in layouts])))
    assert any("Cover is near the high end" in note for note in expert_belief(expert).notes)


def test_only_a_picture_that_was_shown_can_be_picked():
    with pytest.raises(ParameterError, match="not among those shown"):
        picture_round().pick(PICTURES)
