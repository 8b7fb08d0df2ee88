"""The layers of a file of shapes, as it holds them."""

import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ..errors import ParameterError
from ..limits import MAX_FEATURES, check_limit
from ..progress import pieces
from .geojson import parse_geojson
from .gis_staging import JOURNALS, starts_with

FEATURES_AT_ONCE = 200_000
# GDAL picks its driver by content, and these first bytes rule out every driver that opens other files.
SIGNATURES = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a"}
# GDAL lists the vertices of routes and tracks again, as layers of points.
GPX_VERTICES = {"route_points", "track_points"}
DAMAGED = "is damaged, cut short or not what its name says. Export it again from a GIS."


class Layer(NamedTuple):
    name: str
    geometries: NDArray[Any]
    fields: dict[str, NDArray[Any]]
    crs: str | None
    metadata: dict[str, str]


def file_layers(name: str, file: Path, wanted: str | None = None, local: bool = False) -> Iterator[Layer]:
    """The layer that is `wanted`, or all. A file that can hold only one gives it the file's `name`."""
    if file.suffix in (".shp", ".geojson", ".json") and wanted not in (None, name):
        return
    if file.suffix in (".geojson", ".json"):
        yield Layer(name, *parse_geojson(file, local), {})
        return
    import pyogrio

    if file.suffix in SIGNATURES and not starts_with(file, SIGNATURES[file.suffix]):
        raise ParameterError(DAMAGED)
    if file.suffix == ".shp" and not file.with_suffix(".shx").exists():
        raise ParameterError("lacks its .shx file. Zip the .shp, .shx, .dbf and .prj files and give the zip.")
    found, is_xml = [], file.suffix in (".kml", ".gpx")
    try:
        if file.suffix == ".gpkg":
            _take_in_journal(file)
        unread = _views(file) if file.suffix == ".gpkg" else GPX_VERTICES if file.suffix == ".gpx" else set()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for number, (inner, kind) in enumerate(pyogrio.list_layers(file)):
                # GDAL names a layer that has no name of its own after the staged file.
                title = name if file.suffix == ".shp" or (is_xml and inner == file.stem) else inner
                if kind and inner.lower() not in unread and wanted in (None, title):
                    found.append(_read_layer(file, number, title))
    except ParameterError:
        raise
    except (RuntimeError, ValueError, IndexError, sqlite3.Error, shapely.errors.ShapelyError) as error:
        raise ParameterError(DAMAGED) from error
    yield from (layer for layer in found if len(layer.geometries) or not is_xml)


def _take_in_journal(file: Path) -> None:
    """Bring into a staged copy the edits that a GIS has saved beside a GeoPackage that it still has open."""
    if any(file.with_suffix(ending).exists() for ending in JOURNALS):
        with closing(sqlite3.connect(file)) as database:
            database.execute("PRAGMA journal_mode = DELETE")


def _views(file: Path) -> set[str]:
    """The names of stored queries and virtual tables. They are not read, since one may never end."""
    with closing(sqlite3.connect(f"{file.as_uri()}?immutable=1", uri=True)) as database:
        rows = database.execute(
            "SELECT name FROM sqlite_master WHERE type IN ('view', 'table') AND rootpage = 0"
        )
        views = {str(name).lower() for (name,) in rows}
    if any(name.startswith("gpkg_") for name in views):
        raise ParameterError(DAMAGED)
    return views


def _read_layer(file: Path, inner: int, name: str) -> Layer:
    import pyogrio

    info = pyogrio.read_info(file, layer=inner, force_feature_count=True)
    check_limit(info["features"], MAX_FEATURES, "features", "Clip the layer in a GIS.")
    if file.suffix == ".shp" and _declared_bytes(file) > file.stat().st_size:
        raise ParameterError(DAMAGED)
    shapes, columns, ids = [], [], []
    size = max(FEATURES_AT_ONCE, info["features"] // 20)  # skipping to each piece takes time too
    for piece in pieces(info["features"], size):
        # The count in a header can be out of date, so the last piece reads on to the end.
        span = {"skip_features": piece.start, "max_features": size if piece.stop < info["features"] else None}
        about, numbers, packed, values = pyogrio.raw.read(
            file, inner, force_2d=True, datetime_as_string=True, return_fids=True, **span
        )
        shapes.append(shapely.from_wkb(packed, on_invalid="fix"))
        columns.append(values)
        ids.append(numbers)
    # A Shapefile's deleted records are skipped but not counted, so one piece can run into the next.
    once = np.sort(np.unique(np.concatenate(ids), return_index=True)[1])
    metadata = {**(info["dataset_metadata"] or {}), **(info["layer_metadata"] or {})}
    whole = (np.concatenate(column)[once] for column in zip(*columns, strict=True))
    fields = dict(zip(about["fields"], whole, strict=True))
    return Layer(name, np.concatenate(shapes)[once], fields, about["crs"], metadata)


def _declared_bytes(shapefile: Path) -> int:
    """GDAL reads a shapefile that is cut short as if the lost features had no geometry."""
    with shapefile.open("rb") as file:
        return 2 * int.from_bytes(file.read(28)[24:], "big")
