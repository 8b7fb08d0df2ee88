"""The one reader of points, lines and polygons: GeoPackage, Shapefile and GeoJSON, alone or zipped."""

import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ..errors import FileError, LimitError, ParameterError
from ..landscape.frames import Frame, move_shapes, own_frame, target_frame
from ..limits import MAX_FEATURES, check_limit
from ..model.window import Window
from .geojson import parse_geojson
from .gis_staging import staged, starts_with

KINDS = {".gpkg": (), ".shp": (".shx", ".dbf", ".prj", ".cpg"), ".geojson": (), ".json": ()}
VECTOR_SUFFIXES = tuple(KINDS)
DAMAGED = "is damaged, cut short or not what its name says. Export it again from a GIS."


@dataclass(frozen=True, eq=False)
class Features:
    """Valid shapely geometries in metres (the CRS's own units times `metres_per_unit`), with their fields."""

    geometries: NDArray[Any]
    fields: dict[str, NDArray[Any]]
    crs: str | None
    metres_per_unit: float
    layers: tuple[str, ...]
    metadata: dict[str, str]
    notes: tuple[str, ...]

    @property
    def frame(self) -> Frame:
        return Frame(self.crs, self.metres_per_unit)


class _Layer(NamedTuple):
    name: str
    geometries: NDArray[Any]
    fields: dict[str, NDArray[Any]]
    crs: str | None
    metadata: dict[str, str]


def read_vector(
    path: str | PathLike[str], window: Window | None = None, *, layer: str | None = None
) -> Features:
    """Read the features of the named layer, or of all layers with the fields that they share.

    They are put in the CRS of `window`. Without one they keep their own, or take the local UTM zone where
    their own is in degrees or stretches distances. Features with no geometry are left out.
    """
    path = Path(path)
    with staged(path, KINDS, "a GeoPackage, a Shapefile (zipped or not) or GeoJSON") as files:
        # Data portals zip a description in JSON along with the layer.
        files = {name: file for name, file in files.items() if file.suffix != ".json"} or files
        try:
            local = window is not None and window.crs is None
            layers = [each for name, file in files.items() for each in _layers(name, file, layer, local)]
            if not layers:
                names = ", ".join(each.name for name, file in files.items() for each in _layers(name, file))
                raise ParameterError(
                    f"has no layer {layer!r}. Choose one of: {names}."
                    if names
                    else "holds no points, lines or polygons. Export them from a GIS."
                )
            return _merge(path.name, layers, window)
        except (ParameterError, LimitError) as error:
            raise FileError(path, str(error)) from error


def _layers(name: str, file: Path, wanted: str | None = None, local: bool = False) -> Iterator[_Layer]:
    if file.suffix != ".gpkg" and wanted not in (None, name):
        return
    if file.suffix in (".geojson", ".json"):
        yield _Layer(name, *parse_geojson(file, local), {})
        return
    import pyogrio

    # GDAL picks its driver by content, and these first bytes rule out every driver that opens other files.
    if not starts_with(file, b"SQLite format 3\0" if file.suffix == ".gpkg" else b"\0\0\x27\x0a"):
        raise ParameterError(DAMAGED)
    if file.suffix == ".shp" and not file.with_suffix(".shx").exists():
        raise ParameterError("lacks its .shx file. Zip the .shp, .shx, .dbf and .prj files and give the zip.")
    try:
        views = _views(file) if file.suffix == ".gpkg" else set()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = [
                _read_layer(file, inner, inner if file.suffix == ".gpkg" else name)
                for inner, kind in pyogrio.list_layers(file)
                if kind and inner.lower() not in views and (file.suffix == ".shp" or wanted in (None, inner))
            ]
    except ParameterError:
        raise
    except (RuntimeError, ValueError, IndexError, sqlite3.Error, shapely.errors.ShapelyError) as error:
        raise ParameterError(DAMAGED) from error
    yield from found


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


def _read_layer(file: Path, inner: str, name: str) -> _Layer:
    import pyogrio

    info = pyogrio.read_info(file, layer=inner)
    check_limit(info["features"], MAX_FEATURES, "features", "Clip the layer in a GIS.")
    about, _, shapes, columns = pyogrio.raw.read(file, layer=inner, force_2d=True, datetime_as_string=True)
    if file.suffix == ".shp" and _declared_bytes(file) > file.stat().st_size:
        raise ParameterError(DAMAGED)
    metadata = {**(info["dataset_metadata"] or {}), **(info["layer_metadata"] or {})}
    fields = dict(zip(about["fields"], columns, strict=True))
    return _Layer(name, shapely.from_wkb(shapes, on_invalid="fix"), fields, about["crs"], metadata)


def _declared_bytes(shapefile: Path) -> int:
    """GDAL reads a shapefile that is cut short as if the lost features had no geometry."""
    with shapefile.open("rb") as file:
        return 2 * int.from_bytes(file.read(28)[24:], "big")


def _merge(file_name: str, layers: list[_Layer], window: Window | None) -> Features:
    names = tuple(each.name for each in layers)
    notes = [f"has {len(names)} layers ({', '.join(names)}), and all are used."] if len(names) > 1 else []
    shared = [name for name in layers[0].fields if all(name in each.fields for each in layers)]
    frame, parts, kept = Frame.of(window) if window else own_frame(layers[0].crs), [], []
    for each in layers:
        kept.append(~(shapely.is_missing(each.geometries) | shapely.is_empty(each.geometries)))
        if not kept[-1].any():
            continue
        shapes, frame, frame_notes = _in_metres(each.geometries[kept[-1]], own_frame(each.crs), window)
        window = frame.window((0, 0, 1, 1))  # later layers follow the first
        parts.append(shapes)
        notes += [note for note in frame_notes if note not in notes]
    geometries = np.concatenate(parts) if parts else np.empty(0, object)
    broken = ~shapely.is_valid(geometries)
    if broken.any():
        geometries[broken] = shapely.make_valid(geometries[broken], method="structure")
        notes.append(f"has {broken.sum()} shapes that cross themselves, which were mended.")
    keep = np.concatenate(kept)
    fields = {name: np.concatenate([each.fields[name] for each in layers])[keep] for name in shared}
    metadata = {key: value for each in layers for key, value in each.metadata.items()}
    return Features(geometries, fields, *frame, names, metadata, tuple(f"{file_name} {n}" for n in notes))


def _in_metres(shapes: NDArray[Any], own: Frame, window: Window | None) -> tuple[Any, Frame, list[str]]:
    if not (np.abs(shapely.get_coordinates(shapes)) < 1e9).all():
        raise ParameterError("has coordinates that are no place on a map. Export it again from a GIS.")
    west, south, east, north = shapely.total_bounds(shapes) * own.metres_per_unit
    source, target, notes = target_frame(own, (west, south, east, north), window)
    shapes = shapely.transform(shapely.force_2d(shapes), lambda points: points * source.metres_per_unit)
    try:
        shapes = move_shapes(shapes, source, target)
        if np.isfinite(shapely.get_coordinates(shapes)).all():
            return shapes, target, notes
    except shapely.errors.GEOSException:
        pass
    raise ParameterError("lies too far from the domain to be put on its map. Check its coordinate system.")
