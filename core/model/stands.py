"""Variation at the scale of stands: a slow field that multiplies the density.

The multiplier is gamma distributed, with mean 1 and standard deviation τ. It is read off a second Gaussian
field S, as m = F⁻¹(Φ(S)), so it is as seamless as W.
"""

from functools import lru_cache

import numpy as np
from scipy.special import gammainc, gammaincc

from ..arrays import Floats
from .field import field_values
from .noise import Key, subkey
from .parameters import Parameters
from .sizes import LEAST_SPREAD, radius_at

# S is held within these scores, which bounds the candidates that a tile needs.
SCORES = np.linspace(-3, 3, 121)
WEIGHTS = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()
# The densest stand reserves no more of the ground than this, which spacing can still fill.
MOST_RESERVED = 0.38
# What the key of S is for. It is apart from the purposes in `noise`, whose jumps take every later number.
STAND_FIELD = -2


def densest_stand(packing: Floats | float) -> Floats:
    """The largest multiplier for shrubs that reserve this share of the ground on average."""
    return np.maximum(MOST_RESERVED / np.maximum(packing, 1e-12), 1.0)


@lru_cache(maxsize=256)
def stand_multipliers(stand_sd: float, packing: float) -> Floats:
    """The multiplier at each of SCORES. What the densest stands cannot hold goes to the others."""
    multipliers, most = radius_at(SCORES, 1.0, stand_sd, "gamma"), densest_stand(packing)
    for _ in range(50):
        multipliers = np.minimum(multipliers / (WEIGHTS @ multipliers), most)
    return multipliers / (WEIGHTS @ multipliers)


def stand_shares(parameters: Parameters, key: Key, x: Floats, y: Floats) -> Floats:
    """The multiplier at each point, as a share of the largest."""
    multipliers = stand_multipliers(parameters.stand_sd, parameters.packing)
    scores = field_values(Key(subkey(key, STAND_FIELD)), parameters.stand_scale, x, y)
    return np.interp(scores, SCORES, multipliers / multipliers[-1])


def mean_stand_share(parameters: Parameters) -> float:
    """The mean of `stand_shares` over all fields."""
    return 1 / float(stand_multipliers(parameters.stand_sd, parameters.packing)[-1])


def draw_multipliers(stand_sd: Floats, packing: Floats, rng: np.random.Generator) -> Floats:
    """The multiplier of one stand for each setting, as `stand_multipliers` has them but for the rarest."""
    shape, most = np.maximum(stand_sd, LEAST_SPREAD) ** -2, densest_stand(packing)
    lift = np.ones(len(shape))
    crowded = most < 1 + 4 * stand_sd
    k, top = shape[crowded], most[crowded]
    for _ in range(8):  # E min(c m, top) = c P(k + 1, k top / c) + top Q(k, k top / c) is to be 1
        cut = k * top / lift[crowded]
        lift[crowded] /= lift[crowded] * gammainc(k + 1, cut) + top * gammaincc(k, cut)
    return np.minimum(lift * rng.gamma(shape, 1 / shape), most)
