"""Leaving shrubs, or clumps of them, a gap apart.

In order of rank, a shrub stays unless it is too near one that has stayed. In a tile, shrubs by the edge may
have neighbours that are not in hand, so their fate is in doubt, and so is that of any shrub that hangs on
theirs. Every fate that is not in doubt is the one that the whole layout would give.
"""

import math

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...compiled import kernel
from .crown_grid import END, Lattice, crown_grid, enter, span

# Metres added to the gap, so that it survives the rounding of a CSV. A gap met exactly, as typed, is enough.
CLEARANCE = 2e-5
EXACTLY = 1e-9


def keep_apart(
    crowns: tuple[Floats, Floats, Floats],
    gaps: Floats,
    clump: float,
    ranks: Floats,
    doubt: Bools,
    edge: Bools,
) -> tuple[Bools, Bools]:
    """Which shrubs stay, and whose fate is in doubt. One in doubt counts as staying.

    Parameters
    ----------
    gaps
        What each shrub needs round it. Between two, the larger holds.
    clump
        A shrub that stays keeps with it those that fit in a circle this wide about its centre.
    ranks
        The highest stay first. Shrubs of infinite rank are outside the scope, and all stay.
    doubt, edge
        Shrubs that may already be gone, and those that may have unseen neighbours.
    """
    x, y, r = crowns
    if not len(x):
        return np.zeros(0, bool), doubt
    extent = np.where(np.isinf(ranks), r, np.maximum(r, clump / 2))
    # With each entered this wide, a search as far as a shrub's own gap also meets those that need more.
    listed = extent + (gaps - gaps.min())
    grid = crown_grid(x, y, listed, float(2 * extent.mean() + gaps.mean()))
    shrubs = np.column_stack([x, y, r, extent, gaps, listed])
    return _choose(shrubs, clump, np.argsort(-ranks), np.isinf(ranks), doubt, edge, *grid)


@kernel
def _choose(
    shrubs: Floats,
    clump: float,
    order: Ints,
    outside: Bools,
    doubt: Bools,
    edge: Bools,
    lattice: Lattice,
    firsts: Ints,
    entries: Ints,
) -> tuple[Bools, Bools]:
    stays, unsure, used = np.zeros(len(order), np.bool_), doubt.copy(), 0
    for i in order:
        x, y, r, extent, gap = shrubs[i, 0], shrubs[i, 1], shrubs[i, 2], shrubs[i, 3], shrubs[i, 4]
        blocked = joins = may_be_blocked = may_join = False
        west, east, south, north = span(lattice, x, y, extent + gap + CLEARANCE)
        for row in range(south, south if outside[i] else north):
            for cell in range(row * lattice[3] + west, row * lattice[3] + east):
                entry = firsts[cell]
                while entry != END:
                    j, entry = entries[entry, 0], entries[entry, 1]
                    distance = math.sqrt((shrubs[j, 0] - x) ** 2 + (shrubs[j, 1] - y) ** 2)
                    spare = distance - extent - shrubs[j, 3] - max(gap, shrubs[j, 4])
                    if spare < CLEARANCE and abs(spare) > EXACTLY:
                        fits = distance + r <= clump / 2 and gap <= shrubs[j, 4] and not outside[j]
                        if unsure[j]:
                            may_be_blocked, may_join = True, may_join or fits
                        else:
                            blocked, joins = True, joins or fits
            if blocked and clump == 0:
                break
        if blocked and not joins:
            stays[i] = unsure[i] = may_join or (edge[i] and clump > 0)
        elif blocked:
            stays[i] = True
        else:
            stays[i], unsure[i] = True, doubt[i] or may_be_blocked or (edge[i] and not outside[i])
            used = enter(lattice, firsts, entries, used, i, x, y, shrubs[i, 5])
    return stays, unsure
