"""Crowns seen from above, for the hidden-plant estimate: outlines, disks, or a bare list of sizes."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..geo.file_kinds import file_kind
from ..geo.frames import Frame
from ..model.observations import Mosaic
from ..model.window import Pair
from ..paths import PathName, blaming
from ..plots import disk_reader
from ..plots.crown_reader import read_crowns
from ..plots.ground import Ground
from ..plots.placing import Shrubs, shaped_grounds
from ..plots.reader import plot_request, read_mosaics
from ..plots.request import PlotRequest
from ..tables.columns import Table
from ..tables.reader import TABLE_SUFFIXES, read_tables
from .hidden import DetectedCrowns


def read_detected_crowns(
    path: PathName, size: Pair | None = None, center: Pair | None = None, **shape: Any
) -> DetectedCrowns:
    """`shape` is as in `read_observations`."""
    path, request = Path(path), plot_request(size, center, **shape)
    with blaming(path):
        if file_kind(path) == "vector":
            return _outlines(path, request)
        if path.suffix.lower() in TABLE_SUFFIXES:
            tables = read_tables(path, disk_reader.NAMES, disk_reader.NUMERIC)
            if not tables[0].find(*disk_reader.X):
                plots = tuple(plot for table in tables for plot in _sizes_only(table, request))
                return DetectedCrowns(plots, None, False, path.name, tuple(tables[0].notes))
    mosaics, notes = read_mosaics(path, size, center, **shape)
    return DetectedCrowns(tuple(mosaics), None, True, path.name, notes)


def _outlines(path: Path, request: PlotRequest) -> DetectedCrowns:
    plots, outlines, notes = read_crowns(path, request)
    covered = crowns = 0.0
    for plot, shapes in zip(plots, outlines, strict=True):
        if shapes is not None:
            inside = shapely.intersection(shapes, Ground.of(plot).polygon)
            covered, crowns = covered + shapely.union_all(inside).area, crowns + shapely.area(inside).sum()
    cover = None
    if covered > 0.98 * crowns:
        cover = covered / sum(plot.area for plot in plots)
        notes.append(
            f"{path.name}: the outlines do not overlap, so their {cover:.1%} is the whole canopy's cover. "
            "They show only the visible part of each crown, which tends to raise the estimate."
        )
    return DetectedCrowns(tuple(plots), cover, True, path.name, tuple(notes))


def _sizes_only(table: Table, request: PlotRequest) -> list[Mosaic]:
    column, r = disk_reader.radii(table)
    if not (request.size or request.is_shaped):
        raise table.error("has no x and y, so the plot's size is not known. Give the size (--size W H).")
    disk_reader.check_radii(column, r, ~np.isnan(r))
    groups, names = disk_reader.plot_groups(table)
    table.note("it has no x and y, so the pattern cannot be tested for randomness.")
    plots = []
    for group, name in enumerate(names):
        nowhere = Shrubs(name, *np.empty((3, 0)))
        [ground] = shaped_grounds(request, [None], [nowhere], Frame(), table.note)
        own, spot = r[(groups == group) & ~np.isnan(r)], shapely.point_on_surface(ground.polygon)
        plots.append(
            Mosaic(0 * own + spot.x, 0 * own + spot.y, own, ground.window, None, name, ground.outline)
        )
    return plots
