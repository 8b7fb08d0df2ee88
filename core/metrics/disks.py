"""All the metrics of a mosaic of disks, as one vector."""

import math

import numpy as np

from ..arrays import Floats
from ..compiled import kernel
from .arcs import outline
from .cell_cover import sweep
from .grid import GRID_METRICS, grid_statistics
from .outlined import Ground
from .pairs import PAIR_METRICS, pair_counts

SHAPE_METRICS = (
    *("count", "cover", "perimeter", "components", "holes"),
    *("density", "radius", "radius_sd", "deep_overlaps"),
)
DISK_METRICS = (*SHAPE_METRICS, *GRID_METRICS, *PAIR_METRICS)
_GRID, _PAIRS, _TOTAL = len(SHAPE_METRICS), len(SHAPE_METRICS) + len(GRID_METRICS), len(DISK_METRICS)


@kernel
def disk_metrics(x: Floats, y: Floats, r: Floats, width: float, height: float, ground: Ground) -> Floats:
    """DISK_METRICS for disks on the window [0, width] × [0, height]. What is not defined is NaN.

    Inside an outline, `cover` counts each edge cell by its share of the plot, and `perimeter` is the
    window's.
    """
    out = np.zeros(_TOTAL)
    count, area = len(x), ground.shares.sum() if ground.shares.size else width * height
    if count:
        arcs, out[3], out[4], out[8] = outline(x, y, r)
        areas, out[2] = sweep(arcs, width, height)
        covered = 0.0 if ground.shares.size else areas.sum()
        for row in range(ground.shares.shape[0]):
            for column in range(ground.shares.shape[1]):
                covered += areas[row, column] * ground.shares[row, column]
        out[1] = min(covered / area, 1.0)
        pair_counts(x, y, out[_PAIRS:])
    else:
        areas, out[8] = np.zeros((math.ceil(height), math.ceil(width))), np.nan
    mean, squares = r.sum() / count, 0.0
    for radius in r:
        squares += (radius - mean) ** 2
    out[0], out[5], out[6] = count, count / area, mean
    out[7] = math.sqrt(squares / (count - 1)) if count > 1 else np.nan
    row, column, rows, columns = ground.box
    if row or column:
        areas = areas[row:, column:].copy()
    grid_statistics(areas, rows, columns, out[_GRID:])
    return out
