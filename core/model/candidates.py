"""Candidate shrubs: a Poisson process over the plane and an arrival time t, one per m² in each unit of time.

A candidate becomes a shrub where t / ω ≤ rate. That thins the process in proportion to ω, and a higher rate
only ever adds shrubs.
"""

import math

import numpy as np

from ..arrays import Floats
from ..compiled import kernel
from .noise import CANDIDATES, POSITION, Key, Keys, subkey, uniform, uniform_pair
from .window import Bounds

CELL = 5.0
# The mean of ω is a half, so this many candidates for each shrub are usually enough at the first try.
FIRST_RATE = 2.4


@kernel
def candidates(key: Key, bounds: Bounds, horizon: float) -> tuple[Floats, Floats, Floats, Keys]:
    """The x, y, arrival time and key of each candidate in `bounds` that arrives before `horizon`."""
    west, south, east, north = bounds
    expected = (east - west) * (north - south) * horizon
    room = int(expected + 10 * math.sqrt(expected) + 40)
    x, y, arrival, keys = np.empty(room), np.empty(room), np.empty(room), np.empty(room, np.uint64)
    count = 0
    key = subkey(key, CANDIDATES)
    for row in range(math.floor(south / CELL), math.ceil(north / CELL)):
        row_key = subkey(key, row)
        for column in range(math.floor(west / CELL), math.ceil(east / CELL)):
            cell_key = subkey(row_key, column)
            clock, turn = 0.0, 0
            while count < room:
                own_key = subkey(cell_key, turn)
                turn += 1
                clock -= math.log(uniform(own_key)) / (CELL * CELL)
                if clock >= horizon:
                    break
                u, v = uniform_pair(subkey(own_key, POSITION))
                x[count], y[count] = (column + u) * CELL, (row + v) * CELL
                if west <= x[count] < east and south <= y[count] < north:
                    arrival[count], keys[count] = clock, own_key
                    count += 1
    return x[:count], y[:count], arrival[:count], keys[:count]


@kernel
def rate_for_count(
    arrival: Floats, omega: Floats, count: int, rate: float, ceiling: float
) -> tuple[float, float, bool]:
    """The rate that keeps exactly `count` candidates; or, if they are too few, the rate and ceiling to try.

    The ceiling is a bound on ω. Candidates are needed only up to the time rate × ceiling, which keeps their
    number in hand on a plot that lies wholly in a gap of the field.
    """
    kept = np.empty(len(arrival))
    found, total, highest = 0, 0.0, 0.0
    for i in range(len(arrival)):
        kept[found] = arrival[i] / omega[i]
        found += kept[found] <= rate
        total += omega[i]
        highest = max(highest, omega[i])
    if found >= count:
        return _kth_smallest(kept[:found], count - 1), ceiling, True
    if total == 0 or len(arrival) < 64:
        return 2 * rate, ceiling, False
    expected = total / ceiling
    wanted = count + 3 * math.sqrt(count)
    return rate * max(wanted / expected, 1.15), min(1.0, 3 * highest), False


@kernel
def _kth_smallest(values: Floats, k: int) -> float:
    """Quickselect, in place. It compiles in a fraction of the time that `np.partition` takes."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, i, j = values[k], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        low, high = (i if j < k else low), (j if k < i else high)
    return values[k]


@kernel
def thin(
    x: Floats, y: Floats, arrival: Floats, keys: Keys, omega: Floats, rate: float
) -> tuple[Floats, Floats, Keys, Floats]:
    """The x, y, key and ω of the candidates kept at `rate`. The inputs are overwritten."""
    kept = 0
    for i in range(len(x)):
        keep = arrival[i] / omega[i] <= rate
        x[kept], y[kept], keys[kept], omega[kept] = x[i], y[i], keys[i], omega[i]
        kept += keep
    return x[:kept], y[:kept], keys[:kept], omega[:kept]
