"""Crowns seen from above, for the hidden-plant estimate: outlines, disks, or a bare list of sizes."""

from pathlib import Path

import numpy as np
import shapely

from ..geo.file_kinds import file_kind
from ..model.observations import Mosaic
from ..model.window import Pair
from ..paths import PathName, blaming
from ..plots import disk_reader
from ..plots.crown_reader import read_crowns
from ..plots.reader import read_mosaics
from ..plots.windows import PlotRequest
from ..tables.columns import Table
from ..tables.reader import TABLE_SUFFIXES, read_tables
from .hidden import DetectedCrowns


def read_detected_crowns(
    path: PathName, size: Pair | None = None, center: Pair | None = None
) -> DetectedCrowns:
    path, request = Path(path), PlotRequest(size, center)
    with blaming(path):
        if file_kind(path) == "vector":
            return _outlines(path, request)
        if path.suffix.lower() in TABLE_SUFFIXES:
            tables = read_tables(path, disk_reader.NAMES, disk_reader.NUMERIC)
            if not tables[0].find(*disk_reader.X):
                plots = tuple(plot for table in tables for plot in _sizes_only(table, request))
                return DetectedCrowns(plots, None, False, path.name, tuple(tables[0].notes))
    mosaics, notes = read_mosaics(path, size, center)
    return DetectedCrowns(tuple(mosaics), None, True, path.name, notes)


def _outlines(path: Path, request: PlotRequest) -> DetectedCrowns:
    plots, outlines, notes = read_crowns(path, request)
    covered = crowns = 0.0
    for plot, shapes in zip(plots, outlines, strict=True):
        if shapes is not None:
            inside = shapely.intersection(shapes, shapely.box(*plot.window.bounds))
            covered, crowns = covered + shapely.union_all(inside).area, crowns + shapely.area(inside).sum()
    cover = None
    if covered > 0.98 * crowns:
        cover = covered / sum(plot.window.area for plot in plots)
        notes.append(
            f"{path.name}: the outlines do not overlap, so their {cover:.1%} is the whole canopy's cover. "
            "They show only the visible part of each crown, which tends to raise the estimate."
        )
    return DetectedCrowns(tuple(plots), cover, True, path.name, tuple(notes))


def _sizes_only(table: Table, request: PlotRequest) -> list[Mosaic]:
    column, r = disk_reader.radii(table)
    window = request.window()
    if window is None:
        raise table.error("has no x and y, so the plot's size is not known. Give the size (--size W H).")
    disk_reader.check_radii(column, r, ~np.isnan(r))
    groups, names = disk_reader.plot_groups(table)
    table.note("it has no x and y, so the pattern cannot be tested for randomness.")
    radii = [r[(groups == group) & ~np.isnan(r)] for group in range(len(names))]
    return [
        Mosaic(0 * each + window.center[0], 0 * each + window.center[1], each, window, name=name)
        for each, name in zip(radii, names, strict=True)
    ]
