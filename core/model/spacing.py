"""Keeping shrubs apart without losing any.

Shrubs settle from the largest down. One that is too close to a settled shrub tries again nearby, a little
further off each time, at spots accepted in proportion to ω. The count and the radii are untouched, so λ, μ
and σ mean the same at every spacing.
"""

import math

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..compiled import kernel
from .candidates import Bounds
from .noise import JUMP, Keys, subkey, uniform, uniform_pair

ATTEMPTS = 2000
WIDEST_AT = 60


@kernel
def jump_reach(attempt: int, radius: float, spacing: float, lengthscale: float, window: Bounds) -> float:
    """How far from its first spot a shrub may land: in the end, far enough to leave a full clump."""
    nearest = 4 * spacing * radius
    furthest = max(12 * nearest, 3 * lengthscale)
    reach = nearest * (furthest / nearest) ** min(attempt / WIDEST_AT, 1.0)
    return min(reach, max(window[2] - window[0], window[3] - window[1]))


@kernel
def settling_order(r: Floats, keys: Keys) -> Ints:
    """Largest first. Ties go by key, so that neighbouring tiles agree on the order."""
    rank = np.empty(len(r))
    for i in range(len(r)):
        rank[i] = -r[i] * (1 + 1e-9 * uniform(subkey(keys[i], JUMP)))
    return np.argsort(rank)


@kernel
def jumps(
    x: Floats, y: Floats, keys: Keys, waiting: Ints, attempt: int, reach: float
) -> tuple[Floats, Floats]:
    """A new spot for each waiting shrub, uniform within `reach` of its first one."""
    to_x, to_y = np.empty(len(waiting)), np.empty(len(waiting))
    for k, i in enumerate(waiting):
        u, v = uniform_pair(subkey(keys[i], JUMP + 2 * attempt))
        to_x[k] = x[i] + reach * math.sqrt(u) * math.cos(2 * math.pi * v)
        to_y[k] = y[i] + reach * math.sqrt(u) * math.sin(2 * math.pi * v)
    return to_x, to_y


@kernel
def welcome(
    to_x: Floats,
    to_y: Floats,
    to_omega: Floats,
    omega: Floats,
    keys: Keys,
    waiting: Ints,
    attempt: int,
    bounds: Bounds,
) -> Bools:
    """Whether each shrub takes its new spot, by Metropolis's rule on ω. Late attempts are less choosy."""
    power = min(1.0, max(0.1, 1 - (attempt - WIDEST_AT / 2) / WIDEST_AT))
    accepted = np.zeros(len(waiting), np.bool_)
    for k, i in enumerate(waiting):
        if bounds[0] <= to_x[k] < bounds[2] and bounds[1] <= to_y[k] < bounds[3]:
            chance = uniform(subkey(keys[i], JUMP + 2 * attempt + 1))
            accepted[k] = chance < (to_omega[k] / omega[i]) ** power
    return accepted


# The settled shrubs' x and y (NaN until settled), and a grid of linked lists over them.
Ground = tuple[Floats, Floats, Ints, Ints, float]


@kernel
def empty_ground(r: Floats, spacing: float, bounds: Bounds) -> Ground:
    width, height = bounds[2] - bounds[0], bounds[3] - bounds[1]
    cell = math.sqrt(width * height / (len(r) + 1))
    for radius in r:
        cell = max(cell, 2 * spacing * radius)
    first = np.full((int(height / cell) + 3, int(width / cell) + 3), -1)
    return np.full(len(r), np.nan), np.full(len(r), np.nan), first, np.full(len(r), -1), cell


@kernel
def settle(
    ground: Ground,
    waiting: Ints,
    to_x: Floats,
    to_y: Floats,
    accepted: Bools,
    r: Floats,
    spacing: float,
    bounds: Bounds,
) -> Ints:
    """Settle each waiting shrub whose accepted spot is free, and return those still waiting."""
    x, y, first, following, cell = ground
    left = 0
    for k, i in enumerate(waiting):
        free = accepted[k]
        column, row = int((to_x[k] - bounds[0]) / cell) + 1, int((to_y[k] - bounds[1]) / cell) + 1
        for near in range(9):
            j = first[row - 1 + near // 3, column - 1 + near % 3] if free else -1
            while j >= 0 and free:
                free = (x[j] - to_x[k]) ** 2 + (y[j] - to_y[k]) ** 2 >= (spacing * (r[i] + r[j])) ** 2
                j = following[j]
        if free:
            x[i], y[i] = to_x[k], to_y[k]
            following[i], first[row, column] = first[row, column], i
        else:
            waiting[left] = i
            left += 1
    return waiting[:left]
