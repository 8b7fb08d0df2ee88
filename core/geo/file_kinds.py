"""Which reader a file is for, by its name or the names in its zip."""

import zipfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal

from ..paths import PathName
from .raster_files import KINDS as RASTER_KINDS
from .raster_reader import RASTER_SUFFIXES
from .vector_reader import KINDS as VECTOR_KINDS
from .vector_reader import VECTOR_SUFFIXES
from .zips import ZIP_ERRORS, zip_members


def file_kind(path: PathName) -> Literal["table", "picture", "raster", "vector"]:
    """A zip that holds both a raster and a layer of shapes counts as the shapes."""
    if Path(path).suffix.lower() == ".zip":
        return "raster" if is_raster(path) and not _suffixes(path) & {".shp", ".gpkg"} else "vector"
    if is_raster(path):
        return "raster"
    [suffix] = _suffixes(path)
    return "vector" if suffix in VECTOR_SUFFIXES else "picture" if suffix == ".png" else "table"


def is_raster(path: PathName) -> bool:
    """Whether the file is a raster, or a zip that holds one."""
    return not _suffixes(path).isdisjoint(RASTER_SUFFIXES)


def holds_map(path: PathName) -> bool:
    """Whether a zip holds a GIS's own kind of layer, and not only what may describe or preview other data."""
    return bool(_suffixes(path) & {".shp", ".gpkg", ".gdbtable"})


def companion_suffixes(suffixes: Iterable[str]) -> list[str]:
    """The last endings of the files that are read along with files of these kinds."""
    kinds = {**RASTER_KINDS, **VECTOR_KINDS, ".csv": (".csv.seen",)}
    endings = (ending for suffix in suffixes for ending in kinds.get(suffix, ()))
    return list(dict.fromkeys(ending[ending.rindex(".") :] for ending in endings))


def _suffixes(path: PathName) -> set[str]:
    names = [Path(path).name]
    if Path(path).suffix.lower() == ".zip":
        with suppress(*ZIP_ERRORS, OSError), zipfile.ZipFile(path) as archive:
            names = [inner.name for inner in zip_members(archive)]
    return {Path(name).suffix.lower() for name in names}
