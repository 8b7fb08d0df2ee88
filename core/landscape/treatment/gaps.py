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
X, Y, EXTENT, GAP, OUTSIDE, UNSURE = range(6)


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
    # Put in order beforehand, the shrubs are read from memory in a row.
    order = np.argsort(-ranks)
    shrubs = tuple(each[order] for each in (x, y, r, extent, gaps, listed))
    stays, unsure = np.empty((2, len(x)), bool)
    stays[order], unsure[order] = _choose(
        shrubs, clump, np.isinf(ranks)[order], doubt[order], edge[order], *grid
    )
    return stays, unsure


@kernel
def _choose(
    shrubs: tuple[Floats, ...],
    clump: float,
    outside: Bools,
    doubt: Bools,
    edge: Bools,
    lattice: Lattice,
    firsts: Ints,
    entries: Ints,
) -> tuple[Bools, Bools]:
    xs, ys, radii, extents, gaps, listed = shrubs
    stays, unsure, used = np.zeros(len(xs), np.bool_), doubt.copy(), 0
    # Those that others must keep away from, side by side in memory.
    kept, count = np.empty((len(xs), 6)), 0
    for i in range(len(xs)):
        x, y, extent, gap = xs[i], ys[i], extents[i], gaps[i]
        blocked = joins = may_be_blocked = may_join = False
        west, east, south, north = span(lattice, x, y, extent + gap + CLEARANCE)
        for row in range(south, south if outside[i] else north):
            for cell in range(row * lattice[3] + west, row * lattice[3] + east):
                entry = firsts[cell]
                while entry != END and (clump > 0 or not blocked):
                    j, entry = entries[entry, 0], entries[entry, 1]
                    distance = math.sqrt((kept[j, X] - x) ** 2 + (kept[j, Y] - y) ** 2)
                    spare = distance - extent - kept[j, EXTENT] - max(gap, kept[j, GAP])
                    if spare < CLEARANCE and abs(spare) > EXACTLY:
                        fits = (
                            distance + radii[i] <= clump / 2 and gap <= kept[j, GAP] and not kept[j, OUTSIDE]
                        )
                        if kept[j, UNSURE]:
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
            kept[count] = x, y, extent, gap, 1.0 * outside[i], 1.0 * unsure[i]
            used = enter(lattice, firsts, entries, used, count, x, y, listed[i])
            count += 1
    return stays, unsure
