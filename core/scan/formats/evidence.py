"""What a sample of a scan's points shows and its header does not: which way is up, and its steps and unit."""

import math
from typing import Literal

import numpy as np

from ...arrays import Floats

SAMPLE_POINTS = 5_000
FEWEST_POINTS = 500
NEIGHBOURS = 16
# A patch is flat if its variance across is under this share of its lesser variance along.
FLATNESS = 0.15
# The ground is at least this share of the patches, and this many times those that face any other axis.
GROUND_SHARE, GROUND_LEAD = 0.1, 3.0
# Ground shows in this share of the cloud's cells, of which there are this many each way.
SPREAD_SHARE, SPREAD_CELLS = 0.5, 6
# A low cloud's height is under this share of its width, and of this many cells each way it fills this share.
LOWNESS, CELLS, FILLED = 0.6, 8, 0.9
# Rounding to steps of 0.125 m adds 5% to the cover of shrubs 2 m wide, and to 0.25 m, 28%.
COARSE_STEP = 0.13
# Plants on the ground skew its heights upward, by about 1 to 3.
HANGING_SKEW = -0.7
USUAL_PLOT = 20.0


class Glimpse:
    """A few thousand points, drawn evenly from all the blocks seen."""

    def __init__(self) -> None:
        self.points, self._seen = np.empty((3, 0)), 0
        self._rng = np.random.default_rng(0)

    def add(self, block: Floats) -> None:
        self._seen += block.shape[1]
        count = min(block.shape[1], math.ceil(SAMPLE_POINTS * block.shape[1] / self._seen))
        new = block[:, self._rng.choice(block.shape[1], count, replace=False)]
        kept = self._rng.permutation(self.points, axis=1)[:, : SAMPLE_POINTS - count]
        self.points = np.hstack([kept, new[:, (np.abs(new) < 1e11).all(axis=0)]])


def ground_axis(points: Floats) -> Literal["y", "z"] | None:
    """The axis that the ground faces, if the points show it. Stems and crowns face every way."""
    from scipy.spatial import KDTree

    if points.shape[1] < FEWEST_POINTS:
        return None
    cloud = points.T
    patches = cloud[KDTree(cloud).query(cloud[::4], NEIGHBOURS)[1]]
    patches -= patches.mean(axis=1, keepdims=True)
    variances, directions = np.linalg.eigh(patches.transpose(0, 2, 1) @ patches)
    flat = variances[:, 0] < FLATNESS * variances[:, 1]
    faced = np.abs(directions[flat, :, 0]).argmax(axis=1)
    x, y, z = np.bincount(faced, minlength=3) / len(patches)
    if z > max(GROUND_SHARE, GROUND_LEAD * y):
        return "z"
    # A wall faces y too, but is not as deep as it is high.
    _, y_spread, z_spread = np.diff(np.quantile(points, [0.25, 0.75], axis=1), axis=0)[0]
    faces_y = y > max(GROUND_SHARE, GROUND_LEAD * max(x, z)) and y_spread < 2 * z_spread
    if faces_y:  # so do the side of a stem and the slivers of crowns in a cut strip, but only here and there
        bounds = np.quantile(points[[0, 2]], [0.05, 0.95], axis=1).T
        across, _, along = cloud[::4][flat][faced == 1].T
        held = np.histogram2d(across, along, SPREAD_CELLS, bounds)[0]
        faces_y = np.mean(held > 0) > SPREAD_SHARE
    return "y" if faces_y or _lies_low(points[[0, 2, 1]]) else "z" if _lies_low(points) else None


def is_thin_in_y(points: Floats) -> bool:
    if points.shape[1] < FEWEST_POINTS:
        return False
    x, y, z = np.diff(np.quantile(points, [0.05, 0.95], axis=1), axis=0)[0]
    return bool(0 < y < LOWNESS * min(x, z))


def hangs_from_y(points: Floats) -> bool:
    """Whether the plants stand out from the ground toward lesser y, as in a camera's coordinates."""
    if points.shape[1] < FEWEST_POINTS:
        return False
    x, y, z = points - points.mean(axis=1, keepdims=True)
    level = np.column_stack([x, z])
    rise = y - level @ np.linalg.lstsq(level, y)[0]
    return bool(np.mean(rise**3) < HANGING_SKEW * np.std(rise) ** 3)


def _lies_low(points: Floats) -> bool:
    """For brush that hides its ground: whether it is wide and low, smooth below and ragged on top.

    A strip cut from a scan is as thin, but alike on both of its sides.
    """
    if not is_thin_in_y(points[[0, 2, 1]]):
        return False
    low, high = np.quantile(points, [0.05, 0.95], axis=1)
    cells = np.clip((points[:2].T - low[:2]) / (high - low)[:2] * CELLS, 0, CELLS - 1).astype(int)
    roughness = []
    for extreme in (np.fmin, np.fmax):
        face = np.full((CELLS, CELLS), np.nan)
        extreme.at(face, tuple(cells.T), points[2])
        if np.isfinite(face).mean() < FILLED:
            return False
        bends = np.abs([np.diff(face, 2, axis=0).T, np.diff(face, 2, axis=1)])
        roughness.append(np.nanmedian(bends))
    return bool(roughness[1] > GROUND_LEAD * roughness[0])


def coarse_step(points: Floats) -> float | None:
    """The step to which points in metres were rounded, if it is coarse enough to change their shrubs."""
    steps = [0.0]
    for values in points if points.shape[1] >= FEWEST_POINTS else ():
        gaps = np.diff(np.unique(values))
        if 2 <= len(gaps) < len(values) / 2:
            multiples = gaps / gaps.min()
            steps.append(gaps.min() if np.allclose(multiples, multiples.round(), atol=0.02) else 0.0)
    return max(steps) if max(steps) > COARSE_STEP else None


def smaller_unit_advice(width: float) -> str:
    """For a scan that is `width` across as it was read, and would be a plot in a smaller unit."""
    flags = {"millimetres, give --units mm": 0.001, "centimetres, give --units cm": 0.01}
    likely, other = sorted(flags, key=lambda flag: abs(math.log(max(width, 1) * flags[flag] / USUAL_PLOT)))
    return f"If it is in {likely}; if in {other}."
