"""A fitted distribution of crown areas, as the radii of one of the model's families."""

import math

import numpy as np
import scipy

from ..arrays import Floats
from ..model.sizes import RadiusFamily, mean_crown_area
from .crown_sizes import CrownSizes

# Up to this σ / μ, cutting a Normal at 0 adds under 1% to its mean, so μ and σ mean the same in every family.
EVEN_SPREAD = 0.4
# In standard deviations above 0. A Normal whose peak is any nearer has little left of a typical radius.
LOWEST_PEAK = 0.5


def is_skewed(sizes: CrownSizes) -> bool:
    return sizes.radius_sd > EVEN_SPREAD * sizes.mean_radius


def skewed_family(sizes: CrownSizes, areas: Floats, cover: float) -> RadiusFamily:
    """The likelier of gamma and lognormal, with each detected crown standing for 1 / π(z) plants."""
    radii, weights = np.sqrt(areas / math.pi), 1 / sizes.detectability(areas, cover)
    logs = np.log(radii)
    mean, mean_log = np.average(radii, weights=weights), np.average(logs, weights=weights)
    log_sd = math.sqrt(np.average((logs - mean_log) ** 2, weights=weights))
    # Thom's approximation to the likeliest shape.
    gap = math.log(mean) - mean_log
    shape = (1 + math.sqrt(1 + 4 * gap / 3)) / (4 * gap)
    gamma = scipy.stats.gamma.logpdf(radii, shape, scale=mean / shape)
    lognormal = scipy.stats.lognorm.logpdf(radii, log_sd, scale=math.exp(mean_log))
    return "gamma" if weights @ (gamma - lognormal) > 0 else "lognormal"


def normal_before_its_cut(sizes: CrownSizes) -> tuple[float, float]:
    """μ and σ of the Normal that, cut at 0, has this mean crown area, and this mean radius if one can."""
    peaks = np.geomspace(LOWEST_PEAK, 1000, 2000)
    means = peaks + scipy.stats.norm.pdf(peaks) / scipy.stats.norm.cdf(peaks)
    spreads = np.sqrt(mean_crown_area(peaks, 1.0) / math.pi - means**2) / means
    peak = float(np.interp(-sizes.radius_sd / sizes.mean_radius, -spreads, peaks))
    sd = math.sqrt(sizes.mean_area / mean_crown_area(peak, 1.0))
    return peak * sd, sd
