"""How the amount of shrub scatters between plots, by chance, by clumps and by stands."""

import math

import numpy as np
from scipy.special import erf, gammaln

from ...arrays import Floats

# logistic(x) is close to Φ(x √(π/8)).
PROBIT_SCALE = math.pi / 8
# The first powers of the series of arcsin, with their coefficients. The last stands for all the rest.
ARCSIN_SERIES = ((1, 1.0), (3, 1 / 6), (5, 3 / 40))
REST_POWER = 15
# The negative binomial's shape k is tabulated over these values. The largest is as good as Poisson.
LOG_SHAPES = np.linspace(math.log(0.05), math.log(1e7), 1000)
# Plots whose areas differ by less than this share are taken together.
SAME_AREA = 0.01


def clump_variance(lengthscale: Floats, amplitude: Floats, width: float, height: float) -> Floats:
    """v, the relative variance of the mean of ω over a plot, which the thinned rule adds to its count's.

    With ω ≈ Φ(sW), two points whose W correlate by c have a relative covariance of (2/π) arcsin(a c), where
    a = s² / (1 + s²). Each power of c is a Gaussian, whose mean over a rectangle has a closed form.
    """
    a = PROBIT_SCALE * amplitude**2 / (1 + PROBIT_SCALE * amplitude**2)
    terms = [(power, coefficient * a**power) for power, coefficient in ARCSIN_SERIES]
    terms.append((REST_POWER, np.arcsin(a) - sum(term for _, term in terms)))

    def along(side: float, power: int) -> Floats:
        t = np.maximum(side * math.sqrt(power) / lengthscale, 1e-3)
        return 2 * (t * math.sqrt(math.pi / 2) * erf(t / math.sqrt(2)) + np.expm1(-(t**2) / 2)) / t**2

    return (
        2
        / math.pi
        * np.sum([term * along(width, power) * along(height, power) for power, term in terms], axis=0)
    )


class Counts:
    """Counts are Poisson with mean λ · area · m, where m is gamma with mean 1: a negative binomial."""

    def __init__(self, counts: Floats, areas: Floats) -> None:
        _, size = np.unique(np.rint(np.log(areas) / SAME_AREA), return_inverse=True)
        self.plots, self.totals = np.bincount(size), np.bincount(size, counts)
        self.areas = np.bincount(size, areas) / self.plots
        shapes = np.exp(LOG_SHAPES)[:, None]
        self.rising = (gammaln(counts + shapes) - gammaln(shapes) - counts * np.log(shapes)).sum(axis=1)

    def log_likelihood(self, density: Floats, variance: Floats) -> Floats:
        """Σ ln Γ(n + k) − ln Γ(k) + n ln(μ / k) − (n + k) ln(1 + μ / k), with k = 1 / Var m."""
        log_shape = np.clip(-np.log(variance + 1e-300), LOG_SHAPES[0], LOG_SHAPES[-1])
        shape, mean = np.exp(log_shape)[:, None], density[:, None] * self.areas + 1e-300
        terms = self.totals * np.log(mean) - (self.totals + self.plots * shape) * np.log1p(mean / shape)
        return np.interp(log_shape, LOG_SHAPES, self.rising) + terms.sum(axis=1)
