"""Scans in a zip. The path `scans.zip/a.laz` names one of several."""

import shutil
import tempfile
import zipfile
from collections.abc import Callable, Collection
from pathlib import Path, PurePosixPath

from ...errors import FileError
from ...geo.zips import ZIP_ERRORS, unpack, zip_members
from ...limits import MAX_UNPACKED_BYTES
from ...tables.text import SAMPLE_BYTES

# Points as text shrink about fivefold, and a grid of mostly missing returns somewhat more.
BEST_RATIO = 30
DAMAGED = "is a damaged or encrypted zip file, or one of a kind that is not read. Unzip it, or zip it again."


def holding_zip(path: Path) -> Path | None:
    """The zip that `path` is or lies in."""
    return next(
        (each for each in (path, *path.parents) if each.suffix.lower() == ".zip" and each.is_file()), None
    )


def scans_in_zip(
    path: Path, sure: Collection[str], unsure: Collection[str], is_scan: Callable[[Path], bool]
) -> list[PurePosixPath]:
    """Its members with a `sure` suffix; failing those, the `unsure` ones whose first lines pass `is_scan`."""
    try:
        with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory(prefix="midstory-") as folder:
            members = {
                inner: member
                for inner, member in zip_members(archive).items()
                if not (inner.is_absolute() or ".." in inner.parts or ":" in str(inner))
            }
            found = [inner for inner in members if inner.suffix.lower() in sure]
            for inner in [] if found else [inner for inner in members if inner.suffix.lower() in unsure]:
                with archive.open(members[inner]) as source:
                    (start := Path(folder, f"start{inner.suffix}")).write_bytes(source.read(SAMPLE_BYTES))
                found += [inner] if is_scan(start) else []
            return sorted(found)
    except ZIP_ERRORS as error:
        raise FileError(path, DAMAGED) from error


def unzip_scan(path: Path, inner: PurePosixPath, folder: Path) -> Path:
    """Unpack one member to the disk, from where it is read in blocks like any other scan."""
    target = folder / f"scan{inner.suffix.lower()}"
    try:
        with zipfile.ZipFile(path) as archive:
            member = zip_members(archive)[inner]
            if member.file_size > max(MAX_UNPACKED_BYTES, BEST_RATIO * path.stat().st_size):
                raise FileError(path, f"unpacks to {member.file_size / 1e9:,.1f} GB. Unzip it yourself.")
            if member.file_size > shutil.disk_usage(folder).free:
                raise FileError(path, "does not fit on the disk for temporary files. Unzip it elsewhere.")
            unpack(archive, member, target)
    except ZIP_ERRORS as error:
        raise FileError(path, DAMAGED) from error
    return target
