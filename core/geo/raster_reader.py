"""The one reader of rasters: TIFF, ERDAS Imagine and ESRI ASCII grids, alone or zipped."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from numpy.typing import NDArray

from ..errors import ParameterError
from ..limits import MAX_RASTER_CELLS, check_limit
from ..model.window import Window
from ..paths import PathName
from .false_cells import drop_false_values, drop_fill_values
from .frames import Frame, move_bounds, no_overlap, overlaps, own_frame, target_frame, working_frame
from .raster import Content, Raster, cell_span, row_pieces
from .raster_files import KINDS, RasterFile, open_raster
from .warp import grid_bounds, upright

RASTER_SUFFIXES = tuple(KINDS)

# A cell's value, its mask, and the copies made in turning and scaling it.
BYTES_A_CELL = 16
# What programs write for "no data" without always declaring it.
NODATA_MARKS = (-9999, -32767, -32768, -99999, -999999)


def read_raster(
    path: PathName,
    window: Window | None = None,
    *,
    band: int = 1,
    smooth: bool = False,
    content: Content | None = "quantity",
) -> Raster:
    """Read one band, upright and in metres, with NaN where there is no data.

    Without `window` the whole raster is read in its own CRS, or in the local UTM zone where that CRS is in
    degrees or stretches distances. With `window`, the part around it is read and put in its CRS. `smooth`
    interpolates between cells in reprojecting, as terrain needs. A file with no georeferencing has cells
    of 1 m from (0, 0), and says so in `notes`.

    Cells that cannot be true for its `content` are set aside, with a note. With None the file is read as
    version 0.1.0 read it, which that version's records need.
    """
    with open_raster(Path(path), first_version=content is None) as file:
        raster = _read(file, window, band, smooth, content)
    return replace(raster, notes=tuple(f"{Path(path).name} {note}" for note in raster.notes))


def raster_extent(path: PathName) -> tuple[Window, int]:
    """From the header: the window that `read_raster` gives for the whole file, and its number of cells."""
    with open_raster(Path(path)) as file:
        dataset = file.dataset
        transform, own, _ = _georeferencing(file)
        bounds = grid_bounds(transform, dataset.shape, own)
        frame, _ = working_frame(own, bounds)
        return frame.window(move_bounds(bounds, own, frame)), dataset.width * dataset.height


def _georeferencing(file: RasterFile) -> tuple[Any, Frame, list[str]]:
    from affine import Affine

    transform, shape = file.transform, file.dataset.shape
    if transform.is_identity:
        note = "is not georeferenced, so its cells are taken as 1 m, from (0, 0)."
        return Affine(1, 0, 0, 0, -1, shape[0]), Frame(), [note]
    if not (np.isfinite(transform[:6]).all() and transform.determinant):
        raise ParameterError("has cells of no size. Georeference it again in a GIS.")
    cell = max(math.hypot(transform.a, transform.d), math.hypot(transform.b, transform.e))
    if not file.crs and cell < 0.002 and max(map(abs, grid_bounds(transform, shape, Frame()))) <= 360:
        raise ParameterError("seems to be in degrees but has no coordinate system. Assign it one in a GIS.")
    return transform, own_frame(file.crs), []


def _read(
    file: RasterFile, window: Window | None, band: int, smooth: bool, content: Content | None
) -> Raster:
    from affine import Affine

    dataset = file.dataset
    if not 1 <= band <= dataset.count:
        raise ParameterError(f"has no band {band}. Choose one from 1 to {dataset.count}.")
    transform, own, notes = _georeferencing(file)
    if dataset.count > 1:
        notes.append(f"has {dataset.count} bands; band {band} is used.")
    source, target, frame_notes = target_frame(own, grid_bounds(transform, dataset.shape, own), window)

    rows, columns = (0, dataset.height), (0, dataset.width)
    if window is not None:
        wanted = move_bounds(window.bounds, target, source)
        bounds = grid_bounds(transform, dataset.shape, source)
        if not (all(map(math.isfinite, wanted)) and overlaps(wanted, bounds)):
            raise ParameterError(no_overlap(move_bounds(bounds, source, target), window))
        rows, columns = _cells_around(wanted, transform, source, dataset.shape)
    cells = max((rows[1] - rows[0]) * (columns[1] - columns[0]), math.prod(dataset.block_shapes[band - 1]))
    limit = min(MAX_RASTER_CELLS, psutil.virtual_memory().available / BYTES_A_CELL)
    check_limit(cells, limit, "raster cells", "Clip or coarsen the raster in a GIS.")

    values = _values(dataset, band, (rows, columns), content, notes)
    a, b, c, d, e, f = transform[:6]
    corner = Affine(a, b, c + a * columns[0] + b * rows[0], d, e, f + d * columns[0] + e * rows[0])
    raster = upright(values, corner, source, target, smooth)
    return replace(raster, unit=file.unit(band), notes=(*notes, *frame_notes))


def _cells_around(
    bounds: tuple[float, ...], transform: Any, frame: Frame, shape: tuple[int, int]
) -> tuple[tuple[int, int], tuple[int, int]]:
    west, south, east, north = np.array(bounds) / frame.metres_per_unit
    corners = np.array([[west, east, west, east], [south, south, north, north], [1, 1, 1, 1]])
    columns, rows = np.reshape((~transform)[:6], (2, 3)) @ corners
    # Slope and interpolation need the neighbours of the outermost cells.
    return cell_span(rows.min(), rows.max(), shape[0], 2), cell_span(
        columns.min(), columns.max(), shape[1], 2
    )


def _values(
    dataset: Any, band: int, cells: tuple[Any, Any], content: Content | None, notes: list[str]
) -> NDArray[np.float32]:
    (top, bottom), columns = cells
    values, marks = np.empty((bottom - top, columns[1] - columns[0]), np.float32), []
    for rows in row_pieces(values.shape):
        part, window = values[rows], ((top + rows.start, top + rows.stop), columns)
        dataset.read(band, out=part, window=window)
        part[(dataset.read_masks(band, window=window) == 0) | ~np.isfinite(part)] = np.nan
        marked = np.isin(part, NODATA_MARKS) | (np.abs(part) > 1e30)
        marks += part[marked][:1].tolist()
        part[marked] = np.nan
    if marks:
        notes.append(f"holds values such as {marks[0]:g}, which are taken as no data.")
    if np.isnan(values).all():
        raise ParameterError("holds no data here: every cell is nodata. Choose another raster or domain.")
    if content:
        notes += drop_fill_values(values, content)
    with np.errstate(over="ignore", invalid="ignore"):
        values *= dataset.scales[band - 1]
        values += dataset.offsets[band - 1]
        if content and (found := drop_false_values(values, content)):
            notes += found + drop_fill_values(values, content)  # a spike can hide a fill value
    return values
