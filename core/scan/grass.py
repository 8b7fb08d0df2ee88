"""Grass: whatever stays under the height of the carpet that covers the open ground."""

import numpy as np
from scipy import ndimage

from ..arrays import Bools
from .cloud import Points
from .pixels import PIXEL, Shape, pixel_of, tops

PATCH = 0.5
LOWEST_SHRUB = 0.4
TALLEST_GRASS = 0.8
SKIRT = 0.2
# A carpet is as tall as what this share of the open ground reaches, and its tufts stand a little above that.
CARPET_SHARE = 0.3
TUFT = 0.15
BARE = 0.13


def find_grass(points: Points, candidates: Bools, shape: Shape) -> tuple[Bools, float]:
    """Which of the `candidates` are grass, and its height. `points` include the ground, with z as height."""
    heights = points[2]
    patches = tops(points, heights < 2 * TALLEST_GRASS, (shape[0] // 5, shape[1] // 5), PATCH)
    # Patches beside a shrub hold its low rim, which would pass for tall grass.
    sward = patches[np.isfinite(patches) & (ndimage.maximum_filter(patches, 3) < TALLEST_GRASS + 0.2)]
    if not len(sward):
        sward = np.zeros(1, np.float32)
    carpet = float(np.quantile(sward, 1 - CARPET_SHARE))
    level = min(carpet + 0.07, TALLEST_GRASS)
    nearby_top = ndimage.maximum_filter(tops(points, candidates, shape), round(2 * SKIRT / PIXEL) + 1)
    low = (nearby_top < max(level + TUFT, LOWEST_SHRUB))[pixel_of(points)]
    # On bare ground, low returns beside a shrub are its own skirt.
    return (candidates & low, 0.0) if carpet < BARE else (candidates & (low | (heights < level)), level)
