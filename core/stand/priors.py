"""Turning an estimate of density into a prior for calibration."""

import math
from dataclasses import replace

from ..errors import ParameterError
from ..model.parameters import DESCRIPTIONS
from ..priors.distribution import Distribution
from ..priors.priors import Priors
from .hidden import HiddenPlants
from .inventory import Inventory
from .radius_families import is_skewed, normal_before_its_cut, skewed_family
from .small_area import Estimate

REGENERATION_NOTE = (
    "Tree regeneration is only part of the mid-story. Where there are shrubs too, the density is higher."
)


def hidden_priors(result: HiddenPlants, priors: Priors | None = None) -> Priors:
    """`priors` with lognormal λ, μ and σ, centred on the estimates and as wide as their bootstrap intervals.

    μ and σ are those of the priors' family of radii. Where that is left to the data and the radii are too
    skewed for a Normal, it becomes gamma or lognormal.
    """
    priors, best = priors or Priors(), result.best
    if priors.radius_family == "auto" and is_skewed(best.sizes):
        priors = replace(priors, radius_family=skewed_family(best.sizes, result.areas, best.cover))
    radius, radius_sd = best.sizes.mean_radius, best.sizes.radius_sd
    if priors.radius_family == "normal":
        radius, radius_sd = normal_before_its_cut(best.sizes)
    for name, median, interval in (
        ("density", best.density.estimate, best.density),
        ("radius", radius, best.mean_radius),
        ("radius_sd", radius_sd, best.radius_sd or best.density),
    ):
        spread = math.log(interval.upper / interval.lower) / (2 * 1.96)
        priors = priors.replacing(name, _lognormal(name, median, spread))
    return priors


def postfire_priors(estimate: Estimate, inventory: Inventory, priors: Priors | None = None) -> Priors:
    """`priors` with a lognormal λ per m², of the estimate's mean and standard error (or larger root MSE)."""
    if inventory.per_square_metres is None:
        raise ParameterError(
            f"{inventory.title} is not known to be a count of plants on an area. Give its unit."
        )
    if not (estimate.mean and estimate.standard_error):
        raise ParameterError(
            "This estimate has no standard error above 0, so it gives no prior. Choose one with more plots."
        )
    variance = max(estimate.standard_error**2, estimate.mse_2 or 0)
    spread = math.sqrt(math.log1p(variance / estimate.mean**2))
    median = estimate.mean / inventory.per_square_metres * math.exp(-(spread**2) / 2)
    return (priors or Priors()).replacing("density", _lognormal("density", median, spread))


def _lognormal(name: str, median: float, spread: float) -> Distribution:
    spread, about = max(spread, 0.005), DESCRIPTIONS[name]
    lower, upper = (
        max(median * math.exp(-5 * spread), about.lowest),
        min(median * math.exp(5 * spread), about.highest),
    )
    return Distribution("lognormal", median, spread, lower, upper)
