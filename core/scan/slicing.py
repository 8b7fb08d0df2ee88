"""The slice of a plot above its ground, with each point marked as shrub or as what it was removed for."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats, Ints
from ..errors import FileError
from ..model.outline import Outline
from ..model.window import Window
from ..progress import Progress, silent
from .cleaning.grass import find_grass
from .cleaning.ground import SKIN, Ground, find_ground
from .cleaning.shadowed_ground import lower_shadowed_ground
from .cleaning.solids import find_solids
from .cleaning.stems import HEADROOM, find_stems, on_stems
from .cleaning.strays import find_lone_points
from .cloud import Cloud, Points
from .footprint import shrub_footprint
from .pixels import PIXEL, counts, grown, half_pixel_counts, pixel_of
from .plot_shape import plot_shape
from .settings import ScanSettings
from .shadows import find_shadows, under_tripod

# How far, in metres, the median of a single scan's points may lie from its scanner.
MEDIAN_ERROR = 1.0


class Kind(IntEnum):
    BELOW = 0
    SHRUB = 1
    STEM = 2
    GRASS = 3
    STRAY = 4
    ABOVE = 5
    LOG = 6


@dataclass(frozen=True, eq=False)
class Slice:
    """A plot's low points, with z as height above the `ground`. All counts from the corner of `area`."""

    plot: Window
    area: Window
    ground: Ground
    points: Points
    kinds: NDArray[np.uint8]
    footprint: Bools
    hidden: Bools | None
    scanner: tuple[float, float] | None
    stem_count: int
    grass_height: float
    outline: Outline | None
    ground_returns: Ints

    @property
    def in_plot(self) -> Bools:
        """Which pixels are inside the plot."""
        rows, columns = np.ogrid[: self.footprint.shape[0], : self.footprint.shape[1]]
        return self.contains(self.area.x0 + (columns + 0.5) * PIXEL, self.area.y0 + (rows + 0.5) * PIXEL)

    def contains(self, x: Floats, y: Floats) -> Bools:
        return (self.outline or self.plot).contains(x, y)


def cut_slice(cloud: Cloud, settings: ScanSettings, progress: Progress = silent) -> Slice:
    settings = cloud.placed(settings)
    plot = cloud.survey.plot(settings)
    area = cloud.area(plot)
    shape = round(area.height / PIXEL), round(area.width / PIXEL)
    progress(0, "Finding the ground")
    points = _plot_points(cloud, plot, area)
    plot, outline = plot_shape(cloud, settings, points, area)
    classed = cloud.classed_ground(area)
    ground = find_ground(points, area.width, area.height, settings.ground, classed)
    scanner = _scanner(cloud, settings, outline)
    if scanner is not None and ground.kind in ("found", "doubtful") and not ground.is_classed:
        ground = lower_shadowed_ground(points, ground, scanner[:2] - [area.x0, area.y0])
    heights = ground.heights(points, classed)
    low = (heights > -1) & (heights < settings.top + HEADROOM)
    points, heights = points.compress(low, axis=1), heights[low]

    progress(0.4, "Finding scan shadows")
    hidden = None if scanner is None else find_shadows(points, ground, scanner - [area.x0, area.y0, 0], shape)
    points[2] = heights

    progress(0.5, "Removing stems, grass and stray points")
    kinds = np.full(len(heights), Kind.SHRUB, np.uint8)
    # A millimetre's grace keeps cubes that sit exactly on a limit from flickering with rounding.
    kinds[heights < settings.bottom - 1e-3] = Kind.BELOW
    kinds[heights > settings.top + 1e-3] = Kind.ABOVE
    stems, grass_height = np.empty((0, 5)), 0.0
    if settings.remove_stems:
        stems = find_stems(points, shape, settings.top)
        kinds[on_stems(points, stems, shape, settings.top) & (kinds == Kind.SHRUB)] = Kind.STEM
    progress(0.7, "Removing stems, grass and stray points")
    if settings.remove_grass:
        grass, grass_height = find_grass(
            points, kinds == Kind.SHRUB, shape, ground.kind in ("found", "normalised")
        )
        kinds[grass] = Kind.GRASS
    if settings.remove_logs:
        kinds[find_solids(points, kinds == Kind.SHRUB, shape)] = Kind.LOG
    if settings.remove_strays:
        kinds[find_lone_points(points, kinds == Kind.SHRUB, shape)] = Kind.STRAY

    progress(0.85, "Outlining the shrubs")
    returns = half_pixel_counts(points, kinds == Kind.SHRUB, shape)
    ground_returns = counts(points, (heights < SKIN) | (kinds == Kind.GRASS) | (kinds == Kind.LOG), shape)
    if scanner is not None:
        ground_returns = np.maximum(ground_returns, under_tripod(scanner - [area.x0, area.y0, 0], shape))
    footprint = shrub_footprint(returns, ground_returns, hidden, settings.remove_strays)
    if settings.remove_strays:
        kinds[(kinds == Kind.SHRUB) & ~grown(footprint, PIXEL)[pixel_of(points)]] = Kind.STRAY
    stem_count = int((outline or plot).contains(stems[:, 0] + area.x0, stems[:, 1] + area.y0).sum())
    place = None if scanner is None else (float(scanner[0]), float(scanner[1]))
    return Slice(
        plot,
        area,
        ground,
        points,
        kinds,
        footprint,
        hidden,
        place,
        stem_count,
        grass_height,
        outline,
        ground_returns,
    )


def _scanner(cloud: Cloud, settings: ScanSettings, outline: Outline | None) -> Floats | None:
    """Where a single scan was taken from. z is NaN where it is not known."""
    if settings.scanner:
        return np.array([*np.multiply(settings.scanner, cloud.survey.extent.metres_per_unit), np.nan])
    if not cloud.survey.scanner:
        return None
    scanner = np.array(cloud.survey.scanner)
    # A scan is clipped to a circle about its scanner, which places it better than the points' median does.
    clipped = outline and outline.radius and not settings.names_plot and np.isnan(scanner[2])
    if outline and clipped and math.dist(outline.center, scanner[:2]) < MEDIAN_ERROR:
        scanner[:2] = outline.center
    return scanner


def _plot_points(cloud: Cloud, plot: Window, area: Window) -> Points:
    extent, unit = cloud.survey.extent, plot.metres_per_unit
    if not cloud.holds(plot):
        raise FileError(
            cloud.file_name, "was not read as far out as this plot. Read it again with these settings."
        )
    points = cloud.points(area)
    x, y = points[0], points[1]
    west, south, east, north = np.subtract(plot.bounds, [area.x0, area.y0] * 2).tolist()
    if not ((x >= west - 0.05) & (x <= east + 0.05) & (y >= south - 0.05) & (y <= north + 0.05)).any():
        raise FileError(
            cloud.file_name,
            f"has no points in the plot around ({plot.center[0] / unit:.1f}, {plot.center[1] / unit:.1f}). "
            f"It spans x {extent.x0 / unit:.1f} to {extent.x1 / unit:.1f} and y {extent.y0 / unit:.1f} to "
            f"{extent.y1 / unit:.1f}; move the plot's centre (--center).",
        )
    return points
