"""Observed plots from any file that holds them."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import FileError
from ..geo.file_kinds import file_kind
from ..geo.raster_reader import RASTER_SUFFIXES
from ..geo.vector_reader import VECTOR_SUFFIXES
from ..model.observations import Mosaic, Observation
from ..model.window import Pair
from ..paths import PathName, blaming
from ..tables.reader import TABLE_SUFFIXES, read_tables
from . import disk_reader, transect_reader
from .crown_reader import read_crowns
from .mask_reader import read_png_mask, read_raster_mask
from .outline_reader import Corners, PlotOutlines, read_outlines
from .request import PlotRequest

OBSERVATION_SUFFIXES = (*TABLE_SUFFIXES, ".png", *RASTER_SUFFIXES, *VECTOR_SUFFIXES, ".zip")
_SCAN_SUFFIXES = (".las", ".laz", ".e57", ".ptx", ".pts", ".ply", ".pcd", ".xyz")


class Observed(NamedTuple):
    """The plots in a file, and what had to be assumed in reading them. Show the notes to the user."""

    observations: tuple[Observation, ...]
    notes: tuple[str, ...]


def read_observations(
    path: PathName | Iterable[PathName],
    size: Pair | None = None,
    center: Pair | None = None,
    *,
    circle: float | None = None,
    turn: float = 0.0,
    outline: PathName | Corners | PlotOutlines | None = None,
) -> Observed:
    """Read the plots in one file or several.

    Parameters
    ----------
    path
        A table (CSV, text, xlsx) of disks or line interceptions, an IntELiMon shrub list, crown polygons or
        a layout (GeoPackage, Shapefile, GeoJSON), or a presence mask (GeoTIFF, PNG).
    size, center
        The plot, for files that do not carry their own. `size` is in metres, and alone means [0, W] × [0, H].
        For transects its first number is the tape's length.
    circle, turn, outline
        A plot of another shape: a circle's radius in metres; the compass bearing, in degrees, of the second
        side of a plot of `size`; or a polygon, as its corners, a table of them or a GIS file.
    """
    request = plot_request(size, center, circle, turn, outline)
    observations: list[Observation] = []
    notes: list[str] = []
    for each in [path] if isinstance(path, str | PathLike) else path:
        with blaming(each):
            found, remarks = _read(Path(each), request)
        if request.is_shaped and not all(isinstance(plot, Mosaic) for plot in found):
            remarks.append(f"{Path(each).name}: the plot's shape was not used. Only single shrubs take one.")
        observations += found
        notes += remarks
    return Observed(tuple(observations), tuple(notes))


def plot_request(
    size: Pair | None = None,
    center: Pair | None = None,
    circle: float | None = None,
    turn: float = 0.0,
    outline: PathName | Corners | PlotOutlines | None = None,
) -> PlotRequest:
    return PlotRequest(size, center, circle, turn, None if outline is None else read_outlines(outline))


def read_mosaics(
    path: PathName, size: Pair | None = None, center: Pair | None = None, **choices: Any
) -> tuple[list[Mosaic], tuple[str, ...]]:
    """As `read_observations`, for work that needs the shrubs one by one."""
    observations, notes = read_observations(path, size, center, **choices)
    mosaics = [each for each in observations if isinstance(each, Mosaic)]
    if len(mosaics) < len(observations):
        raise FileError(
            path, "holds a mask or transects, not single shrubs. Give a table of x, y, r or crowns."
        )
    return mosaics, notes


def _read(path: Path, request: PlotRequest) -> tuple[list[Observation], list[str]]:
    if path.suffix.lower() in _SCAN_SUFFIXES:
        raise FileError(path, "is a laser scan. Find its shrubs first, with midstory extract.")
    if path.suffix.lower() in (".jpg", ".jpeg", ".bmp", ".gif"):
        raise FileError(path, "is a picture of a kind that is not read. Save the mask as PNG.")
    kind = file_kind(path)
    if kind == "vector":
        mosaics, _, notes = read_crowns(path, request)
        return list(mosaics), notes
    if kind != "table":
        mask, notes = (read_png_mask if kind == "picture" else read_raster_mask)(path, request)
        return [mask], [f"{path.name}: {note}" for note in notes]
    observations: list[Observation] = []
    tables = read_tables(path, (*disk_reader.NAMES, *transect_reader.NAMES), disk_reader.NUMERIC)
    for table in tables:
        has_sizes = table.find(*disk_reader.RADIUS, *disk_reader.DIAMETER, *disk_reader.AREA)
        if not (has_sizes and table.find(*disk_reader.X)) and table.find(
            *transect_reader.START, *transect_reader.END
        ):
            observations += transect_reader.read_transects(table, request.size[0] if request.size else None)
        else:
            observations += disk_reader.read_disks(table, request)
    return observations, list(dict.fromkeys(note for table in tables for note in table.notes))
