"""A prior over several parameters at once, as elicited and pooled judgements need."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from ..arrays import Floats, frozen
from ..errors import ParameterError


@dataclass(frozen=True, eq=False)
class JointPrior:
    """A mixture of K Gaussians over the natural logs of the D parameters in `names`.

    `weights` has shape (K,), `means` (K, D) and `covariances` (K, D, D).
    """

    names: tuple[str, ...]
    weights: Floats
    means: Floats
    covariances: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(self.names))
        for name in ("weights", "means", "covariances"):
            object.__setattr__(self, name, frozen(getattr(self, name)))
        k, d = self.weights.size, len(self.names)
        if (self.weights.shape, self.means.shape, self.covariances.shape) != ((k,), (k, d), (k, d, d)):
            raise ParameterError("A joint prior needs a weight, a mean and a covariance for each component.")
        finite = all(np.isfinite(array).all() for array in (self.weights, self.means, self.covariances))
        if not (finite and d and (self.weights >= 0).all() and self.weights.sum() > 0):
            raise ParameterError(
                "A joint prior needs finite numbers, and weights that add up to more than 0."
            )
        if np.linalg.eigvalsh(self.covariances).min() <= 0:
            raise ParameterError("A joint prior's covariances must be positive definite.")

    def draw(self, count: int, rng: np.random.Generator) -> dict[str, Floats]:
        component = rng.choice(len(self.weights), count, p=self.weights / self.weights.sum())
        roots = np.linalg.cholesky(self.covariances)[component]
        logs = self.means[component] + np.einsum(
            "nij,nj->ni", roots, rng.normal(size=(count, len(self.names)))
        )
        return dict(zip(self.names, np.exp(logs.T), strict=True))

    def log_density(self, values: dict[str, Floats]) -> Floats:
        """The log density of the parameters themselves, not of their logs."""
        logs = np.log(np.maximum([values[name] for name in self.names], 1e-300))
        roots = np.linalg.cholesky(self.covariances)
        whitened = np.linalg.inv(roots) @ (logs - self.means[:, :, None])
        scales = np.log(np.diagonal(roots, axis1=1, axis2=2) * math.sqrt(2 * math.pi)).sum(axis=1)
        shares = np.log(np.maximum(self.weights / self.weights.sum(), 1e-300))
        terms = (shares - scales)[:, None] - (whitened**2).sum(axis=1) / 2
        peak = terms.max(axis=0)
        return peak + np.log(np.exp(terms - peak).sum(axis=0)) - logs.sum(axis=0)

    def without(self, name: str, value: float | None = None) -> "JointPrior | None":
        """The prior for the other parameters: given that `name` is `value`, or else whatever it is."""
        at = self.names.index(name)
        rest = [k for k in range(len(self.names)) if k != at]
        if not rest:
            return None
        weights, means, covariances = self.weights, self.means[:, rest], self.covariances[:, rest][:, :, rest]
        if value is not None and value > 0:
            offset, variance = math.log(value) - self.means[:, at], self.covariances[:, at, at]
            gain = self.covariances[:, rest, at] / variance[:, None]
            log_weights = np.log(np.maximum(weights, 1e-300)) - (offset**2 / variance + np.log(variance)) / 2
            weights, means = softmax(log_weights), means + gain * offset[:, None]
            covariances = covariances - gain[:, :, None] * gain[:, None, :] * variance[:, None, None]
        return JointPrior(tuple(self.names[k] for k in rest), weights, means, covariances)
