"""The paper's method: adaptive Metropolis on a normal likelihood of the metrics, simulated at every step.

    ln L(θ) = −½ Σᵢ (yᵢ − ȳ(θ))ᵀ Σ⁻¹ (yᵢ − ȳ(θ))

where yᵢ are the metrics of observed plot i, and ȳ(θ) their mean over J plots simulated at θ.
"""

import numpy as np

from ...arrays import Floats, Ints
from ...errors import ParameterError
from ...priors.priors import feasible
from ...progress import Progress, silent, stage
from ..observed.disks import DiskPlots
from ..observed.group import PlotGroup
from ..problem import OnUpdate, Problem
from ..settings import McmcSettings
from ..working_scale import Values

CHAINS = 4
# During warm-up the proposal's covariance is refreshed this often, from this step on, keeping a tenth of the
# old.
ADAPT_EVERY, ADAPT_FROM = 25, 50
# The best scale of a random walk on a Gaussian, before it is divided by √dimensions (Roberts, Gelman and
# Gilks).
WALK_SCALE = 2.38
# The paper finds the observed covariance enough from this many plots.
ENOUGH_PLOTS = 25
# Metrics that grow with the plot, and so are compared for each unit of its area or length.
EXTENSIVE = ("perimeter", "components", "holes", "grid_full", "grid_empty", "intercepts", "short_intercepts")


def sample_by_mcmc(
    problem: Problem,
    settings: McmcSettings,
    rng: np.random.Generator,
    workers: int | None = None,
    progress: Progress = silent,
    on_update: OnUpdate | None = None,
) -> tuple[Floats, int]:
    """Draws of shape (chains, steps kept, parameters) in the working space, and the simulations run."""
    space, cloud = problem.space, problem.first_guess(1000, rng)
    waiting = stage(progress, 0, 0, "Estimating the covariance")
    likelihoods = [_Likelihood(problem, g, settings, cloud, rng, workers, waiting) for g in problem.groups]
    length, dimensions = settings.steps // CHAINS, cloud.shape[1]
    chain = np.empty((CHAINS, length, dimensions))
    current, spread = cloud[:CHAINS].copy(), np.atleast_2d(np.cov(cloud.T))
    for step in range(length):
        if ADAPT_FROM <= step < length // 2 and step % ADAPT_EVERY == 0:
            recent = chain[:, step // 2 : step].reshape(-1, dimensions)
            spread = 0.9 * np.atleast_2d(np.cov(recent.T)) + 0.1 * spread
        # Half the textbook variance: with a noisy likelihood, long steps are taken by chance and mislead.
        root = np.linalg.cholesky(spread * WALK_SCALE**2 / dimensions / 2 + 1e-12 * np.eye(dimensions))
        proposed = current + rng.normal(size=current.shape) @ root.T
        both = np.concatenate([current, proposed])
        log_posterior = problem.log_prior(both)
        contested = np.tile(np.isfinite(log_posterior[CHAINS:]), 2)
        if contested.any():
            # The current state's likelihood is drawn again too, so that one lucky draw cannot hold a chain.
            values = space.values(both[contested])
            log_posterior[contested] += sum(likelihood.draw(values, waiting) for likelihood in likelihoods)
        accepted = log_posterior[CHAINS:] + rng.exponential(size=CHAINS) > log_posterior[:CHAINS]
        chain[:, step] = current = np.where(accepted[:, None], proposed, current)
        done = (step + 1) / length
        waiting = stage(progress, done, done, f"Step {(step + 1) * CHAINS:,} of {length * CHAINS:,}")
        if on_update and step % 100 == 99:
            on_update(space.free_values(chain[:, step // 2 : step].reshape(-1, dimensions)))
    return chain[:, length // 2 :], sum(likelihood.simulations for likelihood in likelihoods)


class _Likelihood:
    """Each observed plot's metrics against the average of J simulated plots', for one kind of plot."""

    def __init__(
        self,
        problem: Problem,
        group: PlotGroup,
        settings: McmcSettings,
        cloud: Floats,
        rng: np.random.Generator,
        workers: int | None,
        progress: Progress,
    ) -> None:
        self.group, self.rng, self.workers, self.realisations = group, rng, workers, settings.realisations
        self.columns = [group.metric_names.index(name) for name in group.paper_metrics]
        self.simulations = 0
        self.observed = sample = self._per_area(group.observed, np.arange(group.size))
        if settings.covariance == "observed" and group.size < len(self.columns) + 2:
            raise ParameterError(
                f"The observed covariance of {len(self.columns)} metrics needs {len(self.columns) + 2} plots "
                f"or more, not {group.size}. Choose the augmented covariance."
            )
        if settings.covariance == "augmented" or (
            settings.covariance == "auto" and group.size < ENOUGH_PLOTS
        ):
            values = _augmenting_values(problem, settings, cloud, rng)
            sample = np.concatenate([sample, self._simulate(values, settings.augment_realisations, progress)])
        self.fill = np.nansum(sample, axis=0) / np.maximum(np.isfinite(sample).sum(axis=0), 1)
        sample, self.observed = self._filled(sample), self._filled(self.observed)
        scale = np.where(sample.std(axis=0) > 1e-12, sample.std(axis=0), np.inf)
        correlation = np.cov((sample / scale).T) + 1e-6 * np.eye(len(scale))
        self.whiten = np.linalg.inv(np.linalg.cholesky(correlation)) / scale

    def draw(self, values: Values, progress: Progress) -> Floats:
        simulated = self._filled(self._simulate(values, self.realisations, progress))
        means = simulated.reshape(-1, self.realisations, len(self.columns)).mean(axis=1)
        return -(((self.observed - means[:, None]) @ self.whiten.T) ** 2).sum(axis=(1, 2)) / 2

    def _simulate(self, values: Values, each: int, progress: Progress) -> Floats:
        repeated = {name: np.repeat(column, each) for name, column in values.items()}
        turns = np.arange(len(repeated["density"])) % each + self.rng.integers(self.group.size)
        plots = np.zeros_like(turns) if self.group.alike else turns % self.group.size
        self.simulations += len(plots)
        rows = self.group.simulate(repeated, plots, self.rng, workers=self.workers, progress=progress)
        return self._per_area(rows, plots)

    def _per_area(self, rows: Floats, plots: Ints) -> Floats:
        extensive = np.isin(self.group.paper_metrics, EXTENSIVE)
        return rows[:, self.columns] / np.where(extensive, self.group.extents[plots, None], 1.0)

    def _filled(self, metrics: Floats) -> Floats:
        """A metric that is not defined, as on an empty plot, takes its mean and so has no say."""
        return np.where(np.isfinite(metrics), metrics, self.fill)


def _augmenting_values(
    problem: Problem, settings: McmcSettings, cloud: Floats, rng: np.random.Generator
) -> Values:
    """λ, μ and σ within about 10% of their empirical values, and ρ from a weak prior."""
    count, space = settings.augment_settings, problem.space
    guessed = space.values(cloud[:count])
    weak = rng.uniform(0, 10, count) if settings.augment_lengthscale == "uniform" else rng.gamma(3, 1, count)
    drawn = {"lengthscale": weak * problem.window.area**0.5 / 30}
    for group in problem.groups:
        if isinstance(group, DiskPlots) and len(group.radii) > 1:
            empirical = len(group.radii) / group.extents.sum(), group.mean_radius, group.radii.std(ddof=1)
            for name, estimate in zip(("density", "radius", "radius_sd"), empirical, strict=True):
                drawn[name] = estimate * rng.normal(1, 0.1, count)
    values = guessed | {name: column for name, column in drawn.items() if name in space.names}
    return {
        name: np.where(feasible(values, space.priors.family), column, guessed[name])
        for name, column in values.items()
    }
