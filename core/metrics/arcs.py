"""The outline of a union of disks, exactly: each circle's arcs that no other disk covers.

The work is done in flat passes over all overlapping pairs, since a mispredicted branch costs more than the
arithmetic. Angles are measured in turns, a cheap stand-in: whole numbers that run once round a circle.
"""

import math

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import kernel, take
from .binning import bin_points
from .union_find import root

# Disks are closed: growing each by this much joins tangent ones and seals a point where three circles meet.
SEAL = 1e-12
QUARTER = 2**50
CIRCLE = 4 * QUARTER
SECTOR = CIRCLE // 64
PAIRS_AT_ONCE = 256
# An arc runs anticlockwise between two offsets from its centre, through QUARTERS quadrants from FIRST on.
CX, CY, RADIUS, START_X, START_Y, END_X, END_Y, FIRST, QUARTERS = range(9)
# A pair: the neighbour's offset and both radii, then the two ends of the stretch that it covers.
DX, DY, OWN, OTHER, FROM_X, FROM_Y, TO_X, TO_Y, FROM, TO = range(10)


@kernel
def _turn(x: float, y: float) -> float:
    """Rises with the angle of a vector from 0 to CIRCLE, by QUARTER between the axes."""
    return QUARTER * (2 - math.copysign(1 + x / (abs(x) + abs(y)), y))


@kernel
def _cut_circles(pairs: Floats, count: int) -> None:
    """Where each pair's circles cross. Rows are taken one by one so that the loops vectorise."""
    dx, dy, own, other = pairs[DX], pairs[DY], pairs[OWN], pairs[OTHER]
    from_x, from_y, to_x, to_y = pairs[FROM_X], pairs[FROM_Y], pairs[TO_X], pairs[TO_Y]
    along, aside = pairs[FROM], pairs[TO]
    for k in range(count):
        square, gap, span = dx[k] * dx[k] + dy[k] * dy[k], other[k] - own[k], other[k] + own[k]
        scale = 0.5 / square
        along[k] = (square - gap * span) * scale
        aside[k] = math.sqrt((span * span - square) * (square - gap * gap)) * scale
    for k in range(count):
        from_x[k], from_y[k] = along[k] * dx[k] + aside[k] * dy[k], along[k] * dy[k] - aside[k] * dx[k]
    for k in range(count):
        to_x[k], to_y[k] = along[k] * dx[k] - aside[k] * dy[k], along[k] * dy[k] + aside[k] * dx[k]
    for k in range(count):
        along[k] = _turn(from_x[k], from_y[k])
    for k in range(count):
        aside[k] = _turn(to_x[k], to_y[k])


@kernel
def _trace(
    x: Floats, y: Floats, pairs: Floats, count: int, owners: Ints, runs: Ints, buried: Ints, arcs: Floats
) -> tuple[int, int]:
    """Write an arc from each stretch's end that no other stretch covers. Return their number and turning."""
    begins, lengths, open_ends = (
        np.empty(count, np.int64),
        np.empty(count, np.int64),
        np.empty(count, np.int64),
    )
    for k in range(count):
        begins[k] = int(pairs[FROM, k])
        lengths[k] = max((int(pairs[TO, k]) - begins[k]) % CIRCLE, 1)
        # A bit for each 64th of the circle that the stretch covers whole rules out most ends at a glance.
        first = np.uint64(begins[k] // SECTOR + 1)
        ones = (np.uint64(1) << np.uint64(max(lengths[k] // SECTOR - 1, 0))) - np.uint64(1)
        rotated = (ones << (first & np.uint64(63))) | (ones >> (-first & np.uint64(63)))
        buried[np.uint64(owners[k])] |= np.int64(rotated)
    found = 0
    for k in range(count):
        open_ends[np.uint64(found)] = k
        found += 1 - (buried[np.uint64(owners[k])] >> ((begins[k] + lengths[k]) // SECTOR % 64) & 1)

    total = turning = 0
    for turn in range(found):
        own = np.uint64(open_ends[turn])
        i, start = np.uint64(owners[own]), (begins[own] + lengths[own]) % CIRCLE
        covered, least, following = False, CIRCLE, own
        for other in range(np.uint64(runs[i]), np.uint64(runs[i + np.uint64(1)])):
            # Of two stretches that end together, as identical neighbours give, the first has the arc.
            covered |= (start - begins[other]) % CIRCLE < lengths[other] + (other < own)
            ahead = (begins[other] - start) % CIRCLE
            following, least = (np.uint64(other) if ahead < least else following), min(ahead, least)
        if covered or total == len(arcs):
            continue
        end_x, end_y = pairs[FROM_X, following], pairs[FROM_Y, following]
        arc = np.uint64(total)
        arcs[arc, CX], arcs[arc, CY], arcs[arc, RADIUS] = x[i], y[i], pairs[OWN, own]
        arcs[arc, START_X], arcs[arc, START_Y] = pairs[TO_X, own], pairs[TO_Y, own]
        arcs[arc, END_X], arcs[arc, END_Y] = end_x, end_y
        arcs[arc, FIRST], arcs[arc, QUARTERS] = start // QUARTER, (start % QUARTER + least) // QUARTER + 1
        # At the corner the outward normal swings back to that of the next circle.
        onward = int(_turn(end_x - pairs[DX, following], end_y - pairs[DY, following]))
        total, turning = (
            total + 1,
            turning + ((least - (begins[following] - onward + QUARTER) % CIRCLE + QUARTER) >> 24),
        )
    return total, turning


@kernel
def outline(x: Floats, y: Floats, r: Floats) -> tuple[Floats, int, int, float]:
    """The uncovered arcs, the numbers of connected components and of holes, and the share of deep overlaps.

    Two disks overlap deeply where their centres are nearer than the mean of their radii. Among shrubs that
    ignore each other that is about a quarter of the overlaps, however dense or clumped they are.
    """
    order, starts, columns, cells = bin_points(x, y, 2 * (r.max() + SEAL))
    x, y, r = take(x, order), take(y, order), take(r, order)
    count = len(x)
    for disk in range(count):
        r[disk] += SEAL
    arcs = np.empty((6 * count + 6, 9))  # n circles have fewer than 6n corners on their union's outline
    room = PAIRS_AT_ONCE + count + 8
    pairs, near, owners = np.empty((10, room)), np.empty(room, np.int64), np.empty(room, np.int64)
    runs, buried, parents = np.zeros(count + 1, np.int64), np.zeros(count, np.int64), np.arange(count)
    components, total, turning, done, overlaps, deep = count, 0, 0, 0, 0, 0
    while done < count:
        first, found = done, 0
        while done < count and found < PAIRS_AT_ONCE:
            own_x, own_y, own_r, cell = x[done], y[done], r[done], cells[order[done]]
            for row in (cell - columns, cell, cell + columns):
                for m in range(np.uint64(starts[row - 1]), np.uint64(starts[row + 2])):
                    near[np.uint64(found)], owners[np.uint64(found)] = m, done
                    touching = (x[m] - own_x) ** 2 + (y[m] - own_y) ** 2 < (own_r + r[m]) ** 2
                    found += touching & (np.int64(m) != done)
            done += 1

        crossing = earlier = 0
        joins = np.empty((found + 1, 2), np.int64)
        for k in range(found):
            i, j, at = np.uint64(owners[k]), np.uint64(near[k]), np.uint64(crossing)
            joins[np.uint64(earlier), 0], joins[np.uint64(earlier), 1] = i, j
            earlier += int(j < i)
            dx, dy, gap = x[j] - x[i], y[j] - y[i], r[j] - r[i]
            overlaps, deep = overlaps + 1, deep + int(4 * (dx * dx + dy * dy) < (r[i] + r[j]) ** 2)
            if dx * dx + dy * dy > (abs(gap) + SEAL) ** 2:
                pairs[DX, at], pairs[DY, at], pairs[OWN, at], pairs[OTHER, at] = dx, dy, r[i], r[j]
                owners[at] = i
                runs[i + np.uint64(1)] += 1
                crossing += 1
            elif gap > 0 or (gap == 0 and j < i):
                buried[i] = -1
        for k in range(earlier):
            own, other = root(parents, joins[k, 0]), root(parents, joins[k, 1])
            parents[np.uint64(max(own, other))] = min(own, other)
            components -= own != other

        runs[first] = 0
        for disk in range(first, done):
            if runs[disk + 1] == 0 and buried[disk] == 0:
                for column, value in enumerate(
                    (x[disk], y[disk], r[disk], r[disk], 0.0, r[disk], 0.0, 0.0, 4.0)
                ):
                    arcs[total, column] = value
                total, turning = total + 1, turning + (CIRCLE >> 24)
            runs[disk + 1] += runs[disk]
        _cut_circles(pairs, crossing)
        traced, turned = _trace(
            x, y, pairs, crossing, owners, runs, buried, arcs[total : len(arcs) - (count - done)]
        )
        total, turning = total + traced, turning + turned
    return arcs[:total], components, components - round(turning / (CIRCLE >> 24)), deep / np.float64(overlaps)
