"""Tables of plots in a zip, each with the file that says what its scanner saw."""

import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from ..errors import FileError
from ..geo.raster_reader import RASTER_SUFFIXES
from ..geo.vector_reader import VECTOR_SUFFIXES
from ..geo.zips import ZIP_ERRORS, unpack, zip_members
from ..limits import MAX_UNPACKED_BYTES
from ..tables.reader import TABLE_SUFFIXES
from .view_file import SEEN_SUFFIX, seen_path

MAP_SUFFIXES = (*RASTER_SUFFIXES, *VECTOR_SUFFIXES, ".gdbtable")


def zipped_tables(path: Path) -> list[PurePosixPath]:
    """The tables in a zip. There are none in one that holds a map, since its tables only describe that."""
    names: list[PurePosixPath] = []
    if path.suffix.lower() == ".zip":
        with suppress(*ZIP_ERRORS, OSError), zipfile.ZipFile(path) as archive:
            names = [inner for inner in zip_members(archive) if ":" not in inner.name]
    if any(inner.suffix.lower() in MAP_SUFFIXES for inner in names):
        return []
    tables = sorted(inner for inner in names if inner.suffix.lower() in TABLE_SUFFIXES)
    # Beside other tables, text is a read-me.
    return [inner for inner in tables if inner.suffix.lower() != ".txt"] or tables


def zipped_start(path: Path, inner: PurePosixPath, count: int) -> bytes:
    with _opened(path) as archive, archive.open(zip_members(archive)[inner]) as file:
        return file.read(count)


@contextmanager
def unzipped_tables(path: Path) -> Iterator[list[Path]]:
    """The zip's tables as files, under their own names, for as long as the block lasts."""
    with tempfile.TemporaryDirectory(prefix="midstory-") as folder:
        tables = {inner: Path(folder, str(at), inner.name) for at, inner in enumerate(zipped_tables(path))}
        beside = {inner.with_name(inner.name + SEEN_SUFFIX): seen_path(at) for inner, at in tables.items()}
        with _opened(path) as archive:
            members = zip_members(archive)
            wanted = {
                target: members[inner] for inner, target in (tables | beside).items() if inner in members
            }
            if (size := sum(member.file_size for member in wanted.values())) > MAX_UNPACKED_BYTES:
                raise FileError(path, f"unpacks to {size / 1e9:,.1f} GB. Unzip it yourself.")
            for target, member in wanted.items():
                target.parent.mkdir(exist_ok=True)
                unpack(archive, member, target)
        yield list(tables.values())


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except FileError:
        raise
    except (*ZIP_ERRORS, OSError) as error:
        raise FileError(path, "is a damaged or encrypted zip file. Unzip it, or zip it again.") from error
