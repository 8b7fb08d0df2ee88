"""A likelihood learnt from simulations.

A plot's few summaries are modelled one after another, each with a polynomial mean, a log-quadratic variance,
and a dependence on the earlier ones that is linear in the parameters. The observed plots enter through
their mean summaries.
"""

import math
from itertools import combinations_with_replacement

import numpy as np

from ...arrays import Floats, Ints

ROWS_PER_TERM = 40
# The chance that a summary says nothing because the model is wrong about it. Without this allowance, a plot
# that no setting reproduces drags the posterior to wherever the simulations are noisiest.
LOG_DISCORD = math.log(0.001)
# Mapped outlines are never arcs of circles, so past the anchors their finer features count for less.
LOOSENESS = 0.3


class Emulator:
    """The likelihood of the `observed` mean summaries, from `summaries` simulated at `points` on `plots`.

    `shares` weighs the observed plots, and must be the shares in which they were simulated. The first
    `anchors` summaries can never be set aside, and where there are any the rest count for less.
    """

    def __init__(
        self,
        points: Floats,
        summaries: Floats,
        plots: Ints,
        observed: Floats,
        shares: Floats,
        anchors: int = 0,
    ) -> None:
        rows, dimensions = points.shape
        self.center = points.mean(axis=0)
        spread = np.atleast_2d(np.cov(points.T))
        self.whiten = np.linalg.inv(np.linalg.cholesky(spread + 1e-12 * np.eye(dimensions)))
        degree = max(3, 6 - dimensions)
        while degree > 1 and math.comb(dimensions + degree, degree) * ROWS_PER_TERM > rows:
            degree -= 1
        self.terms = [
            term for d in range(degree + 1) for term in combinations_with_replacement(range(dimensions), d)
        ]
        self.linear, self.quadratic = dimensions + 1, min(math.comb(dimensions + 2, 2), len(self.terms))
        basis = self._basis(points)
        self.root = np.linalg.inv(np.linalg.cholesky(_gram(basis)))
        self.max_leverage = ((self.root @ basis) ** 2).sum(axis=0).max()

        shares = shares / shares.sum()
        self.plot_count = int((shares > 0).sum())
        self.observed = observed
        # A plot's part in the variance of the weighted mean goes with its share.
        emphasis = np.sqrt(self.plot_count * shares[plots])
        self.anchors, self.log_spreads = anchors, np.log(summaries.var(axis=1) + 1e-5)
        self.components: list[tuple[Floats, Floats, tuple[float, float], float]] = []
        residuals: list[Floats] = []
        for summary in summaries:
            residuals.append(self._fit_component(basis, residuals, summary, emphasis))

    def _basis(self, points: Floats) -> Floats:
        z = self.whiten @ (points - self.center).T
        basis = np.ones((len(self.terms), len(points)))
        index = {term: k for k, term in enumerate(self.terms)}
        for k, term in enumerate(self.terms[1:], 1):
            np.multiply(basis[index[term[:-1]]], z[term[-1]], out=basis[k])
        return basis

    def _fit_component(
        self, basis: Floats, earlier: list[Floats], summary: Floats, emphasis: Floats
    ) -> Floats:
        design = np.concatenate([basis, *(basis[: self.linear] * residual for residual in earlier)])
        shape = basis[: self.quadratic]
        solve_shape = np.linalg.solve(_gram(shape), shape)
        log_variance = np.zeros(len(summary))
        for sweep in range(2):
            weighted = design * np.exp(-log_variance / 2)
            mean = np.linalg.solve(_gram(weighted), weighted @ (summary * np.exp(-log_variance / 2)))
            residual = summary - mean @ design
            # The floor keeps a summary that is all but constant, as on empty plots, from claiming certainty.
            squares = (residual * emphasis) ** 2 * len(summary) / (len(summary) - len(design)) + 1e-5
            if sweep == 0:
                variance = solve_shape @ (np.log(squares) + 1.27)
            for _ in range(5):  # Fisher scoring of a gamma regression
                variance += solve_shape @ np.minimum(squares * np.exp(-variance @ shape) - 1, 50)
            low, high = np.quantile(variance @ shape, [0.005, 1.0])
            log_variance = np.clip(variance @ shape, low, high)
        # Heavy tails in one plot's summary fade as plots are averaged.
        excess = max(np.mean((squares * np.exp(-log_variance)) ** 2) - 3, 0.05) / self.plot_count
        self.components.append((mean, variance, (low, high), 5 + 6 / excess))
        return residual

    def log_likelihood(self, points: Floats, power: float = 1.0) -> Floats:
        """Tempered by `power`, and −inf outside the region that the simulations cover."""
        basis = self._basis(points)
        leverage = ((self.root @ basis) ** 2).sum(axis=0)
        # The fitted mean has an error of its own, which counts like that of the observed mean.
        log_share = np.log(1 / self.plot_count + leverage)
        total = np.where(leverage <= 2 * self.max_leverage, 0.0, -np.inf)
        residuals: list[Floats] = []
        for observed, (mean, variance, limits, freedom) in zip(self.observed, self.components, strict=True):
            residual = observed - mean[: len(basis)] @ basis
            for slopes, earlier in zip(mean[len(basis) :].reshape(-1, self.linear), residuals, strict=True):
                residual -= slopes @ basis[: self.linear] * earlier
            residuals.append(residual)
            log_variance = np.clip(variance @ basis[: self.quadratic], *limits) + log_share
            anchored = len(residuals) <= self.anchors
            weight = power * (LOOSENESS if self.anchors and not anchored else 1.0)
            # Tempering widens the scale. A power of the Student density would have tails that never end.
            misfit = (freedom + 1) * np.log1p(weight * residual**2 * np.exp(-log_variance) / (freedom - 1))
            gain = (weight * (self.log_spreads[len(residuals) - 1] - log_variance) - misfit) / 2
            total += gain if anchored else np.logaddexp(gain, LOG_DISCORD)
        return total


def _gram(design: Floats) -> Floats:
    gram = design @ design.T
    return gram + np.diag(1e-8 * np.diag(gram) + 1e-10)
