"""How broken up a layout is: its patches of touching crowns, and the gaps between them."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...compiled import kernel
from ...metrics.measure import mosaic_cover
from ...metrics.union_find import root
from ...model.observations import Mosaic
from .crown_grid import END, Lattice, crown_grid, enter, span


class Patches(NamedTuple):
    """The area of the `largest` in m², and each patch's `gaps` to its nearest neighbour, crown to crown."""

    largest: float
    gaps: Floats


def measure_patches(shrubs: Mosaic) -> Patches:
    if not shrubs.count:
        return Patches(0.0, np.empty(0))
    x, y, r = shrubs.x.copy(), shrubs.y.copy(), shrubs.r.copy()
    grid = crown_grid(x, y, r, max(3 * float(r.mean()), math.sqrt(np.ptp(x) * np.ptp(y) / len(x))))
    patch = _join_touching(x, y, r, *grid)
    crowns = np.bincount(patch, math.pi * r**2, len(x))
    largest = 0.0
    # Overlaps only take from a patch's area, so few need to be measured.
    for each in np.argsort(-crowns):
        if crowns[each] <= largest * (1 + 1e-6):
            break
        largest = max(largest, _covered(shrubs.select(patch == each)))
    several = np.count_nonzero(crowns) > 1
    return Patches(largest, _nearest_others(x, y, r, patch, *grid)[crowns > 0] if several else np.empty(0))


def _covered(patch: Mosaic) -> float:
    x, y, r = patch.x, patch.y, patch.r
    west, south = (x - r).min() - 1, (y - r).min() - 1
    box = replace(
        patch.window, x0=west, y0=south, width=(x + r).max() + 1 - west, height=(y + r).max() + 1 - south
    )
    return mosaic_cover(Mosaic(x, y, r, box)) * box.area


@kernel
def _join_touching(x: Floats, y: Floats, r: Floats, lattice: Lattice, firsts: Ints, entries: Ints) -> Ints:
    """For each shrub, the one that stands for its patch. It leaves them all entered in the grid."""
    parents, used = np.arange(len(x)), 0
    for i in range(len(x)):
        west, east, south, north = span(lattice, x[i], y[i], r[i])
        for row in range(south, north):
            for cell in range(row * lattice[3] + west, row * lattice[3] + east):
                entry = firsts[cell]
                while entry != END:
                    j, entry = entries[entry, 0], entries[entry, 1]
                    if (x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2 < (r[i] + r[j]) ** 2:
                        own, other = root(parents, i), root(parents, j)
                        parents[max(own, other)] = min(own, other)
        used = enter(lattice, firsts, entries, used, i, x[i], y[i], r[i])
    for i in range(len(x)):
        parents[i] = root(parents, i)
    return parents


@kernel
def _nearest_others(
    x: Floats, y: Floats, r: Floats, patch: Ints, lattice: Lattice, firsts: Ints, entries: Ints
) -> Floats:
    """Each patch's gap, looking twice as far each round from those that have found nothing so near."""
    nearest, reach, waiting = np.full(len(x), np.inf), 0.25 / lattice[2], np.arange(len(x))
    while len(waiting):
        for i in waiting:
            own = patch[i]
            west, east, south, north = span(lattice, x[i], y[i], r[i] + min(reach, nearest[own]))
            for row in range(south, north):
                for cell in range(row * lattice[3] + west, row * lattice[3] + east):
                    entry = firsts[cell]
                    while entry != END:
                        j, entry = entries[entry, 0], entries[entry, 1]
                        if patch[j] != own:
                            gap = math.sqrt((x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2) - r[i] - r[j]
                            nearest[own] = min(nearest[own], gap)
        waiting = waiting[nearest[patch[waiting]] > reach]
        reach *= 2
    return nearest
