"""Observed plots from any file that holds them."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import FileError
from ..geo.file_kinds import file_kind
from ..geo.raster_reader import RASTER_SUFFIXES
from ..geo.vector_reader import VECTOR_SUFFIXES
from ..metrics.plausibility import plot_doubts
from ..model.observations import Mosaic, Observation, Transect
from ..model.window import Pair
from ..paths import PathName, blaming
from ..tables.cells import Heading
from ..tables.columns import Table
from ..tables.reader import TABLE_SUFFIXES, read_tables
from ..tables.roles import ColumnChoices, OnReading, Roles, checked_choices, reported
from ..tables.text import SAMPLE_BYTES, sniff_layout, text_encoding
from .columns.names import END, NAMES, NUMERIC, ROLES, START
from .columns.positions import has_positions
from .columns.size_titles import find_sizes, is_size_title
from .crown_reader import read_crowns
from .disk_reader import read_disks
from .mask_reader import read_png_mask, read_raster_mask
from .outline_reader import Corners, PlotOutlines, read_outlines
from .remeasured import chosen_visit, sheets_as_visits
from .request import PlotRequest
from .transect_reader import read_transects
from .view_file import attach_seen
from .zipped_tables import unzipped_tables, zipped_start, zipped_tables

OBSERVATION_SUFFIXES = (*TABLE_SUFFIXES, ".png", *RASTER_SUFFIXES, *VECTOR_SUFFIXES, ".zip")
_SCAN_SUFFIXES = (".las", ".laz", ".e57", ".ptx", ".pts", ".ply", ".pcd", ".xyz", ".obj", ".glb")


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
    columns: ColumnChoices | None = None,
    visit: str | None = None,
    on_reading: OnReading | None = None,
) -> Observed:
    """Read the plots in one file or several.

    Parameters
    ----------
    path
        A table (CSV, text, Excel) of disks or line interceptions, an IntELiMon shrub list, crown polygons or
        a layout (GeoPackage, Shapefile, GeoJSON), or a presence mask (GeoTIFF, PNG).
    size, center
        The plot, for files that do not carry their own. `size` is in metres, and alone means [0, W] × [0, H].
        For transects its first number is the tape's length.
    circle, turn, outline
        A plot of another shape: a circle's radius in metres; the compass bearing, in degrees, of the second
        side of a plot of `size`; or a polygon, as its corners, a table of them or a GIS file.
    columns
        The columns to read in each role, where their names mislead: {"diameter": ["a", "b"], "height": "Ht
        (cm)"}.
    visit
        The year, date or name of the one visit to read, where plots were remeasured.
    on_reading
        Called for each table with a `Reading`, which says which column was read as what.
    """
    request = plot_request(size, center, circle, turn, outline, columns, visit, on_reading)
    observations: list[Observation] = []
    notes: list[str] = []
    for each in [path] if isinstance(path, str | PathLike) else path:
        with blaming(each):
            found, remarks = _read(Path(each), request)
            found, remarks = chosen_visit(Path(each), found, remarks, request.visit)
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
    columns: ColumnChoices | None = None,
    visit: str | None = None,
    on_reading: OnReading | None = None,
) -> PlotRequest:
    outlines = None if outline is None else read_outlines(outline)
    chosen = checked_choices(columns, ROLES)
    return PlotRequest(
        size, center, circle, turn, outlines, chosen, None if visit is None else str(visit), on_reading
    )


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
    if zipped_tables(path):
        with unzipped_tables(path) as files:
            parts = [_read(file, request) for file in files]
        return [plot for plots, _ in parts for plot in plots], [note for _, notes in parts for note in notes]
    kind = file_kind(path)
    if kind == "vector":
        mosaics, _, notes = read_crowns(path, request)
        return list(mosaics), notes
    if kind != "table":
        mask, notes = (read_png_mask if kind == "picture" else read_raster_mask)(path, request)
        return [mask], [f"{path.name}: {note}" for note in (*notes, *plot_doubts(mask))]
    tables = plot_tables(path, request)
    sheets: list[Sequence[Mosaic | Transect]] = []
    for table in tables:
        with reported(table, request.columns, request.on_reading) as roles:
            tape = request.size[0] if request.size else None
            sheets.append(read_transects(roles, tape) if _holds_tapes(roles) else read_disks(roles, request))
    observations = sheets_as_visits(tables, sheets)
    observations, missing = attach_seen(observations, path)
    return observations, [*dict.fromkeys(note for table in tables for note in table.notes), *missing]


def plot_tables(path: Path, request: PlotRequest) -> list[Table]:
    chosen = [Heading.parse(title).name for titles in (request.columns or {}).values() for title in titles]
    return read_tables(path, (*NAMES, *chosen), NUMERIC)


def _holds_tapes(roles: Roles) -> bool:
    if roles.chosen("start") or roles.chosen("end"):
        return True
    return bool(roles.named(*START, *END)) and not (find_sizes(roles) and has_positions(roles))


def is_plot_table(path: Path) -> bool:
    """Whether a text file's header names a crown's size, as no scan's does. It may be in a zip."""
    zipped = zipped_tables(path)
    if not zipped and path.suffix.lower() not in TABLE_SUFFIXES:
        return False
    try:
        if zipped:
            start = zipped_start(path, zipped[0], SAMPLE_BYTES)
        else:
            with path.open("rb") as file:
                start = file.read(SAMPLE_BYTES)
        headings = sniff_layout(
            path, start.decode(text_encoding(start), "ignore").encode(), NAMES
        ).header.headings
    except (OSError, FileError):
        return False
    # A scan's r is a colour or a range.
    names = {each.name for each in headings}
    vague = {"d", "w", "crs"} | ({"r"} if {"z", "g", "b"} & names else set())
    return any(is_size_title(each) and each.name not in vague for each in headings)
