"""How shrubs lie relative to each other: pair counts by distance band, and each one's closest neighbour."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..compiled import kernel, take
from .binning import bin_points

BAND_EDGES = (0, 1, 2, 3, 4, 6, 8, 10, 13)
PAIR_METRICS = tuple(f"pairs_{near}_{far}m" for near, far in pairwise(BAND_EDGES))
_SQUARES = np.array(BAND_EDGES[1:], np.float32) ** 2
# Loops are padded to a multiple of this, since a vectorised loop does its remainder one at a time.
LANES = 32
# Distances are gathered until there are so many, which still fit the first cache, and then counted together.
DISTANCES_AT_ONCE = 4096
WIDEST_GAP = 1.6


@kernel
def _count_within(squares: NDArray[np.float32], count: int, within: Floats) -> None:
    a = b = c = d = e = f = g = h = np.int32(0)  # one scalar a band, so that the loop stays in registers
    for k in range(count):
        square = squares[np.uint64(k)]
        a, b = np.int32(a + (square < _SQUARES[0])), np.int32(b + (square < _SQUARES[1]))
        c, d = np.int32(c + (square < _SQUARES[2])), np.int32(d + (square < _SQUARES[3]))
        e, f = np.int32(e + (square < _SQUARES[4])), np.int32(f + (square < _SQUARES[5]))
        g, h = np.int32(g + (square < _SQUARES[6])), np.int32(h + (square < _SQUARES[7]))
    for band, found in enumerate((a, b, c, d, e, f, g, h)):
        within[band + 1] += found


@kernel
def pair_counts(x: Floats, y: Floats, out: Floats) -> None:
    """Write the number of pairs of centres in each band, near ≤ distance < far, into `out`."""
    order, starts, columns, cells = bin_points(x, y, float(BAND_EDGES[-1]))
    # Single precision doubles the lanes of the vectorised loop, and is a millimetre at worst on a plot.
    east, north = np.zeros(len(x) + LANES, np.float32), np.zeros(len(x) + LANES, np.float32)
    for i in range(len(x)):
        east[i], north[i] = x[order[i]], y[order[i]]
    within, gathered = np.zeros(len(_SQUARES) + 1), 0
    squares = np.empty(DISTANCES_AT_ONCE + len(x) + LANES, np.float32)
    for i in range(len(x)):
        cell = cells[order[i]]
        for first, last in (
            (i + 1, starts[cell + 2]),
            (starts[cell + columns - 1], starts[cell + columns + 2]),
        ):
            own_x, own_y = east[i], north[i]
            for k in range((last - first + LANES - 1) // LANES * LANES):
                dx, dy = east[np.uint64(first + k)] - own_x, north[np.uint64(first + k)] - own_y
                squares[np.uint64(gathered + k)] = dx * dx + dy * dy
            gathered += last - first
        if gathered >= DISTANCES_AT_ONCE or i == len(x) - 1:
            _count_within(squares, gathered, within)
            gathered = 0
    for band in range(len(_SQUARES)):
        out[band] = within[band + 1] - within[band]


@kernel
def closest_gaps(x: Floats, y: Floats, r: Floats) -> Floats:
    """Each shrub's least d / (rᵢ + rⱼ) to another, up to WIDEST_GAP. Spacing κ is a floor under these."""
    order, starts, columns, cells = bin_points(x, y, 2 * WIDEST_GAP * r.max())
    x, y, r = take(x, order), take(y, order), take(r, order)
    gaps = np.full(len(x), WIDEST_GAP**2)
    for i in range(len(x)):
        cell = cells[order[i]]
        least = gaps[i]
        for first, last in (
            (i + 1, starts[cell + 2]),
            (starts[cell + columns - 1], starts[cell + columns + 2]),
        ):
            for j in range(np.uint64(first), np.uint64(last)):
                square = ((x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2) / (r[i] + r[j]) ** 2
                least, gaps[j] = min(least, square), min(gaps[j], square)
        gaps[i] = math.sqrt(least)
    return gaps
