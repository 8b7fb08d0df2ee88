"""Fitting the model to observed plots."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
from threadpoolctl import threadpool_limits

from ..model.noise import seed_key
from ..model.observations import Mosaic, Observation, fingerprint
from ..model.parameters import DESCRIPTIONS
from ..priors.priors import Priors
from ..progress import Progress, silent, stage
from .check import check_fit
from .fit import Fit, Method, Model
from .observed.group import Covariates
from .problem import OnUpdate, Problem
from .samplers.diagnostics import diagnose
from .samplers.mcmc import sample_by_mcmc
from .samplers.rounds import sample_by_rounds
from .settings import McmcSettings, RuleChoice, check_choice
from .verdict import judge


def calibrate(
    observations: Sequence[Observation],
    *,
    model: Model = "extended",
    method: Method = "emulator",
    priors: Priors | None = None,
    count_rule: RuleChoice = "auto",
    covariates: Covariates | None = None,
    mcmc: McmcSettings | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress = silent,
    on_update: OnUpdate | None = None,
) -> Fit:
    """Infer the model's parameters from plots of any kinds and sizes, and check the fit.

    Parameters
    ----------
    model
        "basic" infers density, lengthscale, radius and radius_sd; "extended" also amplitude and spacing.
    method
        "emulator" takes seconds. "mcmc" is the paper's method, run as `mcmc` says.
    count_rule
        "auto" is the fixed rule, unless counts vary more than Poisson allows or the plots are transects
        or several masks.
    covariates
        Functions of x and y with values in [−1, 1], by name. Each gets a weight, `beta_<name>`, in the fit.
    seed
        The same seed gives the same fit with any number of `workers`.
    on_update
        Called now and then with draws of the posterior as it stands.
    """
    check_choice("method", method, Method)
    rng = np.random.default_rng(int(seed_key(seed)))
    settings = mcmc or McmcSettings()
    progress(0.0, "Measuring the plots")
    # The matrices are small: BLAS threads only fight the simulations, and change the order of sums.
    with threadpool_limits(1, "blas"):
        problem = Problem(observations, model, priors, count_rule, covariates)
        split = 0.85 if method == "emulator" else 0.98
        sampling = stage(progress, 0, split)
        if method == "emulator":
            points, simulations = sample_by_rounds(problem, rng, workers, sampling, on_update)
            chains = points[None]
        else:
            chains, simulations = sample_by_mcmc(problem, settings, rng, workers, sampling, on_update)
            points = chains.reshape(-1, chains.shape[-1])
        draws = {k: v.reshape(chains.shape[:2]) for k, v in problem.space.free_values(points).items()}
        if on_update:
            on_update({name: values.ravel() for name, values in draws.items()})
        checks, typicality = check_fit(problem, points, rng, workers, stage(progress, split, 1))
    diagnostics = diagnose(draws) if method == "mcmc" else {}
    return Fit(
        draws=draws,
        priors=problem.space.priors,
        model=model,
        method=method,
        count_rule=problem.rule,
        seed=int(seed),
        plots=len(observations),
        window=problem.window,
        simulations=simulations,
        check=checks,
        verdict=judge(checks, typicality, draws, problem.space.priors, diagnostics, problem.rule_reason),
        heights=_observed_heights(observations),
        diagnostics=diagnostics,
        fingerprint=fingerprint(observations),
        settings=asdict(settings) if method == "mcmc" else {},
        draws_weights=True,
    )


def _observed_heights(observations: Sequence[Observation]) -> tuple[float, ...]:
    known = [o.h[o.h > 0] for o in observations if isinstance(o, Mosaic) and o.h is not None]
    heights = np.concatenate(known) if known else np.empty(0)
    if len(heights) == 0:
        return ()
    about = DESCRIPTIONS["height"]
    return float(np.clip(heights.mean(), about.lowest, about.highest)), float(
        min(heights.std(), about.highest)
    )
