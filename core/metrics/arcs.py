"""The outline of a union of disks, exactly: each circle's arcs that no other disk covers."""

import math

import numpy as np

from ..arrays import Floats
from ..compiled import kernel
from .binning import bin_points, take
from .union_find import root

# Disks are closed: growing each by this much joins tangent ones and seals a point where three circles meet.
SEAL = 1e-12
# An arc runs anticlockwise between two unit vectors from its centre, each with its `_turn`.
CX, CY, RADIUS, START, START_X, START_Y, END, END_X, END_Y = range(9)


@kernel
def _turn(x: float, y: float) -> float:
    """A cheap stand-in for the angle of a vector: it rises from 0 to 4, and is whole on the axes."""
    share = x / (abs(x) + abs(y))
    return 1 - share if y >= 0 else 3 + share


@kernel
def outline(x: Floats, y: Floats, r: Floats) -> tuple[Floats, int, float]:
    """The uncovered arcs, the number of connected components, and the sum of the angles at the corners."""
    order, starts, columns, cells = bin_points(x, y, 2 * (r.max() + SEAL))
    x, y, r = take(x, order), take(y, order), take(r, order)
    count = len(x)
    for i in range(count):
        r[i] += SEAL
    # n circles have at most 6n corners on their union's outline, and each is cut once more at turn 0.
    arcs = np.empty((8 * count + 8, 9))
    near = np.empty(count + 1, np.int64)
    covers = np.empty((count + 1, 7))
    parents = np.arange(count)
    components, corners, total = count, 0.0, 0
    for i in range(count):
        found = 0
        for row in range(-1, 2):
            cell = cells[order[i]] + row * columns
            for j in range(np.uint64(starts[cell - 1]), np.uint64(starts[cell + 2])):
                near[found] = j
                found += ((x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2 < (r[i] + r[j]) ** 2) & (np.int64(j) != i)

        # Each neighbour covers one stretch of this circle. `reach` is how far those across turn 0 go past it.
        stretches, reach, reaching, buried = 0, 0.0, -1, False
        for k in range(found):
            j = near[k]
            if j < i:
                own, other = root(parents, i), root(parents, j)
                parents[own] = other
                components -= own != other
            dx, dy = x[j] - x[i], y[j] - y[i]
            square, gap = dx * dx + dy * dy, r[j] - r[i]
            if square <= (abs(gap) + SEAL) ** 2:
                buried |= gap > 0 or (gap == 0 and j < i)
                continue
            scale = 0.5 / (square * r[i])
            along = (square - gap * (r[i] + r[j])) * scale
            aside = math.sqrt(((r[i] + r[j]) ** 2 - square) * (square - gap * gap)) * scale
            from_x, from_y = along * dx + aside * dy, along * dy - aside * dx
            to_x, to_y = along * dx - aside * dy, along * dy + aside * dx
            begin, end = _turn(from_x, from_y), _turn(to_x, to_y)
            if end < begin:
                if end >= reach:
                    reach, reaching = end, stretches
                end = 4.0
            covers[stretches, 0], covers[stretches, 1], covers[stretches, 2] = begin, from_x, from_y
            covers[stretches, 3], covers[stretches, 4], covers[stretches, 5] = end, to_x, to_y
            covers[stretches, 6] = (r[i] * r[i] + r[j] * r[j] - square) / (2 * r[i] * r[j])
            stretches += 1

        # Walk round: step past every stretch that has begun, then draw an arc up to the next one.
        while not buried and reach < 4:
            following, begin, moved = -1, 4.0, False
            for k in range(stretches):
                if covers[k, 0] <= reach:
                    if covers[k, 3] > reach:
                        reach, reaching, moved = covers[k, 3], k, True
                elif covers[k, 0] <= begin:
                    following, begin = k, covers[k, 0]
            if moved:
                continue
            arcs[total, CX], arcs[total, CY], arcs[total, RADIUS] = x[i], y[i], r[i]
            arcs[total, START], arcs[total, START_X], arcs[total, START_Y] = reach, 1.0, 0.0
            arcs[total, END], arcs[total, END_X], arcs[total, END_Y] = begin, 1.0, 0.0
            if reaching >= 0:
                arcs[total, START_X], arcs[total, START_Y] = covers[reaching, 4], covers[reaching, 5]
            if following >= 0:
                arcs[total, END_X], arcs[total, END_Y] = covers[following, 1], covers[following, 2]
                corners += math.acos(min(1.0, max(-1.0, covers[following, 6])))
            total = min(total + 1, len(arcs) - 1)
            reach, reaching = (covers[following, 3], following) if following >= 0 else (4.0, -1)
    return arcs[:total], components, corners
