"""The ground in the shadows of a single scan.

Behind dense shrubs the lowest returns are the tops of other shrubs, and a surface fitted to them climbs onto
the canopy. So the ground is grown again outward from the scanner, where it is plain to see. A cell joins if
its lowest return lies where the ground so far leads, or if it is a bare sheet beside it, as a real bank would
be.
"""

import numpy as np
from scipy import ndimage

from ...arrays import Bools, Floats
from ..cloud import Points
from ..pixels import counts
from .ground import SKIN, Ground, lowest_returns
from .surface import CELL, local_planes, lower_plane

# In metres: the ground that is trusted from the start, and how much further each step looks.
START, STEP = 3.0, 1.25
# How far above and below the ground so far a return may lie, and how much more for each metre from it.
ABOVE, ABOVE_GROWTH, BELOW, BELOW_GROWTH = 0.08, 0.03, 0.3, 0.1
# The surface is smoothed over these lengths in turn.
SMOOTHINGS = (4.0, 1.5)
# A bare sheet has at least this many returns around a cell, and this many times those of the half metre
# above.
SHEET_RETURNS, SHEET_RATIO = 12, 4
# The first surface stands where it is no more than this above the second.
AGREEMENT = 0.08


def lower_shadowed_ground(points: Points, ground: Ground, scanner: Floats) -> Ground:
    """`scanner` is x and y in the points' own frame."""
    shape, heights = ground.surface.shape, ground.heights(points)
    lowest = ground.surface + lowest_returns(points.compress(heights > -2, axis=1), ground.surface)
    rows, columns = (np.indices(shape) + 0.5) * CELL
    ranges = np.hypot(columns - scanner[0], rows - scanner[1])
    sheets = _bare_sheets(points, heights, shape) & (np.abs(lowest - ground.surface) < 2 * SKIN)
    taken = (ranges < START) & (np.abs(lowest - ground.surface) < 2 * SKIN)
    if not taken.any():
        return ground
    steps = np.arange(START, ranges.max() + STEP, max(STEP, ranges.max() / 30))
    for reach in steps:
        misfit = lowest - _surface(lowest, taken)
        away = ndimage.distance_transform_edt(~taken, CELL)
        follows = (misfit < ABOVE + ABOVE_GROWTH * away) & (misfit > -BELOW - BELOW_GROWTH * away)
        if (joined := (follows | (sheets & (away <= STEP))) & (ranges < reach)).any():
            taken = joined
    # The lowest returns lie under the middle of the ground's own scatter.
    excess = ground.surface - _surface(lowest, taken) - np.median((ground.surface - lowest)[taken])
    return Ground(ground.surface - np.clip(2 * (excess - AGREEMENT), 0, np.maximum(excess, 0)), ground.kind)


def _surface(lowest: Floats, taken: Bools) -> Floats:
    surface = lower_plane(np.where(taken, lowest, np.nan))
    for smoothing in SMOOTHINGS:
        misfit = np.where(taken, lowest - surface, 0)
        surface += local_planes(misfit, taken.astype(np.float64), smoothing / CELL, np.zeros(taken.shape))
    return surface


def _bare_sheets(points: Points, heights: np.ndarray, shape: tuple[int, ...]) -> Bools:
    on, near = (
        ndimage.correlate(
            counts(points, np.abs(heights) < depth, (shape[0], shape[1]), CELL), np.ones((3, 3), int)
        )
        for depth in (SKIN, 0.5)
    )
    return (on >= SHEET_RETURNS) & (on > SHEET_RATIO * (near - on))
