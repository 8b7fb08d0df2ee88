"""Whether elicited priors mean what they say, and how quickly an answer is turned into pictures."""

import itertools

import numpy as np
from harness import report, seconds

from midstory.core.elicitation.belief import expert_belief
from midstory.core.elicitation.choices import PICTURES, ROUNDS, START, Choice
from midstory.core.elicitation.judgement import Judgement
from midstory.core.elicitation.pictures import PLOT, picture_round
from midstory.core.elicitation.pooling import pooled_prior
from midstory.core.elicitation.quantities import CLUMP_PER_LENGTHSCALE, bounded, unbounded
from midstory.core.elicitation.workshop import Expert, Workshop
from midstory.core.metrics.expected_cover import density_for_cover
from midstory.core.metrics.measure import measure, mosaic_cover
from midstory.core.model.observations import Mosaic
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot
from midstory.core.model.window import Window
from midstory.dashboard.charts.beliefs import imply

LAYOUTS = 1000
CHOOSERS = 100


def stated_cover() -> None:
    workshop = Workshop((Expert("Simulated", (Judgement("cover", 0.2, 0.4, "range"),)),))
    for model, side in itertools.product(("basic", "extended"), (100, 30)):
        settings = enumerate(pooled_prior(workshop, model).draw_parameters(LAYOUTS))
        covers = np.array([mosaic_cover(generate_plot(p, Window(side, side), seed)) for seed, p in settings])
        inside = np.mean((covers >= 0.2) & (covers <= 0.4))
        target = ("90%", abs(inside - 0.9) < 0.03) if side == 100 else ()
        report(f"{side} m layouts with 20–40% cover, stated at 90%, {model}", f"{inside:.0%}", *target)


def looks(layout: Mosaic) -> np.ndarray:
    found = measure(layout)
    logged = np.log1p([found[name] for name in ("count", "perimeter", "components")])
    return np.nan_to_num([found["cover"], found["radius"], found["moran_rook_2m"], *logged])


def choices_of(truth: Parameters, slip: float, rng: np.random.Generator) -> tuple[Choice, ...]:
    """A chooser who has one plot of the site in mind, and picks the picture nearest to it in six metrics."""
    in_mind = looks(generate_plot(truth, PLOT, int(rng.integers(10**6, 10**9))))
    scale = np.std([looks(layout) for layout in picture_round().layouts], axis=0)
    choices: tuple[Choice, ...] = ()
    for _ in range(ROUNDS):
        shown = picture_round(choices)
        nearest = np.argmin([np.linalg.norm((looks(layout) - in_mind) / scale) for layout in shown.layouts])
        choices += (shown.pick(int(rng.integers(PICTURES) if rng.random() < slip else nearest)),)
    return choices


def pictures(slip: float) -> None:
    rng = np.random.default_rng(0)
    held, widths = [], []
    for _ in range(CHOOSERS):
        site = {name: rng.uniform(*unbounded(name, ends)) for name, ends in START.items()}
        cover, width, clump = (float(bounded(name, value)) for name, value in site.items())
        shape = Parameters(0.001, clump / CLUMP_PER_LENGTHSCALE, width / 2, width / 10)
        truth = Parameters(density_for_cover(shape, cover), shape.lengthscale, shape.radius, shape.radius_sd)
        draws = expert_belief(
            Expert("Simulated", choices=choices_of(truth, slip, rng), basis="pictures")
        ).draws
        ends = {name: unbounded(name, draws.interval(name)) for name in START}
        held.append([ends[name][0] < site[name] < ends[name][2] for name in START])
        widths.append([np.ptp(ends[name]) / (0.9 * np.ptp(unbounded(name, START[name]))) for name in START])
    for name, share, narrowed in zip(START, np.mean(held, axis=0), np.median(widths, axis=0), strict=True):
        figure = f"90% range holds the truth in {share:.0%}; {narrowed:.2f} of its first width"
        report(f"by picture, {slip:.0%} of picks at random: {name.replace('_', ' ')}", figure)


def feedback_time() -> None:
    fresh = itertools.count()

    def answer() -> None:
        judgement = Judgement("cover", 0.1, 0.6 + next(fresh) / 1000, points=(0.25, 0.3, 0.36))
        imply(expert_belief(Expert("Simulated", (judgement,))).draws, 6)

    report("an answer to its prior and six layouts", f"{1000 * seconds(answer, 9):.0f} ms")


if __name__ == "__main__":
    feedback_time()
    stated_cover()
    pictures(0.0)
    pictures(0.2)
