"""A made-up burn unit: canopy heights, terrain, a road and a boundary. The place on the map is arbitrary."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import rasterio

from ..core.arrays import Floats
from ..core.geo.raster import cell_centres
from ..core.geo.warp import north_up
from ..core.model.field import field_grid
from ..core.model.window import Window

WINDOW = Window(240, 180, 400_000, 3_950_000, "EPSG:32613")
BOUNDARY = [(4, 22), (70, 3), (190, 6), (237, 48), (232, 150), (176, 177), (58, 172), (2, 128), (4, 22)]


def make(folder: Path) -> None:
    _write_raster(folder / "synthetic_canopy.tif", _canopy())
    _write_raster(folder / "synthetic_terrain.tif", _terrain())
    east = np.linspace(-10, 250, 53)
    road = np.column_stack([east, 48 + 0.3 * east + 20 * np.sin(east / 36)])
    _write_shape(folder / "synthetic_road.geojson", "LineString", _on_map(road))
    _write_shape(folder / "synthetic_boundary.geojson", "Polygon", [_on_map(np.array(BOUNDARY))])


def _canopy() -> Floats:
    """Domed crowns, gathered in groves."""
    random = np.random.default_rng(11)
    xs, ys = cell_centres(WINDOW, 240, 180)
    groves = field_grid(5, 28, xs, ys)
    heights = np.zeros(groves.shape)
    for row, column in random.integers(0, groves.shape, (2600, 2)):
        if groves[row, column] + random.normal(0, 0.3) > 0.15:
            tall = random.uniform(12, 22)
            out = np.hypot(xs - xs[column], ys[:, None] - ys[row]) / (0.24 * tall)
            heights = np.maximum(heights, np.where(out < 1, tall * (1 - 0.45 * out**2), 0))
    return heights.round(1)


def _terrain() -> Floats:
    xs, ys = cell_centres(WINDOW, 120, 90)
    hill = 26 * np.exp(-((xs - WINDOW.x0 - 160) ** 2 / 90**2 + (ys[:, None] - WINDOW.y0 - 50) ** 2 / 60**2))
    return (2100 + 0.04 * (ys[:, None] - WINDOW.y0) + hill + 2 * field_grid(8, 40, xs, ys)).round(2)


def _on_map(points: Floats) -> list[Any]:
    return (points + np.array([WINDOW.x0, WINDOW.y0])).round(2).tolist()


def _write_raster(path: Path, values: Floats) -> None:
    rows, columns = values.shape
    transform = north_up(WINDOW, values.shape)
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 1, WINDOW.crs, transform, "float32", compress="deflate"
    ) as file:
        file.units = ("m",)
        file.update_tags(TIFFTAG_IMAGEDESCRIPTION="Synthetic demo data. Not a measurement.")
        file.write(values[::-1].astype("float32"), 1)


def _write_shape(path: Path, kind: str, coordinates: list[Any]) -> None:
    feature = {
        "type": "Feature",
        "crs": {"type": "name", "properties": {"name": WINDOW.crs}},
        "properties": {"note": "Synthetic demo data. Not a measurement."},
        "geometry": {"type": kind, "coordinates": coordinates},
    }
    path.write_text(json.dumps(feature) + "\n", encoding="utf-8", newline="\n")
