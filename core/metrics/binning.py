"""Sorting points into square cells, so that finding neighbours takes time in step with their number."""

import math

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import kernel

# The points' order, where each cell's run starts in that order, the cells in a row, and each point's cell.
Bins = tuple[Ints, Ints, int, Ints]


@kernel
def bin_points(x: Floats, y: Floats, reach: float) -> Bins:
    """Cells at least `reach` wide, row by row, with an empty border so that every point has eight around."""
    west, south = x.min(), y.min()
    width, height = x.max() - west, y.max() - south
    scale = 1 / max(reach, math.sqrt(width * height / len(x)), (width + height) / len(x))
    columns, rows = int(width * scale) + 3, int(height * scale) + 3
    cells = np.empty(len(x), np.int64)
    starts = np.zeros(columns * rows + 2, np.int64)
    for i in range(len(x)):
        cells[i] = (int((y[i] - south) * scale) + 1) * columns + int((x[i] - west) * scale) + 1
        starts[cells[i] + 2] += 1
    for cell in range(2, len(starts)):
        starts[cell] += starts[cell - 1]
    order = np.empty(len(x), np.int64)
    for i in range(len(x)):
        order[starts[cells[i] + 1]] = i
        starts[cells[i] + 1] += 1
    return order, starts, columns, cells
