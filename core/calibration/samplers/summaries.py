"""Boiling a plot's many features down to one summary for each parameter: an estimate of that parameter.

The summary for θ is a ridge regression's estimate of E[θ | features], as in semi-automatic ABC. A
simulation's own summary leaves it out of the regression: θ̂₋ᵢ = (θ̂ᵢ − hᵢ θᵢ) / (1 − hᵢ), where hᵢ is its
leverage.
"""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints


class Ridge(NamedTuple):
    """Penalties for each simulation, on the standardised features and on the polynomial in their blends."""

    features: float
    polynomial: float


# Stops near-identical features from being played against each other, which real plots would upset.
LIGHT = 1e-3
# This all but switches the polynomial off. Leaving it out altogether would shift the draws of a given seed.
STRAIGHT = Ridge(features=1e-2, polynomial=100.0)
# Each parameter takes whichever of these predicts it best.
RIDGES = (Ridge(LIGHT, LIGHT), Ridge(LIGHT, 3e-2), STRAIGHT)
# A cubic in more blends would have more terms than a round's simulations can fit.
MOST_BLENDS = 5


def summarise(
    points: Floats,
    two_sided: list[int],
    features: Floats,
    plots: Ints,
    observed: Floats,
    straight: bool = False,
) -> tuple[Floats, Floats]:
    """Summaries of the simulations, a row for each column of `points`, and those of the observed plots.

    Each is a regression on the features, and on a polynomial in the few blends of the features that follow
    the parameters best. The columns in `two_sided` look alike at both extremes, so how extreme they are gets
    a summary too. `straight` shrinks the polynomial to next to nothing.
    """
    centred = (points - points.mean(axis=0)).T
    spread = np.atleast_2d(np.cov(centred)) + 1e-12 * np.eye(len(centred))
    parameters = np.linalg.solve(np.linalg.cholesky(spread), centred)
    extras = (centred[two_sided] ** 2 / np.diag(spread)[two_sided, None] - 1) / 2
    linear, observed = standardise(features, plots, observed)
    blends = _best_blends(linear, parameters)
    degree = 4 if len(parameters) == 1 else 3
    curved, observed_curved = _polynomial(linear @ blends, degree), _polynomial(observed @ blends, degree)
    curved, observed_curved = standardise(curved, plots, observed_curved)
    design, observed = np.hstack([linear, curved]), np.hstack([observed, observed_curved])

    targets = np.concatenate([parameters, extras])
    gram, moments = design.T @ design, targets @ design
    summaries, estimates = np.zeros(targets.shape), np.zeros((len(targets), len(observed)))
    errors = np.full(len(targets), np.inf)
    for ridges in (STRAIGHT,) if straight else RIDGES:
        penalty = np.repeat(ridges, [linear.shape[1], curved.shape[1]]) * len(design)
        inverse = np.linalg.inv(gram + np.diag(penalty))
        slopes, leverage = moments @ inverse, np.einsum("ij,ij->i", design @ inverse, design)
        # Each simulation is left out of its own summary. Otherwise noise would pass for information.
        left_out = (slopes @ design.T - leverage * targets) / (1 - leverage)
        error = ((left_out - targets) ** 2).mean(axis=1)
        better = error < errors
        summaries[better], estimates[better], errors[better] = (
            left_out[better],
            slopes[better] @ observed.T,
            error[better],
        )
    return summaries, estimates


def _best_blends(linear: Floats, parameters: Floats) -> Floats:
    """The directions in feature space that follow the parameters and their powers best, by reduced rank."""
    powers = np.concatenate([parameters, parameters**2, np.tanh(parameters / 2) ** 3])
    powers = (powers - powers.mean(axis=1, keepdims=True)) / (powers.std(axis=1, keepdims=True) + 1e-12)
    gram = linear.T @ linear / len(linear) + LIGHT * np.eye(linear.shape[1])
    whiten = np.linalg.inv(np.linalg.cholesky(gram))
    directions = np.linalg.svd(whiten @ (powers @ linear).T, full_matrices=False)[0]
    return whiten.T @ directions[:, : min(len(parameters) + 2, MOST_BLENDS)]


def _polynomial(blends: Floats, degree: int) -> Floats:
    """Products of two or more blends, each squashed so that an odd plot cannot run away with a summary."""
    squashed = np.tanh(blends.T / 2)
    products: dict[tuple[int, ...], Floats] = {(k,): row for k, row in enumerate(squashed)}
    for order in range(2, degree + 1):
        for term in combinations_with_replacement(range(len(squashed)), order):
            products[term] = products[term[:-1]] * squashed[term[-1]]
    return np.array(list(products.values())).reshape(len(products), len(blends)).T


def standardise(features: Floats, plots: Ints, observed: Floats) -> tuple[Floats, Floats]:
    """Unit variance, less what a plot's size and count alone explain, so that unlike plots can be pooled."""
    counts = np.bincount(plots, minlength=len(observed))[:, None]
    sums = np.zeros(observed.shape)
    for k, column in enumerate(features.T):
        sums[:, k] = np.bincount(plots, column, len(observed))
    means = np.where(counts > 0, sums / np.maximum(counts, 1), observed)
    features = features - means[plots]
    scale = features.std(axis=0)
    varies = scale > 1e-9
    return features[:, varies] / scale[varies], (observed - means)[:, varies] / scale[varies]
