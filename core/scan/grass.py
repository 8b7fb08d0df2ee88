"""Grass: whatever stays under the height of the carpet that covers the open ground."""

import numpy as np
from scipy import ndimage

from ..arrays import Bools
from .cloud import Points
from .pixels import Shape, grown, pixel_of, tops

PATCH = 0.5
LOWEST_SHRUB = 0.3
TALLEST_GRASS = 0.8
SKIRT = 0.3


def find_grass(points: Points, candidates: Bools, shape: Shape) -> tuple[Bools, float]:
    """Which of the `candidates` are grass, and its height. `points` include the ground, with z as height."""
    heights = points[2]
    patches = tops(points, heights < 2 * TALLEST_GRASS, (shape[0] // 5, shape[1] // 5), PATCH)
    # Patches beside a shrub hold its low rim, which would pass for tall grass.
    sward = patches[np.isfinite(patches) & (ndimage.maximum_filter(patches, 3) < TALLEST_GRASS + 0.2)]
    if not len(sward):
        sward = np.zeros(1, np.float32)
    usual = np.median(sward)
    reach = usual + 4 * np.median(np.abs(sward - usual))
    level = float(np.clip(min(reach, np.quantile(sward, 0.98)) + 0.06, LOWEST_SHRUB, TALLEST_GRASS))
    grass = candidates & (heights < level)
    if np.mean(sward > 0.15) < 0.2:
        # On bare ground, low returns beside a shrub are its own skirt.
        shrubs = np.isfinite(tops(points, candidates & ~grass, shape))
        grass &= ~grown(shrubs, SKIRT)[pixel_of(points)]
    return grass, level
