"""The emulator method: simulate where the posterior might be, learn the likelihood there, and repeat.

Each round draws from prior × exact likelihood × Lᵗ, where L is the last round's emulated likelihood and the
power t < 1 keeps the next simulations wider than the posterior.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...progress import Progress, silent, stage
from ..problem import OnUpdate, Problem
from .emulator import Emulator
from .learner import Learner
from .particles import LogDensity, advance, move

PARTICLES = 1500
DRAWS = 4500
# No simulation goes further down the widened log-likelihood. A few far out would bend the whole polynomial.
DEEPEST = 5.0
# From this many plots a posterior in three emulated parameters is so narrow that two runs differ visibly, so
# two are pooled. With more parameters that would take too long.
PLOTS_TO_REPEAT = 16

# Rounds are planned for this many emulated parameters. With more, the region of interest takes longer to
# find.
FEW_PARAMETERS = 3
# Metropolis steps at the end, which part the copies that resampling made.
LAST_MOVES = 8


class Round(NamedTuple):
    """A round spends `part` of the simulations, and `drops` earlier ones outside its own region.

    The next round samples a posterior widened as if it came from `scale` × plots ** `growth` plots.
    """

    part: float
    scale: float
    growth: float
    drops: bool = True


# Wide rounds show how the features depend on the parameters. The last, narrow one pins down their means.
# The figures were set on simulated data, for the scatter between seeds in benchmarks/calibration.py.
ROUNDS = (Round(0.1, 0.3, 0.1), Round(0.15, 0.3, 0.2), Round(0.35, 0.35, 1), Round(0.4, 0.35, 1, drops=False))
MORE_ROUNDS = (
    Round(0.08, 0.2, 0.1),
    Round(0.08, 0.35, 0.5),
    Round(0.12, 0.5, 0.5),
    Round(0.3, 0.6, 0.85),
    Round(0.42, 0.6, 0.85, drops=False),
)


def sample_by_rounds(
    problem: Problem,
    rng: np.random.Generator,
    workers: int | None = None,
    progress: Progress = silent,
    on_update: OnUpdate | None = None,
) -> tuple[Floats, int]:
    """Posterior draws in the problem's working space, and the number of simulations run."""
    learners = _learners(problem)
    if not any(
        each.group.size >= PLOTS_TO_REPEAT and len(each.columns) == FEW_PARAMETERS for each in learners
    ):
        return _run_rounds(problem, learners, rng, workers, progress, on_update)
    first, count = _run_rounds(problem, learners, rng, workers, stage(progress, 0, 0.5), on_update)
    again = stage(progress, 0.5, 1, "Repeating the rounds, to count in their own error")
    second, more = _run_rounds(problem, _learners(problem), rng.spawn(1)[0], workers, again, None)
    return np.concatenate([first, second]), count + more


def _learners(problem: Problem) -> list[Learner]:
    return [learner for group in problem.groups if (learner := Learner(problem.space, group)).has_work]


def _run_rounds(
    problem: Problem,
    learners: list[Learner],
    rng: np.random.Generator,
    workers: int | None,
    progress: Progress,
    on_update: OnUpdate | None,
) -> tuple[Floats, int]:
    rounds = ROUNDS if all(len(learner.columns) <= FEW_PARAMETERS for learner in learners) else MORE_ROUNDS
    plots = sum(group.size for group in problem.groups)
    points: Floats = problem.first_guess(PARTICLES, rng)
    proposal: LogDensity = problem.log_rough
    likelihood: LogDensity = partial(_log_likelihood, [], 1.0)
    done = 0.0
    for number, (part, scale, growth, drops) in enumerate(rounds if learners else (), 1):
        heights = proposal(points)
        peak, outliers = np.quantile(heights, 0.9), np.quantile(heights, 0.002)
        floor = max(peak - DEEPEST, outliers)
        for learner in learners:
            if drops:
                learner.keep_within(proposal, floor)
            label = f"Round {number} of {len(rounds)}: simulating plots"
            learner.simulate(
                points[heights >= floor],
                part,
                rng,
                workers,
                stage(progress, done, done + part / len(learners), label),
            )
            done += part / len(learners)
        emulators = [
            (learner, learner.emulator(proposal, floor - DEEPEST, number == len(rounds)))
            for learner in learners
        ]
        likelihood = partial(_log_likelihood, emulators, 1.0)
        widened = partial(_log_likelihood, emulators, scale * plots ** (growth - 1))
        points, proposal = advance(points, problem.log_known, proposal, widened, rng), widened
        if on_update and number < len(rounds):
            # Its own generator, so that watching the fit does not change it.
            interim = advance(points, problem.log_known, proposal, likelihood, np.random.default_rng(number))
            on_update(problem.space.free_values(interim))
    points = advance(np.tile(points, (DRAWS // PARTICLES, 1)), problem.log_known, proposal, likelihood, rng)
    points = move(points, lambda at: problem.log_known(at) + likelihood(at), LAST_MOVES, rng)
    return points, sum(learner.simulations for learner in learners)


def _log_likelihood(emulators: list[tuple[Learner, Emulator]], power: float, points: Floats) -> Floats:
    parts = [emulator.log_likelihood(learner.inputs(points), power) for learner, emulator in emulators]
    return sum(parts, np.zeros(len(points)))
