"""The emulator method: simulate where the posterior might be, learn the likelihood there, and repeat."""

from functools import partial

import numpy as np

from ..arrays import Floats, Ints
from ..progress import Progress, silent, stage
from .emulator import Emulator
from .particles import LogDensity, advance, move
from .plot_group import PlotGroup
from .problem import OnUpdate, Problem

PARTICLES = 1500
DRAWS = 4500
# Each round's part of the simulations, and the power of a single plot's likelihood that guides the next.
ROUNDS = ((0.12, 0.22, 0.66), (0.3, 0.3, 0.3))
# Where more than three parameters are emulated, the region of interest takes longer to find.
MORE_ROUNDS = ((0.1, 0.1, 0.15, 0.2, 0.45), (0.2, 0.35, 0.5, 0.65, 0.65))
# Costly plots get fewer simulations, to stay near this many microseconds for each one of a usual plot.
USUAL_COST = 500.0


def sample_by_rounds(
    problem: Problem,
    rng: np.random.Generator,
    workers: int | None = None,
    progress: Progress = silent,
    on_update: OnUpdate | None = None,
) -> tuple[Floats, int]:
    """Posterior draws in the problem's working space, and the number of simulations run."""
    learners = [learner for group in problem.groups if (learner := _Learner(problem, group)).has_work]
    points: Floats = problem.first_guess(PARTICLES, rng)
    proposal: LogDensity = problem.log_rough
    likelihood: LogDensity = partial(_log_likelihood, [], 1.0)
    plots = sum(group.size for group in problem.groups)
    rounds, powers = ROUNDS if all(len(learner.columns) <= 3 for learner in learners) else MORE_ROUNDS
    for number, part in enumerate(rounds if learners else ()):
        emulators = []
        for k, learner in enumerate(learners):
            begin = sum(rounds[:number]) + part * k / len(learners)
            label = f"Round {number + 1} of {len(rounds)}: simulating plots"
            report = stage(progress, begin, begin + part / len(learners), label)
            learner.simulate(points, proposal, part, rng, workers, report)
            emulators.append((learner, learner.emulator()))
        likelihood = partial(_log_likelihood, emulators, 1.0)
        # The next round samples a posterior widened as if from less data. Simulations crowded into the
        # posterior itself would vary too little to show how the metrics depend on the parameters.
        widened = partial(_log_likelihood, emulators, powers[number] / plots ** (0.9 if number == 0 else 0.5))
        points, proposal = advance(points, problem.log_known, proposal, widened, rng), widened
        if on_update and number < len(rounds) - 1:
            # Its own generator, so that watching the fit does not change it.
            interim = advance(points, problem.log_known, proposal, likelihood, np.random.default_rng(number))
            on_update(problem.space.free_values(interim))
    points = advance(np.tile(points, (DRAWS // PARTICLES, 1)), problem.log_known, proposal, likelihood, rng)
    points = move(points, lambda at: problem.log_known(at) + likelihood(at), 8, rng)
    return points, sum(learner.simulations for learner in learners)


def _log_likelihood(emulators: "list[tuple[_Learner, Emulator]]", power: float, points: Floats) -> Floats:
    parts = [emulator.log_likelihood(learner.inputs(points), power) for learner, emulator in emulators]
    return sum(parts, np.zeros(len(points)))


class _Learner:
    """The simulations of one kind of plot, gathered over the rounds."""

    def __init__(self, problem: Problem, group: PlotGroup) -> None:
        self.space, self.group = problem.space, group
        self.columns = [k for k, name in enumerate(problem.space.names) if name in group.emulated]
        self.has_work = bool(self.columns) and group.shares.sum() > 0
        self.observed = group.features(group.observed_rows(), np.arange(group.size))
        # More plots give a narrower posterior, beside which the emulator's own error must stay small.
        wanted = (4500 + 3500 * len(self.columns)) * group.size**0.15
        self.budget = max(wanted * min(1.0, USUAL_COST / group.cost), 500 * len(self.columns) + 1000)
        self.simulations = 0
        self.points = np.empty((0, len(problem.space.names)))
        self.features = np.empty((0, self.observed.shape[1]))
        self.plots: Ints = np.empty(0, np.int64)

    def simulate(
        self,
        cloud: Floats,
        proposal: LogDensity,
        part: float,
        rng: np.random.Generator,
        workers: int | None,
        progress: Progress,
    ) -> None:
        count = max(int(part * self.budget), 20 * self.group.size)
        points = cloud[rng.permutation(count) % len(cloud)]
        cumulative = np.cumsum(self.group.shares)
        plots = np.searchsorted(cumulative, (np.arange(count) + 0.5) / count * cumulative[-1])
        rows = self.group.simulate(
            self.space.values(points), plots, rng, for_emulator=True, workers=workers, progress=progress
        )
        # Earlier simulations stay in use where they fall within the present cloud.
        kept = proposal(self.points) >= np.quantile(proposal(cloud), 0.01)
        self.points = np.concatenate([self.points[kept], points])
        self.features = np.concatenate([self.features[kept], self.group.features(rows, plots)])
        self.plots = np.concatenate([self.plots[kept], plots])
        self.simulations += count

    def inputs(self, points: Floats) -> Floats:
        better = self.group.emulator_inputs(self.space.values(points))
        return np.column_stack([better.get(self.space.names[k], points[:, k]) for k in self.columns])

    def emulator(self) -> Emulator:
        points = self.inputs(self.points)
        two_sided = [k for k, column in enumerate(self.columns) if self.space.names[column] == "lengthscale"]
        return Emulator(
            points, self.features, self.plots, self.observed, self.group.shares, two_sided, self.group.anchors
        )
