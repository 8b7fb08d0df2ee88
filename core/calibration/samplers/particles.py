"""Sequential Monte Carlo: carrying a cloud of points from one distribution to the next."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints
from ...errors import ParameterError

LogDensity = Callable[[Floats], Floats]

# Metropolis steps after each resampling: two of each kind.
MOVES = 4
# Tempering that takes more stages than this is not getting anywhere.
MAX_STAGES = 200
# Each stage keeps this share of the points effective, a little under the usual half, for fewer stages.
EFFECTIVE_SHARE = 0.4
# Ter Braak's step for differential evolution, 2.38 / √2, before it is divided by √dimensions.
DIFFERENCE_STEP = 1.7
# Each such step is shortened by exp(−Exponential(this)), so that some fit a curved ridge.
SHORTENING = 0.8
# An independence proposal must have wider tails than its target.
WIDENING = 1.1


def advance(
    points: Floats, base: LogDensity, start: LogDensity, end: LogDensity, rng: np.random.Generator
) -> Floats:
    """Turn draws from exp(base + start) into draws from exp(base + end), by tempering.

    The targets on the way are exp(base + (1 − t) start + t end), for t from 0 to 1.
    """
    done = 0.0
    for _ in range(MAX_STAGES):
        gain = end(points) - start(points)
        if not np.isfinite(gain).any():
            break
        step = _longest_step(gain, 1 - done)
        points, done = points[_resample(step * gain, rng)], done + step
        if done > 1 - 1e-12:
            return move(points, lambda at: base(at) + end(at), MOVES, rng)

        def between(at: Floats, done: float = done) -> Floats:
            return base(at) + (1 - done) * start(at) + done * end(at)

        points = move(points, between, MOVES, rng)
    raise ParameterError(
        "No setting that the priors allow comes near these plots. Widen the priors, free the fixed "
        "parameters, and check that the plots' lengths are in metres."
    )


def move(points: Floats, target: LogDensity, moves: int, rng: np.random.Generator) -> Floats:
    """Metropolis steps, by turns across the whole cloud and along the difference of two of its points."""
    count, dimensions = points.shape
    points, current = points.copy(), target(points)
    for step in range(moves):
        if step % 2:
            scale = DIFFERENCE_STEP / np.sqrt(dimensions) * np.exp(-rng.exponential(SHORTENING, (count, 1)))
            proposed = points + scale * (points[rng.permutation(count)] - points[rng.permutation(count)])
            correction: Floats | float = 0.0
        else:
            center, spread = points.mean(axis=0), np.atleast_2d(np.cov(points.T))
            root = WIDENING * np.linalg.cholesky(spread + 1e-14 * np.eye(dimensions))
            normals, whitened = rng.normal(size=points.shape), (points - center) @ np.linalg.inv(root).T
            proposed = center + normals @ root.T
            correction = ((normals**2).sum(axis=1) - (whitened**2).sum(axis=1)) / 2
        there = target(proposed)
        accepted = there + correction + rng.exponential(size=count) > current
        points[accepted], current[accepted] = proposed[accepted], there[accepted]
    return points


def _longest_step(gain: Floats, remaining: float) -> float:
    """The longest step that keeps (Σw)² / Σw² above EFFECTIVE_SHARE of the points still possible."""
    gain = gain[np.isfinite(gain)]
    step = remaining
    while True:
        weights = np.exp(step * (gain - gain.max()))
        if weights.sum() ** 2 >= EFFECTIVE_SHARE * len(gain) * (weights**2).sum():
            return step
        step /= 1.5


def _resample(log_weights: Floats, rng: np.random.Generator) -> Ints:
    log_weights = np.where(np.isfinite(log_weights), log_weights, -np.inf)
    cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
    spokes = (np.arange(len(cumulative)) + rng.random()) / len(cumulative)
    return rng.permutation(np.searchsorted(cumulative / cumulative[-1], spokes))
