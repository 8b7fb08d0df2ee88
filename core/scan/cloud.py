"""The part of a scan around its plot, thinned and held in memory."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..compiled import kernel
from ..errors import FileError
from ..model.window import Window
from ..paths import PathName
from ..progress import Progress, silent, stage
from .formats.scan_file import ScanFile, ScanInfo
from .settings import DEFAULT_SIDE, ScanSettings
from .survey import Sample, Survey, survey_scan
from .voxels import VOXEL, Voxels, VoxelSet

Points = NDArray[np.float32]
"""Rows x, y and z in metres, with x and y counted from an area's corner so that single precision will do."""

# Ground and shrubs that straddle the plot's edge are fitted whole.
MARGIN = 3.0
# Before the file is read its plot can only be guessed. A guess this far out still needs no second reading.
GUESS_SLACK = 5.0


@dataclass(frozen=True, eq=False)
class Cloud:
    """The 5 cm cubes that hold a return within `held` (west, south, east, north), counted from `origin`."""

    name: str
    file_name: str
    voxels: Voxels
    origin: Floats
    held: tuple[float, ...]
    survey: Survey
    info: ScanInfo

    def area(self, plot: Window) -> Window:
        """The plot with its margin, cut to the scan and rounded out to whole metres."""
        return _area(plot, self.survey.extent)

    def holds(self, plot: Window) -> bool:
        return _within(self.area(plot), self.held)

    def points(self, area: Window) -> Points:
        """The points in an `area` of whole metres, from its corner. z is not shifted."""
        box = np.rint((np.array(area.bounds) - self.origin[[0, 1, 0, 1]]) / VOXEL).astype(np.int64)
        floor = round(self.origin[2] / VOXEL)
        points = np.empty((3, _clip(self.voxels, box, floor, np.empty((3, 0), np.float32))), np.float32)
        _clip(self.voxels, box, floor, points)
        return points


def read_cloud(
    path: PathName,
    settings: ScanSettings | None = None,
    room: float = 0.0,
    progress: Progress = silent,
) -> Cloud:
    """Read the plot of a scan, in blocks, with `room` metres around it for moving it later."""
    settings = settings or ScanSettings()
    scan = ScanFile(path, settings.units, settings.z_units)
    scale = np.array([scan.across, scan.across, scan.up])
    half = np.array(settings.size or (DEFAULT_SIDE, DEFAULT_SIDE)) / 2 + MARGIN + 1 + room
    sample = Sample()
    voxels = None
    for block in scan.blocks(stage(progress, 0, 0.9)):
        if voxels is None:
            origin = _first_guess(scan, settings, block, scale)
            held = (*(origin[:2] - half - GUESS_SLACK), *(origin[:2] + half + GUESS_SLACK))
            voxels = VoxelSet(origin, held)
        voxels.add(block, scale)
        sample.add(block)
    info = scan.info()
    if scan.degrees:
        raise FileError(
            path, "has x and y in degrees. Export it in a projected system such as UTM, or set the units."
        )
    if np.abs(scan.bounds * scale).max() > 1e9:
        raise FileError(path, "has coordinates too large for any map. Check its units, or export it again.")
    stations = np.reshape(info.scanners, (-1, 3)) * scale
    survey = survey_scan(sample.points * scale[:, None], scan.bounds * scale, stations, scan.crs, scan.across)
    plot = survey.plot(settings)
    level = np.median(sample.points[2]) * scan.up
    if not _within(_area(plot, survey.extent), held) or abs(level - origin[2]) > 1000:
        origin = np.rint([*plot.center, level])
        held = (*(origin[:2] - half - 1), *(origin[:2] + half + 1))
        voxels = VoxelSet(origin, held)
        for block in scan.blocks(stage(progress, 0.9, 1)):
            voxels.add(block, scale)
    assert voxels is not None
    name = scan.path.stem.removesuffix(".copc")
    return Cloud(name, scan.path.name, voxels.voxels(), origin, held, survey, info)


def _first_guess(scan: ScanFile, settings: ScanSettings, block: Floats, scale: Floats) -> Floats:
    guess = np.median(block[:, :: 1 + block.shape[1] // 10_000], axis=1)
    bounds = scan.reader.bounds
    if place := settings.center or settings.scanner:
        guess[:2] = place
    elif scan.reader.scanners:
        guess[:2] = np.mean(scan.reader.scanners, axis=0)[:2]
    elif bounds is not None and (np.abs(bounds) < 1e11).all():
        middle, span = bounds[:, :2].mean(axis=0), bounds[1, :2] - bounds[0, :2]
        # A single scan reaches far and unevenly, but most of any block of it is near the scanner.
        if (np.abs(middle) < span / 4).all():
            guess[:2] = 0
        elif span.max() * scale[0] < 100:
            guess[:2] = middle
    return np.rint(guess * scale)


def _area(plot: Window, extent: Window) -> Window:
    west = math.floor(max(plot.x0 - MARGIN, min(plot.x0, extent.x0)))
    south = math.floor(max(plot.y0 - MARGIN, min(plot.y0, extent.y0)))
    east = math.floor(min(plot.x1 + MARGIN, max(plot.x1, extent.x1))) + 1
    north = math.floor(min(plot.y1 + MARGIN, max(plot.y1, extent.y1))) + 1
    return replace(plot, width=east - west, height=north - south, x0=west, y0=south)


def _within(area: Window, bounds: tuple[float, ...]) -> bool:
    return bounds[0] <= area.x0 and bounds[1] <= area.y0 and area.x1 <= bounds[2] and area.y1 <= bounds[3]


@kernel
def _clip(voxels: Voxels, box: NDArray[np.int64], floor: int, points: Points) -> int:
    """Count the cubes in `box`, and write as many as `points` has room for."""
    count = 0
    for index in range(voxels.shape[1]):
        i, j = voxels[0, index], voxels[1, index]
        if box[0] <= i < box[2] and box[1] <= j < box[3]:
            if count < points.shape[1]:
                points[0, count] = (i - box[0] + 0.5) * VOXEL
                points[1, count] = (j - box[1] + 0.5) * VOXEL
                points[2, count] = (voxels[2, index] + floor) * VOXEL
            count += 1
    return count
