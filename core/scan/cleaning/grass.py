"""Grass: whatever stays under the height of the carpet that covers the open ground."""

import numpy as np
from scipy import ndimage

from ...arrays import Bools
from ..cloud import Points
from ..pixels import PIXEL, Shape, pixel_of, tops
from .ground import SKIN

PATCH = 0.5
LOWEST_SHRUB = 0.4
TALLEST_GRASS = 0.8
SKIRT = 0.2
# There is a carpet if this share of the open ground is not bare. Its tufts stand a little above its height.
CARPET_SHARE = 0.3
TUFT = 0.15
BARE = 0.13


def find_grass(points: Points, candidates: Bools, shape: Shape, has_ground: bool) -> tuple[Bools, float]:
    """Which of the `candidates` are grass, and its height. `points` include the ground, with z as height."""
    heights = points[2]
    patches = tops(points, heights < 2 * TALLEST_GRASS, (shape[0] // 5, shape[1] // 5), PATCH)
    if not has_ground:  # bare ground then shows as no returns at all
        patches = np.maximum(patches, 0)
    # Patches beside a shrub hold its low rim, which would pass for tall grass.
    is_open = np.isfinite(patches) & (ndimage.maximum_filter(patches, 3) < TALLEST_GRASS + 0.2)
    level = 0.0
    if is_open.mean() > 0.02 and np.mean(patches[is_open] > BARE) > CARPET_SHARE:
        # Taken over returns and not over the patches' tops, which would rise with the point density.
        sward = heights[is_open[pixel_of(points, PATCH)] & (heights < 2 * TALLEST_GRASS) & (heights > SKIN)]
        level = min(float(np.quantile(sward, 0.75)) + 0.07, TALLEST_GRASS)
    # On bare ground the low returns beside a shrub are its own skirt, and stay.
    nearby_top = ndimage.maximum_filter(tops(points, candidates, shape), round(2 * SKIRT / PIXEL) + 1)
    grass = (nearby_top < max(level + TUFT, LOWEST_SHRUB))[pixel_of(points)]
    return candidates & (grass | (heights < level)), level
