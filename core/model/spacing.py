"""Keeping shrubs apart without losing any.

Shrubs settle from the largest down. One that is too close to a settled shrub tries again nearby, a little
further off each time, at spots accepted in proportion to ω. The count and the radii are untouched, so λ, μ
and σ mean the same at every spacing.
"""

import math

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import kernel, take
from .noise import JUMP, Keys, subkey, uniform, uniform_pair
from .window import Bounds

ATTEMPTS = 2000
WIDEST_AT = 60
# A spot is likeliest to be taken by a shrub in its own cell, so that one is looked at first.
AROUND = ((1, 1), (1, 0), (1, 2), (0, 1), (2, 1), (0, 0), (0, 2), (2, 0), (2, 2))

# Each shrub's first x and y, its radius, its key, and ω at that first spot.
Shrubs = tuple[Floats, Floats, Floats, Keys, Floats]
# Some shrubs, and the x and y that each would move to.
Moves = tuple[Ints, Floats, Floats]
# The settled shrubs' x and y (NaN until settled), and a grid of linked lists over them.
Ground = tuple[Floats, Floats, Ints, Ints, float]


@kernel
def jump_reach(attempt: int, radius: float, spacing: float, lengthscale: float, window: Bounds) -> float:
    """How far from its first spot a shrub may land: in the end, far enough to leave a full clump."""
    nearest = 4 * spacing * radius
    furthest = max(12 * nearest, 3 * lengthscale)
    reach = nearest * (furthest / nearest) ** min(attempt / WIDEST_AT, 1.0)
    return min(reach, max(window[2] - window[0], window[3] - window[1]))


@kernel
def _settling_order(r: Floats, keys: Keys) -> Ints:
    """Largest first. Ties go by key, so that neighbouring tiles agree on the order."""
    rank = np.empty(len(r))
    for i in range(len(r)):
        rank[i] = -r[i] * (1 + 1e-9 * uniform(subkey(keys[i], JUMP)))
    return np.argsort(rank)


@kernel
def _empty_ground(r: Floats, spacing: float, bounds: Bounds) -> Ground:
    width, height = bounds[2] - bounds[0], bounds[3] - bounds[1]
    cell = math.sqrt(width * height / (len(r) + 1))
    for radius in r:
        cell = max(cell, 2 * spacing * radius)
    first = np.full((int(height / cell) + 3, int(width / cell) + 3), -1)
    return np.full(len(r), np.nan), np.full(len(r), np.nan), first, np.full(len(r), -1), cell


@kernel
def _free_moves(
    ground: Ground, moves: Moves, r: Floats, spacing: float, bounds: Bounds, make: np.bool_
) -> Moves:
    """The moves whose spots are free. With `make`, each is made before the next is looked at."""
    x, y, first, following, cell = ground
    movers, to_x, to_y = moves
    count = 0
    for k in range(len(movers)):
        i, at_x, at_y, free = movers[k], to_x[k], to_y[k], True
        column, row = int((at_x - bounds[0]) / cell), int((at_y - bounds[1]) / cell)
        for down, across in AROUND:
            j = first[np.uint64(row + down), np.uint64(column + across)]
            while j >= 0:
                other = np.uint64(j)
                free &= (x[other] - at_x) ** 2 + (y[other] - at_y) ** 2 >= (spacing * (r[i] + r[other])) ** 2
                j = following[other]
            if not free:
                break
        movers[count], to_x[count], to_y[count] = i, at_x, at_y
        count += free
        if free and make:
            x[i], y[i] = at_x, at_y
            following[i], first[row + 1, column + 1] = first[row + 1, column + 1], i
    return movers[:count], to_x[:count], to_y[:count]


@kernel
def jumps(
    ground: Ground, shrubs: Shrubs, waiting: Ints, attempt: int, reach: float, spacing: float, bounds: Bounds
) -> Moves:
    """Each waiting shrub tries a spot within `reach` of its first. Return the moves to free spots."""
    x, y, r, keys, _ = shrubs
    movers, to_x, to_y = np.empty(len(waiting), np.int64), np.empty(len(waiting)), np.empty(len(waiting))
    count = 0
    for i in waiting:
        u, v = uniform_pair(subkey(keys[i], JUMP + 2 * attempt))
        at_x = x[i] + reach * math.sqrt(u) * math.cos(2 * math.pi * v)
        at_y = y[i] + reach * math.sqrt(u) * math.sin(2 * math.pi * v)
        movers[count], to_x[count], to_y[count] = i, at_x, at_y
        count += (bounds[0] <= at_x) & (at_x < bounds[2]) & (bounds[1] <= at_y) & (at_y < bounds[3])
    return _free_moves(
        ground, (movers[:count], to_x[:count], to_y[:count]), r, spacing, bounds, np.bool_(False)
    )


@kernel
def settle(
    ground: Ground,
    shrubs: Shrubs,
    waiting: Ints,
    moves: Moves,
    to_omega: Floats,
    attempt: int | np.int64,
    spacing: float,
    bounds: Bounds,
) -> Ints:
    """Make each move that passes Metropolis's rule on ω and is still free. Return the shrubs left waiting."""
    _, _, r, keys, omega = shrubs
    movers, to_x, to_y = moves
    # Late attempts are less choosy, so that a full clump spills over.
    power = min(1.0, max(0.1, 1 - (int(attempt) - WIDEST_AT / 2) / WIDEST_AT))
    count = 0
    for k in range(len(movers)):
        i = movers[k]
        chance = uniform(subkey(keys[i], JUMP + 2 * int(attempt) + 1))
        movers[count], to_x[count], to_y[count] = i, to_x[k], to_y[k]
        count += to_omega[k] >= omega[i] or chance < (to_omega[k] / omega[i]) ** power
    _free_moves(ground, (movers[:count], to_x[:count], to_y[:count]), r, spacing, bounds, np.bool_(True))
    left, settled_x = 0, ground[0]
    for i in waiting:
        waiting[left] = i
        left += np.isnan(settled_x[i])
    return waiting[:left]


@kernel
def settle_in_place(shrubs: Shrubs, spacing: float, bounds: Bounds) -> tuple[Ground, Ints]:
    """The first attempt, at each shrub's own spot. Return the ground and the shrubs left waiting."""
    x, y, r, keys, omega = shrubs
    ground, order = _empty_ground(r, spacing, bounds), _settling_order(r, keys)
    moves = order.copy(), take(x, order), take(y, order)
    return ground, settle(ground, shrubs, order, moves, take(omega, order), np.int64(0), spacing, bounds)
