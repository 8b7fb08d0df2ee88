"""What can be seen of a map of foliage from a scanner's station, by a sweep of rays.

A place is in sight if the ray to it crosses no more foliage than the scan's `reach` at that range. The same
sweep hides a real scan's map and each simulated one, so the two lose the same kind of ground.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..compiled import kernel

Cells = NDArray[np.uint8]
Lengths = NDArray[np.int16]
OUT_OF_SIGHT = 10_000
Rays = NDArray[np.int16]
"""For each ray and each step along it, the offset in rows and in columns."""


def sweep_rays(steps: int) -> Rays:
    """Rays of `steps` cells, close enough together to pass through nearly every cell that far out."""
    count = math.ceil(2.2 * math.pi * steps)
    angles, ranges = 2 * np.pi * (np.arange(count)[:, None] + 0.5) / count, np.arange(steps)
    return np.rint(np.stack([np.sin(angles) * ranges, np.cos(angles) * ranges], axis=-1)).astype(np.int16)


@kernel
def sweep_sight(
    foliage: Cells, row: int, column: int, rays: Rays, reach: Lengths, overhead: float, excess: Lengths
) -> None:
    """Lower each cell's `excess` to the foliage on the way from (`row`, `column`), less the `reach` there.

    Lengths are in cells, and a cell is in sight if its excess is 0 or less. A ray passes above the shrubs for
    the first `overhead` share of its way, as it does where they are lower than the tripod.
    """
    rows, columns = foliage.shape
    crossed = np.zeros(len(reach) + 1, np.int16)
    descent = (overhead * np.arange(len(reach))).astype(np.uint32)
    leaves, least = foliage.ravel(), excess.reshape(-1)
    for ray in range(len(rays)):
        offsets, total = rays[ray], 0
        for step in range(np.uint64(len(reach))):
            j, i = np.uint64(row + offsets[step, 0]), np.uint64(column + offsets[step, 1])
            if j >= np.uint64(rows) or i >= np.uint64(columns):
                break
            cell, crossed[step] = j * np.uint64(columns) + i, total
            least[cell] = min(least[cell], total - crossed[descent[step]] - reach[step])
            total += leaves[cell]
