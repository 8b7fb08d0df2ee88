"""Putting a grid of values upright in another frame."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..limits import MAX_RASTER_CELLS, check_limit
from ..model.window import Bounds, Window
from .frames import Frame, move_bounds, move_points, parse_crs, same_frame
from .raster import Raster, row_pieces

if TYPE_CHECKING:
    from affine import Affine


def north_up(window: Window, shape: tuple[int, ...]) -> "Affine":
    """The GDAL transform, in the CRS's own units, of a grid that fills `window` with row 0 north."""
    from affine import Affine

    unit = window.metres_per_unit
    dx, dy = window.width / shape[1] / unit, window.height / shape[0] / unit
    return Affine(dx, 0, window.x0 / unit, 0, -dy, window.y1 / unit)


def grid_bounds(transform: "Affine", shape: tuple[int, ...], frame: Frame) -> Bounds:
    """The box, in `frame`, around a grid whose `transform` is in the CRS's own units."""
    x, y = _place(transform, frame, [0, shape[1], 0, shape[1]], [0, 0, shape[0], shape[0]])
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def upright(
    values: NDArray[np.float32], transform: "Affine", source: Frame, target: Frame, smooth: bool = False
) -> Raster:
    """A grid as a file holds it, as a raster in `target` with cells of about the same size.

    Values are only resampled where the grid is rotated or reprojected: from the nearest cell, or with
    `smooth` between cells.
    """
    from affine import Affine
    from rasterio.warp import Resampling, reproject

    bounds = grid_bounds(transform, values.shape, source)
    if same_frame(source, target) and transform.b == 0 == transform.d:
        turned = values[:: -1 if transform.e < 0 else 1, :: -1 if transform.a < 0 else 1]
        return Raster(np.array(turned, order="C"), target.window(bounds))

    column, row = values.shape[1] / 2, values.shape[0] / 2
    corners = _place(transform, source, [column, column + 1, column], [row, row, row + 1])
    x, y = move_points(*corners, source, target)
    window = target.window(move_bounds(bounds, source, target))
    cell = math.sqrt(np.hypot(x[1:] - x[0], y[1:] - y[0]).prod())
    check_limit(
        window.area / cell**2, MAX_RASTER_CELLS, "raster cells", "Clip or coarsen the raster in a GIS."
    )
    warped = np.full((math.ceil(window.height / cell), math.ceil(window.width / cell)), np.nan, np.float32)
    # GDAL wants a CRS even to turn a grid that has none, and any one will do for both sides.
    systems = [parse_crs(crs or "EPSG:3857").to_wkt() for crs in (source.crs or target.crs, target.crs)]
    dx, _, west, _, dy, north = north_up(window, warped.shape)[:6]
    for rows in row_pieces(warped.shape):
        reproject(
            values,
            warped[rows],
            src_transform=transform,
            src_crs=systems[0],
            src_nodata=np.nan,
            dst_transform=Affine(dx, 0, west, 0, dy, north + dy * rows.start),
            dst_crs=systems[1],
            dst_nodata=np.nan,
            resampling=Resampling.bilinear if smooth else Resampling.nearest,
        )
    return Raster(warped[::-1], window)


def move_raster(raster: Raster, target: Frame, smooth: bool = False) -> Raster:
    source = Frame.of(raster.window)
    if same_frame(source, target):
        return raster
    transform = north_up(raster.window, raster.values.shape)
    moved = upright(raster.values[::-1].copy(), transform, source, target, smooth)
    return replace(moved, unit=raster.unit, notes=raster.notes)


def _place(
    transform: "Affine", frame: Frame, columns: list[float], rows: list[float]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    x, y = np.reshape(transform[:6], (2, 3)) @ np.array([columns, rows, [1] * len(rows)], float)
    return x * frame.metres_per_unit, y * frame.metres_per_unit
