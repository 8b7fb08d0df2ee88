"""Turning an estimate of density into a prior for calibration."""

import math

from ..errors import ParameterError
from ..model.parameters import DESCRIPTIONS
from ..priors.distribution import Distribution
from ..priors.priors import Priors
from .hidden import HiddenPlants
from .inventory import Inventory
from .size_fit import Interval
from .small_area import Estimate

REGENERATION_NOTE = (
    "Tree regeneration is only part of the mid-story. Where there are shrubs too, the density is higher."
)


def hidden_priors(result: HiddenPlants, priors: Priors | None = None) -> Priors:
    """`priors` with lognormal λ and μ, centred on the estimates and as wide as their bootstrap intervals."""

    def like(name: str, value: Interval) -> Distribution:
        return _lognormal(name, value.estimate, math.log(value.upper / value.lower) / (2 * 1.96))

    priors = (priors or Priors()).replacing("density", like("density", result.best.density))
    return priors.replacing("radius", like("radius", result.best.mean_radius))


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
