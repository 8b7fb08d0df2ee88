"""A likelihood learnt from simulations: a synthetic likelihood whose moments are regressions.

With z the whitened parameters, the j-th summary of one plot is modelled given those before it:

    sⱼ = mⱼ(z) + Σᵢ₍ᵢ<ⱼ₎ bᵢⱼ(z) eᵢ + eⱼ,    Var eⱼ = exp(vⱼ(z))

where mⱼ is a polynomial, bᵢⱼ is linear and vⱼ quadratic. The n observed plots enter through their mean
summaries. The residual of such a mean is Student, with variance exp(vⱼ(z)) (1/n + h(z)): the leverage h adds
the error of the fitted mⱼ. How plots differ shows in the scatter of the first summary, which is χ² about
exp(v₁(z)). Constants with no other origin were set on simulated data, for the coverage and
the scatter between seeds that benchmarks/honesty.py and benchmarks/calibration.py measure.
"""

import math
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints

# The mean's degree is lowered until each of its terms has this many simulations.
ROWS_PER_TERM = 40
# The chance that a summary says nothing because the model is wrong about it. Without this allowance, a plot
# that no setting reproduces drags the posterior to wherever the simulations are noisiest.
LOG_DISCORD = math.log(0.001)
# Keeps a summary that is all but constant, as on empty plots, from claiming certainty.
LEAST_VARIANCE = 1e-5
# −E[ln χ²₁] = γ + ln 2: how far the log of a squared normal residual falls short of the log variance.
LOG_SQUARE_BIAS = 1.27
SCORING_STEPS = 5
# A squared residual counts for at most this many variances in one scoring step, which keeps the step stable.
LARGEST_SCORE = 50
# The fitted log variance is held between these quantiles of its values at the simulations.
VARIANCE_QUANTILES = (0.005, 1.0)
# A floor on excess kurtosis, so that the degrees of freedom stay finite.
LEAST_EXCESS = 0.05
# A point with more than this many times the simulations' largest leverage is outside what they cover.
LEVERAGE_REACH = 2
# Real outlines always misfit a little, and would draw the posterior to where the simulations are fewest and
# excuse the most. So with anchors every point has the usual leverage, and this quantile is the largest.
ANCHORED_LEVERAGE = 0.98


class SummaryModel(NamedTuple):
    """The fitted model of one summary.

    `mean` holds the coefficients of m, and `dependence` a row of those of b for each earlier summary.
    `log_variance` holds those of v, whose value is kept within `limits`. `freedom` is Student's ν.
    `log_spread` is the log variance of the summary over all the simulations, whatever their parameters.
    """

    mean: Floats
    dependence: Floats
    log_variance: Floats
    limits: tuple[float, float]
    freedom: float
    log_spread: float


class Emulator:
    """The likelihood of the `observed` plots' summaries, from `summaries` simulated at `points` on `plots`.

    `shares` weighs the observed plots, and must be the shares in which they were simulated. The first
    `anchors` summaries can never be set aside, and the rest count for `looseness` of their weight. With
    `scatters`, the first summary's scatter between the plots counts too.
    """

    def __init__(
        self,
        points: Floats,
        summaries: Floats,
        plots: Ints,
        observed: Floats,
        shares: Floats,
        anchors: int = 0,
        looseness: float = 1.0,
        scatters: bool = False,
    ) -> None:
        rows, dimensions = points.shape
        self.center = points.mean(axis=0)
        spread = np.atleast_2d(np.cov(points.T))
        self.whiten = np.linalg.inv(np.linalg.cholesky(spread + 1e-12 * np.eye(dimensions)))
        self.terms = _polynomial_terms(dimensions, rows)
        # Terms are in order of degree, so the first so many make a linear or a quadratic function.
        self.linear, self.quadratic = dimensions + 1, min(math.comb(dimensions + 2, 2), len(self.terms))
        basis = self._basis(points)
        self.root = np.linalg.inv(np.linalg.cholesky(_gram(basis)))
        leverages = self._leverage(basis)
        self.max_leverage, self.usual_leverage = leverages.max(), leverages.mean()
        if anchors:
            self.max_leverage = np.quantile(leverages, ANCHORED_LEVERAGE)

        shares = shares / shares.sum()
        self.plot_count = int((shares > 0).sum())
        self.observed, self.anchors, self.looseness = observed @ shares, anchors, looseness
        squares = self.plot_count * shares @ (observed[0] - self.observed[0]) ** 2
        self.scatter = squares / (self.plot_count - 1) if scatters and self.plot_count > 1 else None
        # A plot's part in the variance of the weighted mean goes with its share.
        emphasis = np.sqrt(self.plot_count * shares[plots])
        self.models: list[SummaryModel] = []
        residuals: list[Floats] = []
        regress_on_quadratic = np.linalg.inv(_gram(basis[: self.quadratic])) @ basis[: self.quadratic]
        for summary in summaries:
            model, residual = self._fit_summary(basis, regress_on_quadratic, residuals, summary, emphasis)
            self.models.append(model)
            residuals.append(residual)

    def _basis(self, points: Floats) -> Floats:
        """The value of each polynomial term (rows) at each point (columns)."""
        z = self.whiten @ (points - self.center).T
        basis = np.ones((len(self.terms), len(points)))
        index = {term: k for k, term in enumerate(self.terms)}
        for k, term in enumerate(self.terms[1:], 1):
            np.multiply(basis[index[term[:-1]]], z[term[-1]], out=basis[k])
        return basis

    def _leverage(self, basis: Floats) -> Floats:
        """h = xᵀ (XᵀX)⁻¹ x, the variance of a fitted mean in units of one simulation's."""
        return ((self.root @ basis) ** 2).sum(axis=0)

    def _fit_summary(
        self,
        basis: Floats,
        regress_on_quadratic: Floats,
        earlier: list[Floats],
        summary: Floats,
        emphasis: Floats,
    ) -> tuple[SummaryModel, Floats]:
        """Least squares for the mean and a gamma regression for the variance, in turn, twice."""
        design = np.concatenate([basis, *(basis[: self.linear] * residual for residual in earlier)])
        quadratic = basis[: self.quadratic]
        log_variance = np.zeros(len(summary))
        for sweep in range(2):
            weighted = design * np.exp(-log_variance / 2) if sweep else design
            slopes = np.linalg.solve(_gram(weighted), weighted @ (summary * np.exp(-log_variance / 2)))
            residual = summary - slopes @ design
            unbiased = (residual * emphasis) ** 2 * len(summary) / (len(summary) - len(design))
            squares = unbiased + LEAST_VARIANCE
            if sweep == 0:
                v = regress_on_quadratic @ (np.log(squares) + LOG_SQUARE_BIAS)
            for _ in range(SCORING_STEPS):  # Fisher scoring
                v += regress_on_quadratic @ np.minimum(squares * np.exp(-v @ quadratic) - 1, LARGEST_SCORE)
            low, high = np.quantile(v @ quadratic, VARIANCE_QUANTILES)
            log_variance = np.clip(v @ quadratic, low, high)
        # The mean of n plots has 1/n of one plot's excess kurtosis. Student's is 6 / (ν − 4); one more degree
        # of freedom offsets the ν − 1 by which `log_likelihood` scales it.
        excess = max(np.mean((squares * np.exp(-log_variance)) ** 2) - 3, LEAST_EXCESS) / self.plot_count
        model = SummaryModel(
            mean=slopes[: len(basis)],
            dependence=slopes[len(basis) :].reshape(-1, self.linear),
            log_variance=v,
            limits=(low, high),
            freedom=5 + 6 / excess,
            log_spread=np.log(summary.var() + LEAST_VARIANCE),
        )
        return model, residual

    def log_likelihood(self, points: Floats, power: float = 1.0) -> Floats:
        """Tempered by `power`, and −inf outside the region that the simulations cover.

        Each summary adds its log density less that of knowing nothing, or LOG_DISCORD if that is more.
        """
        basis = self._basis(points)
        leverage = self._leverage(basis)
        log_share = np.log(1 / self.plot_count + (self.usual_leverage if self.anchors else leverage))
        total = np.where(leverage <= LEVERAGE_REACH * self.max_leverage, 0.0, -np.inf)
        residuals: list[Floats] = []
        for observed, model in zip(self.observed, self.models, strict=True):
            residual = observed - model.mean @ basis
            for slopes, earlier in zip(model.dependence, residuals, strict=True):
                residual -= slopes @ basis[: self.linear] * earlier
            residuals.append(residual)
            log_variance = np.clip(model.log_variance @ basis[: self.quadratic], *model.limits) + log_share
            anchored = len(residuals) <= self.anchors
            weight = power * (1.0 if anchored else self.looseness)
            # Tempering widens the scale. A power of the Student density would have tails that never end.
            squared_score = weight * residual**2 * np.exp(-log_variance)
            misfit = (model.freedom + 1) * np.log1p(squared_score / (model.freedom - 1))
            gain = (weight * (model.log_spread - log_variance) - misfit) / 2
            total += gain if anchored else np.logaddexp(gain, LOG_DISCORD)
        return total if self.scatter is None else total + power * self._log_scatter(basis, self.scatter)

    def _log_scatter(self, basis: Floats, scatter: float) -> Floats:
        """−(ν/2) (ln σ² + S² / σ²). Heavy tails make S² less sure, which lowers ν from n − 1."""
        model = self.models[0]
        excess = 6 / (model.freedom - 5) * self.plot_count
        freedom = (self.plot_count - 1) / (1 + excess / 2)
        log_variance = np.clip(model.log_variance @ basis[: self.quadratic], *model.limits)
        return -freedom / 2 * (log_variance + scatter * np.exp(-log_variance))


def _polynomial_terms(dimensions: int, rows: int) -> list[tuple[int, ...]]:
    """Each term as the parameters that it multiplies. Cubic, or higher for one or two, as `rows` allow."""
    degree = max(3, 6 - dimensions)
    while degree > 1 and math.comb(dimensions + degree, degree) * ROWS_PER_TERM > rows:
        degree -= 1
    return [term for d in range(degree + 1) for term in combinations_with_replacement(range(dimensions), d)]


def _gram(design: Floats) -> Floats:
    """XᵀX, with just enough ridge to be invertible."""
    gram = design @ design.T
    return gram + np.diag(1e-8 * np.diag(gram) + 1e-10)
