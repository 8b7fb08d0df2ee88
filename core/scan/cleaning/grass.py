"""Grass: whatever stays under the height of the carpet that covers the open ground.

Low shrubs can be as short as tall grass. They differ in shape: a shrub is a mound, solid over some width,
that stands above the ground or the carpet around it. The carpet is measured away from the mounds.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ...arrays import Bools
from ..cloud import Points
from ..pixels import PIXEL, Shape, counts, grown, pixel_of, tops
from .ground import SKIN

PATCH = 0.5
# A plant that is no mound must be this tall to count. A mound needs only the second, which is the highest
# return of a shrub of 0.3 m.
LOWEST_PLANT, LOWEST_MOUND = 0.4, 0.24
TALLEST_GRASS = 0.8
SKIRT = 0.2
# There is a carpet if this share of the open ground is not bare. Its tufts stand a little above its height.
CARPET_SHARE = 0.3
TUFT = 0.15
BARE = 0.13
# In an uneven carpet, a plant must also stand above this share of it.
TUFT_QUANTILE = 0.98
# This share of the carpet's patches may be shrubs that were missed.
FULLEST = 0.1
# Light is the ground returns smoothed over this many patches. It is dim under this share of the brightest.
LIGHT_PATCHES, DIM = 3, 0.15
# A mound is at least the first of these wide, in pixels, and has lower ground within the second.
NARROWEST_MOUND, WIDEST_MOUND = 4, 25
# It rises above that ground by this many metres at half its width, and by this share of its own height.
MOUND_RISE, MOUND_SHARE = 0.17, 0.45
# Where mounds take this share of the ground, the carpet is under this share of their height.
MANY_MOUNDS, LIKE_MOUNDS = 0.03, 0.8


def find_grass(points: Points, candidates: Bools, shape: Shape, has_ground: bool) -> tuple[Bools, float]:
    """Which of the `candidates` are grass, and its height. `points` include the ground, with z as height."""
    heights = points[2]
    low = heights < 2 * TALLEST_GRASS
    mound_tops = _mounds(tops(points, low, shape), has_ground)
    mounds = grown(mound_tops > 0, SKIRT)
    patches = tops(points, low, (shape[0] // 5, shape[1] // 5), PATCH)
    if not has_ground:  # bare ground then shows as no returns at all
        patches = np.maximum(patches, 0)
    # Patches beside a shrub hold its low rim, which would pass for tall grass.
    is_open = np.isfinite(patches) & (ndimage.maximum_filter(patches, 3) < TALLEST_GRASS + 0.2)
    is_open &= ~mounds.reshape(len(patches), 5, -1, 5).any(axis=(1, 3))
    if (mound_tops > 0).mean() > MANY_MOUNDS:  # what is as tall as they are is more of them, grown together
        is_open &= patches < LIKE_MOUNDS * np.median(mound_tops[mound_tops > 0])
    if has_ground:
        # Far off, and in shadows, only the tops of things are seen. The carpet is measured in good light.
        floor = counts(points, heights < SKIN, patches.shape, PATCH)
        light = ndimage.gaussian_filter(floor * 1.0, LIGHT_PATCHES)
        is_open &= (ndimage.maximum_filter(floor, 3) > 0) & (light > DIM * np.quantile(light, 0.98))
    level = tufts = 0.0
    if is_open.mean() > 0.01 and np.mean(patches[is_open] > BARE) > CARPET_SHARE:
        # Each return has a vote, since a vote for each patch or its top would change with the point density.
        # The fullest patches' votes are capped, or a few missed shrubs would outweigh the rest.
        sward = is_open[pixel_of(points, PATCH)] & low & (heights > SKIN)
        held = counts(points, sward, patches.shape, PATCH)
        held = np.maximum(held, np.quantile(held[held > 0], 1 - FULLEST))
        votes = 1 / held[pixel_of(points[:, sward], PATCH)]
        top, tufts = np.quantile(heights[sward], [0.75, TUFT_QUANTILE], weights=votes, method="inverted_cdf")
        level = min(float(top) + 0.07, TALLEST_GRASS)
    # On bare ground the low returns beside a shrub are its own skirt, and stay.
    nearby_top = ndimage.maximum_filter(tops(points, candidates, shape), round(2 * SKIRT / PIXEL) + 1)
    lowest = np.where(mounds, max(level + TUFT / 2, LOWEST_MOUND), max(level + TUFT, LOWEST_PLANT))
    lowest = np.maximum(lowest, min(tufts, TALLEST_GRASS))
    return candidates & ((nearby_top < lowest)[pixel_of(points)] | (heights < level)), level


def _mounds(top: NDArray[np.float32], has_ground: bool) -> NDArray[np.float32]:
    """The vegetation's top, with gaps closed and blades cut off, where it stands above its surroundings."""
    solid = ndimage.grey_opening(ndimage.grey_closing(np.maximum(top, 0), 3), NARROWEST_MOUND)
    # Ground that the laser did not reach is not low ground.
    reached = ndimage.maximum_filter(top, 5)
    reached = np.where(np.isfinite(reached), reached, np.inf) if has_ground else np.maximum(reached, 0)
    around = ndimage.minimum_filter(reached, WIDEST_MOUND)
    around = ndimage.maximum_filter(np.where(np.isfinite(around), around, 0), WIDEST_MOUND)
    return solid * (solid - around > np.maximum(MOUND_RISE, MOUND_SHARE * solid))
