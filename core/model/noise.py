"""Random numbers that are looked up by key instead of drawn in turn.

A value depends only on the seed and on what it is for (a lattice node, a candidate shrub). That keeps tiles
seamless, threads repeatable, and a layout in place while a slider moves.
"""

import math
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..compiled import kernel
from ..errors import ParameterError

Key = np.uint64
Keys = NDArray[np.uint64]

FIELD, CANDIDATES, COUNT, POSITION, RADIUS, HEIGHT, JUMP = range(7)


def seed_key(seed: int) -> Key:
    if not isinstance(seed, Integral) or not 0 <= seed < 2**63:
        raise ParameterError(f"The seed is {seed!r}. Give a whole number from 0 to 2⁶³ − 1.")
    return Key(subkey(Key(0x243F6A8885A308D3), int(seed)))


@kernel
def subkey(key: Key, index: int) -> Key:
    """The `index`-th output of the SplitMix64 generator started at `key`."""
    z = key + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def uniform(key: Key) -> float:
    """A number strictly between 0 and 1."""
    return (np.int64(key >> np.uint64(12)) + 0.5) * 2.0**-52


@kernel
def uniform_pair(key: Key) -> tuple[float, float]:
    high, low = np.int64(key >> np.uint64(32)), np.int64(key & np.uint64(0xFFFFFFFF))
    return (high + 0.5) * 2.0**-32, (low + 0.5) * 2.0**-32


@kernel
def positive_normals(keys: Keys, purpose: int, mean: float, sd: float) -> Floats:
    """One draw for each key from Normal(mean, sd²) truncated below at 0. `mean` must be positive."""
    values = np.zeros(len(keys))
    for i in range(len(keys)):
        key = subkey(keys[i], purpose)
        while values[i] <= 0:
            u, v = uniform_pair(key)
            values[i] = mean + sd * math.sqrt(-2 * math.log(u)) * math.cos(math.pi * v)
            key = subkey(key, 0)
    return values


@kernel
def poisson(key: Key, mean: float) -> int:
    """Arrivals of a unit-rate process before time `mean`, so that a larger mean never gives fewer."""
    count, clock = 0, -math.log(uniform(subkey(key, 0)))
    while clock < mean:
        count += 1
        clock -= math.log(uniform(subkey(key, count)))
    return count
