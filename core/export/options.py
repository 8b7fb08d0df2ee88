"""What to export, and whether it will fit."""

import math
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import FileError, LimitError, ParameterError
from ..landscape.stream import ShrubStream
from ..landscape.template import ShrubTemplate
from ..limits import MAX_RASTER_CELLS
from .fortran_grid import MAX_RECORD_BYTES
from .voxels import Grid

SUFFIXES = {"csv": ".csv", "gpkg": ".gpkg", "geotiff": ".tif", "quicfire": "", "trees": ".txt"}
BYTES_A_SHRUB = {"csv": 60, "gpkg": 130, "trees": 70}
MAX_ROW_VOXELS = 20_000_000


@dataclass(frozen=True)
class ExportOptions:
    """The kind of file, and how shrubs become fuel in it.

    Attributes
    ----------
    cell
        dx, dy and dz of the grids, in metres.
    layers
        The least number of layers in QUIC-Fire grids. They are always tall enough for the shrubs.
    """

    format: str = "quicfire"
    template: ShrubTemplate = field(default_factory=ShrubTemplate)
    cell: tuple[float, float, float] = (2.0, 2.0, 1.0)
    layers: int = 1

    def __post_init__(self) -> None:
        if self.format not in SUFFIXES:
            raise ParameterError(f"The format is {self.format!r}. Choose from {', '.join(SUFFIXES)}.")
        if self.format == "geotiff" and not math.isclose(self.cell[0], self.cell[1]):
            raise ParameterError("A GeoTIFF's cells are square. Give the same DX and DY.")


def format_for(path: Path) -> str:
    """The format that a file name's ending stands for."""
    formats = {suffix: name for name, suffix in SUFFIXES.items() if suffix} | {".tiff": "geotiff"}
    if path.suffix.lower() not in formats:
        raise FileError(
            path, f"does not say what to write. End it in {', '.join(formats)}, or give a format."
        )
    return formats[path.suffix.lower()]


def export_bytes(stream: ShrubStream, options: ExportOptions) -> float:
    """About how large the export will be. One that no disk would help with is refused."""
    if options.format in BYTES_A_SHRUB:
        return stream.count * BYTES_A_SHRUB[options.format]
    grid = Grid(stream.landscape.window, *options.cell)
    layers = max(grid.layers_for(stream.tallest), options.layers)
    if options.format == "geotiff":
        size, fits = 12 * grid.nx * grid.ny, grid.nx * grid.ny <= MAX_RASTER_CELLS
        limit = f"{MAX_RASTER_CELLS:,} cells"
    else:
        size, fits = 16 * grid.nx * grid.ny * layers, 4 * grid.nx * grid.ny * layers <= MAX_RECORD_BYTES
        limit = "2.1 GB a file, which a Fortran record can hold"
    if fits and grid.nx * layers > MAX_ROW_VOXELS:
        fits, limit = False, f"{MAX_ROW_VOXELS:,} cells in one row and the layers over it"
    if not fits:
        raise LimitError(
            f"A grid of {grid.nx:,} × {grid.ny:,} × {layers:,} cells would take about {size / 1e9:,.1f} GB, "
            f"over the limit of {limit}. Use larger cells or a smaller area."
        )
    return size


def check_room(path: Path, size: float) -> None:
    """Refuse to start on `size` bytes that the disk under `path` has no room for."""
    folder = next(each for each in (path.absolute(), *path.absolute().parents) if each.exists())
    free = shutil.disk_usage(folder).free
    if size > free:
        raise LimitError(
            f"{path.name} would take about {size / 1e9:,.1f} GB, and the disk has {free / 1e9:,.1f} GB free. "
            "Free some space, or lower the area or the density."
        )
