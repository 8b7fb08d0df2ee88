"""One grid of values as a GeoTIFF."""

from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..atomic import atomic_path
from ..errors import FileError
from ..model.window import Window
from ..paths import PathName
from .frames import parse_crs
from .warp import north_up


def write_raster(path: PathName, values: Floats, window: Window, description: str) -> None:
    """Write `values`, which fill `window` with row 0 south."""
    import rasterio

    if Path(path).suffix.lower() not in (".tif", ".tiff"):
        raise FileError(path, "would be a GeoTIFF. End its name in .tif.")
    rows, columns = values.shape
    crs, transform = window.crs and parse_crs(window.crs).to_wkt(), north_up(window, values.shape)
    with (
        atomic_path(path) as scratch,
        rasterio.Env(GDAL_PAM_ENABLED=False),
        rasterio.open(
            scratch, "w", "GTiff", columns, rows, 1, crs, transform, "float32", compress="deflate"
        ) as file,
    ):
        file.update_tags(TIFFTAG_IMAGEDESCRIPTION=description)
        file.write(values[::-1].astype(np.float32), 1)
