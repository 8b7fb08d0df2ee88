"""The texture of a map of shrubs at three blurs: how uneven it is, how rough, and how much of it is gap.

Clumps that are very small and clumps that are very large both leave a plot looking even. Roughness set
against unevenness tells the two apart.
"""

import math

import numpy as np

from ...arrays import Floats
from ...compiled import kernel

# The gaps between the taps of a [1, 4, 6, 4, 1] / 16 filter, applied in turn: blurs of 1, 2.2 and 3.7 cells.
STRIDES = (1, 2, 3)
# At each blur: unevenness, slope, bend, mean square, and the share that is gap.
PER_BLUR = 5
TEXTURES = PER_BLUR * len(STRIDES)


@kernel
def _blur_and_turn(grid: Floats, stride: int) -> Floats:
    """Blur down the rows, mirrored at the edges, and transpose. Twice blurs both ways."""
    rows, columns = grid.shape
    line, turned = np.empty(columns), np.empty((columns, rows))
    for row in range(rows):
        line[:] = 0
        for tap, weight in enumerate((0.0625, 0.25, 0.375, 0.25, 0.0625)):
            source = (row + (tap - 2) * stride) % (2 * rows)
            source = min(source, 2 * rows - 1 - source)
            for column in range(columns):
                line[column] += weight * grid[source, column]
        for column in range(columns):
            turned[column, row] = line[column]
    return turned


@kernel
def texture(grid: Floats, out: Floats) -> None:
    """Write TEXTURES numbers into `out` for a grid of amounts. They do not depend on the grid's total."""
    rows, columns = grid.shape
    mean = grid.sum() / grid.size
    if mean == 0 or min(rows, columns) < 3:
        return
    root = np.empty((rows, columns))
    for k, stride in enumerate(STRIDES):
        grid = _blur_and_turn(_blur_and_turn(grid, stride), stride)
        roots = squares = gaps = slope = bend = 0.0
        for row in range(rows):
            for column in range(columns):
                level = grid[row, column] / mean
                root[row, column] = math.sqrt(level)
                roots, squares = roots + root[row, column], squares + level * level
                gaps += max(1 - 1.5 * level, 0.0) ** 2
        for row in range(rows - 2):
            for column in range(columns - 2):
                west, east = root[row + 1, column], root[row + 1, column + 2]
                south, north = root[row, column + 1], root[row + 2, column + 1]
                twice = 2 * root[row + 1, column + 1]
                slope += (east - west) ** 2 + (north - south) ** 2
                bend += (east + west - twice) ** 2 + (north + south - twice) ** 2
        unevenness = max(1 - (roots / grid.size) ** 2, 0.0)
        for j, value in enumerate((unevenness, slope / grid.size, bend / grid.size, squares / grid.size)):
            out[PER_BLUR * k + j] = math.log(value + 1e-7)
        out[PER_BLUR * k + 4] = math.sqrt(gaps / grid.size)
