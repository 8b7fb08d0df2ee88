"""Finding the ground, or recognising a cloud that is already normalised or has none."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ...arrays import Bools, Floats
from ...compiled import inlined, kernel
from ..cloud import Points
from ..settings import GroundMode
from .surface import CELL, COARSE_STEPS, FINE_STEPS, lower_plane, settle

LAYER = 0.1
SEARCH = 4.0
OVERGROWN = 0.25
NEARLY_PLANE = 45.0

# Returns this close to the surface are the ground itself: one 5 cm cube each way.
SKIN = 0.075
# A file's ground class is used if it reaches this share of the scanned squares of this many metres.
CLASSED_SHARE, CLASSED_SQUARE = 0.6, 4.0
# It is taken at its word if this share of it lies in a sheet. Some filters put low plants in it too.
CLEAN_SHARE = 0.9
FOLLOWING_ROUNDS = 4
# Strays under the ground are as many times denser beside the scanner as all returns are. So a layer holds
# only strays if it has under this share of the returns of one above it. Set on virtual thickets.
STRAY_SHARE = 0.03


@dataclass(frozen=True, eq=False)
class Ground:
    """The ground's height at the centres of half-metre cells, and whether returns were seen on it.

    `is_classed` says that it follows the returns that the file classes as ground.
    """

    surface: Floats
    kind: Literal["found", "normalised", "absent", "doubtful"]
    is_classed: bool = False

    def heights(self, points: Points, classed: Bools | None = None) -> NDArray[np.float32]:
        """How far each point is above the ground. Those `classed` as ground are on it, even up a bank."""
        heights = np.empty(points.shape[1], np.float32)
        _heights(points, self.surface, heights)
        if self.is_classed and classed is not None:
            heights[classed] = 0
        return heights


def find_ground(
    points: Points, width: float, height: float, mode: GroundMode = "auto", classed: Bools | None = None
) -> Ground:
    """The ground under `points`, of which there must be some, in an area of `width` × `height` metres.

    With the mode "auto", it is fitted to the points that the file has `classed` as ground, if those will do.
    """
    level = np.zeros((round(height / CELL), round(width / CELL)))
    if mode in ("normalised", "absent"):
        return Ground(level, mode)
    if mode == "auto" and classed is not None and (ground := _classed_ground(points, classed, width, height)):
        return ground
    lowest = _lowest(points, level)
    surface = lower_plane(lowest)
    # The sheet is sought near the last surface, which on a large plot must first be bent to the terrain.
    if max(width, height) > NEARLY_PLANE:
        surface += settle(_lowest(points, surface), COARSE_STEPS, np.zeros(level.shape, np.bool_))
    above, _ = _lowest_sheet(points, surface)
    if np.isfinite(above).any():
        surface += lower_plane(above)
    for steps in (COARSE_STEPS, COARSE_STEPS[1:], FINE_STEPS):
        # Until the surface follows the terrain, the slope across a cell can pass for plant height.
        above, covered = _lowest_sheet(points, surface, OVERGROWN + steps[0][1])
        rise = settle(above, steps, covered)
        surface += rise
    on_surface = np.abs(above - rise) < 2 * SKIN
    heights = Ground(surface, "found").heights(points)
    heights = heights[np.abs(heights) < 0.5]
    # The lowest return of each cell lies under the middle of the ground's own scatter.
    skin = heights[np.abs(heights) < SKIN]
    lift = float(skin.mean()) if len(skin) else 0.0
    surface += lift
    if mode == "find":
        return Ground(surface, "found")
    if _is_sheet(heights - lift):
        flat = on_surface.any() and np.quantile(np.abs(surface[on_surface]), 0.9) < SKIN
        return Ground(level, "normalised") if flat else Ground(surface, "found")
    if _is_cut_level(lowest):
        return Ground(level, "absent")
    # Without ground, the surface runs along the bottoms of the shrubs and is nowhere bare.
    return Ground(surface, "found" if (on_surface & ~covered).sum() > 0.2 * on_surface.sum() else "doubtful")


def _classed_ground(points: Points, classed: Bools, width: float, height: float) -> Ground | None:
    """None where the class covers too little of the area, or has so much under it that it is no ground."""
    squares = (points[0] // CLASSED_SQUARE * height + points[1] // CLASSED_SQUARE).astype(np.int64)
    reached, scanned = (np.count_nonzero(np.bincount(each)) for each in (squares[classed], squares))
    if reached < CLASSED_SHARE * scanned:
        return None
    returns = points.compress(classed, axis=1)
    smooth = find_ground(returns, width, height, "find")
    if (smooth.heights(points) < -2 * SKIN).sum() > returns.shape[1] / 2:
        return None
    close = _following(returns, smooth.surface)
    is_clean = bool(np.mean(np.abs(close.heights(returns)) < SKIN) >= CLEAN_SHARE)
    surface = close.surface if is_clean else smooth.surface
    if np.quantile(np.abs(surface[np.isfinite(_lowest(returns, surface))]), 0.9) < SKIN:
        return Ground(np.zeros(surface.shape), "normalised", is_clean)
    return Ground(surface, "found", is_clean)


def _following(returns: Points, surface: Floats) -> Ground:
    """`surface` bent to pass through the returns of every cell, over mounds and into gullies."""
    ground = Ground(surface.copy(), "found")
    cells = (returns[1] // CELL * surface.shape[1] + returns[0] // CELL).astype(np.int64)
    counts = np.bincount(cells, minlength=surface.size).reshape(surface.shape)
    for _ in range(FOLLOWING_ROUNDS):
        sums = np.bincount(cells, ground.heights(returns), surface.size).reshape(surface.shape)
        misfit = sums / np.maximum(counts, 1)
        # A cell with no return, as under a shrub, moves with those around it.
        around, weight = (ndimage.gaussian_filter(each, 1.5) for each in (misfit, (counts > 0) * 1.0))
        ground.surface[:] += np.where(counts > 0, misfit, around / np.maximum(weight, 0.05))
    return ground


def _is_sheet(heights: NDArray[np.float32]) -> bool:
    """Ground is a sheet: it holds many more returns than the layer just above it, whereas plants go on."""
    return bool((np.abs(heights) < SKIN).sum() > 1.5 * (np.abs(heights - 2 * SKIN) < SKIN).sum())


def _is_cut_level(lowest: Floats) -> bool:
    """Whether the cloud stops at the same height near zero all over, as when normalised and cut."""
    parts = [part for half in np.array_split(lowest, 3) for part in np.array_split(half, 3, axis=1)]
    floors = np.array([np.nanquantile(part, 0.02) for part in parts if np.isfinite(part).sum() > 3])
    if not len(floors) or not -0.1 <= floors.min() <= 0.6:
        return False
    # A floor above zero that is there in nearly every cell is level ground under grass.
    paved = floors.min() > 0.15 and np.mean(lowest < floors.min() + 0.15) > 0.85
    return bool(np.median(floors) - floors.min() < 0.15 and not paved)


def _lowest(points: Points, surface: Floats) -> Floats:
    """How far above `surface` each cell's lowest point is; NaN for an empty cell."""
    lowest = np.full(surface.shape, np.inf)
    _find_lowest(points, surface, lowest)
    return np.where(np.isinf(lowest), np.nan, lowest)


def lowest_returns(points: Points, surface: Floats) -> Floats:
    """How far above `surface` each cell's lowest point is, apart from strays. Infinite for none."""
    return _layers(points, surface)[2].min(axis=2).astype(np.float64)


def _layers(
    points: Points, surface: Floats
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.float32]]:
    """For each cell and layer: its returns, those of the nine cells there, and the lowest if no stray."""
    counts = np.zeros((*surface.shape, round(2 * SEARCH / LAYER)), np.int32)
    bottoms = np.full(counts.shape, np.inf, np.float32)
    _count_layers(points, surface, counts, bottoms)
    around = counts
    for axis in range(2):
        around = ndimage.correlate1d(around, [1, 1, 1], axis=axis, mode="constant")
    fullest_above = np.maximum.accumulate(around[..., ::-1], axis=2)[..., ::-1]
    bottoms[around < STRAY_SHARE * fullest_above] = np.inf
    return counts, around, bottoms


def _lowest_sheet(points: Points, surface: Floats, overgrown_at: float = OVERGROWN) -> tuple[Floats, Bools]:
    """As `_lowest`, passing over points that have no company at their level, as strays under the ground do.

    Also says which cells have plants over that point.
    """
    counts, around, bottoms = _layers(points, surface)
    company = ndimage.correlate1d(around, [1, 1, 1], axis=2, mode="constant")
    # Open ground is the sparse end of the cells' fullest layers. Where it is very sparse, one point will do.
    usual = np.quantile(company.max(axis=2)[counts.any(axis=2)], 0.25) if counts.any() else 0
    bottoms[company < 0.12 * usual] = np.inf
    lowest = bottoms.min(axis=2).astype(np.float64)
    height = np.arange(counts.shape[2]) * LAYER - SEARCH - lowest[..., None]
    overgrown = ((height > overgrown_at) & (height < 2) & (counts > 0)).any(axis=2)
    covered = 2.5 * ndimage.uniform_filter(overgrown * 1.0, 3) > ndimage.uniform_filter(
        np.isfinite(lowest) * 1.0, 3
    )
    return np.where(np.isinf(lowest), np.nan, lowest), covered


@inlined
def _above(points: Points, index: int, surface: Floats) -> float:
    """Bilinear between cell centres, and straight on past the outer ones."""
    u, v = points[0, index] / CELL - 0.5, points[1, index] / CELL - 0.5
    i, j = min(max(int(u), 0), surface.shape[1] - 2), min(max(int(v), 0), surface.shape[0] - 2)
    u, v = u - i, v - j
    south = surface[j, i] * (1 - u) + surface[j, i + 1] * u
    north = surface[j + 1, i] * (1 - u) + surface[j + 1, i + 1] * u
    return points[2, index] - (south * (1 - v) + north * v)


@kernel
def _heights(points: Points, surface: Floats, heights: NDArray[np.float32]) -> None:
    for index in range(points.shape[1]):
        heights[index] = _above(points, index, surface)


@kernel
def _find_lowest(points: Points, surface: Floats, lowest: Floats) -> None:
    for index in range(points.shape[1]):
        j, i = int(points[1, index] / CELL), int(points[0, index] / CELL)
        lowest[j, i] = min(lowest[j, i], _above(points, index, surface))


@kernel
def _count_layers(
    points: Points, surface: Floats, counts: NDArray[np.int32], bottoms: NDArray[np.float32]
) -> None:
    for index in range(points.shape[1]):
        above = _above(points, index, surface)
        layer = (above + SEARCH) / LAYER
        if 0 <= layer < counts.shape[2]:
            j, i, k = int(points[1, index] / CELL), int(points[0, index] / CELL), int(layer)
            counts[j, i, k] += 1
            bottoms[j, i, k] = min(bottoms[j, i, k], above)
