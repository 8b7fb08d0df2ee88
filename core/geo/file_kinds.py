"""Which reader a file is for, by its name or the names in its zip."""

import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Literal

from ..paths import PathName
from .gis_staging import ZIP_ERRORS
from .raster_reader import RASTER_SUFFIXES
from .vector_reader import VECTOR_SUFFIXES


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


def _suffixes(path: PathName) -> set[str]:
    names = [Path(path).name]
    if Path(path).suffix.lower() == ".zip":
        with suppress(*ZIP_ERRORS, OSError), zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    return {Path(name).suffix.lower() for name in names}
