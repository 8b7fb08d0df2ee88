"""The one reader of rasters: GeoTIFF and ESRI ASCII grids, alone or zipped."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from numpy.typing import NDArray

from ..errors import FileError, ParameterError
from ..limits import MAX_RASTER_CELLS, check_limit
from ..model.window import Window
from ..paths import PathName, blaming
from .ascii_grid import prepare_ascii_grid
from .frames import Frame, move_bounds, no_overlap, overlaps, own_frame, target_frame, working_frame
from .gis_staging import staged
from .raster import Raster, cell_span, row_pieces
from .warp import grid_bounds, upright

KINDS = {
    ".tif": (".tfw", ".tif.aux.xml"),
    ".tiff": (".tfw", ".tiff.aux.xml"),
    ".asc": (".prj",),
}
RASTER_SUFFIXES = tuple(KINDS)

# A cell's value, its mask, and the copies made in turning and scaling it.
BYTES_A_CELL = 16
# What programs write for "no data" without always declaring it.
NODATA_MARKS = (-9999, -32767, -32768, -99999, -999999)


def read_raster(
    path: PathName, window: Window | None = None, *, band: int = 1, smooth: bool = False
) -> Raster:
    """Read one band, upright and in metres, with NaN where there is no data.

    Without `window` the whole raster is read in its own CRS, or in the local UTM zone where that CRS is in
    degrees or stretches distances. With `window`, the part around it is read and put in its CRS. `smooth`
    interpolates between cells in reprojecting, as terrain needs. A file with no georeferencing has cells
    of 1 m from (0, 0), and says so in `notes`.
    """
    with _opened(Path(path)) as dataset:
        raster = _read(dataset, window, band, smooth)
    return replace(raster, notes=tuple(f"{Path(path).name} {note}" for note in raster.notes))


def raster_extent(path: PathName) -> tuple[Window, int]:
    """From the header: the window that `read_raster` gives for the whole file, and its number of cells."""
    with _opened(Path(path)) as dataset:
        transform, own, _ = _georeferencing(dataset)
        bounds = grid_bounds(transform, dataset.shape, own)
        frame, _ = working_frame(own, bounds)
        return frame.window(move_bounds(bounds, own, frame)), dataset.width * dataset.height


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import rasterio
    from rasterio._err import CPLE_BaseError

    with staged(path, KINDS, "a GeoTIFF or an ESRI ASCII grid") as files, warnings.catch_warnings():
        if len(files) > 1:
            raise FileError(path, f"holds {len(files)} rasters. Unzip it and give one of them.")
        [file] = files.values()
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        driver, kind = ("AAIGrid", "ASCII grid") if file.suffix == ".asc" else ("GTiff", "GeoTIFF")
        try:
            with blaming(path):
                if driver == "AAIGrid":
                    prepare_ascii_grid(file)
                # A raster can name any other file as its overview, so overviews stay shut.
                with rasterio.open(file, driver=driver, OVERVIEW_LEVEL="NONE") as dataset:
                    yield dataset
        except (rasterio.errors.RasterioError, CPLE_BaseError, ValueError, OverflowError) as error:
            problem = f"is damaged, cut short or no {kind}. Export it again from a GIS."
            raise FileError(path, problem) from error


def _georeferencing(dataset: Any) -> tuple[Any, Frame, list[str]]:
    from affine import Affine

    if dataset.transform.is_identity:
        note = "is not georeferenced, so its cells are taken as 1 m, from (0, 0)."
        return Affine(1, 0, 0, 0, -1, dataset.height), Frame(), [note]
    if not (np.isfinite(dataset.transform[:6]).all() and dataset.transform.determinant):
        raise ParameterError("has cells of no size. Georeference it again in a GIS.")
    if not dataset.crs and max(dataset.res) < 0.002 and max(map(abs, dataset.bounds)) <= 360:
        raise ParameterError("seems to be in degrees but has no coordinate system. Assign it one in a GIS.")
    return dataset.transform, own_frame(dataset.crs.to_wkt() if dataset.crs else None), []


def _read(dataset: Any, window: Window | None, band: int, smooth: bool) -> Raster:
    from affine import Affine

    if not 1 <= band <= dataset.count:
        raise ParameterError(f"has no band {band}. Choose one from 1 to {dataset.count}.")
    transform, own, notes = _georeferencing(dataset)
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

    values = _values(dataset, band, (rows, columns), notes)
    a, b, c, d, e, f = transform[:6]
    corner = Affine(a, b, c + a * columns[0] + b * rows[0], d, e, f + d * columns[0] + e * rows[0])
    raster = upright(values, corner, source, target, smooth)
    return replace(
        raster, unit=dataset.units[band - 1] or _vertical_unit(dataset.crs), notes=(*notes, *frame_notes)
    )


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


def _values(dataset: Any, band: int, cells: tuple[Any, Any], notes: list[str]) -> NDArray[np.float32]:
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
    with np.errstate(over="ignore", invalid="ignore"):
        values *= dataset.scales[band - 1]
        values += dataset.offsets[band - 1]
    return values


def _vertical_unit(crs: Any) -> str:
    import pyproj

    axes = pyproj.CRS.from_wkt(crs.to_wkt()).axis_info if crs else []
    return next((axis.unit_name for axis in axes if axis.direction == "up"), "")
