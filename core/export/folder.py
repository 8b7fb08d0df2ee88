"""Writing a folder of files so that it is whole or not there, and replaces nothing but an earlier export."""

import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..atomic import atomic_path
from ..errors import FileError
from .record import FOLDER_RECORD, read_record


@contextmanager
def export_folder(target: Path, names: Collection[str]) -> Iterator[Path]:
    """Give a scratch folder, and move its files to `target` if the block ends without an error.

    `names` are the files that may be written. The folder's record says which of them are Midstory's own.
    """
    if target.exists() and not target.is_dir():
        raise FileError(target, "is a file. Give a folder for the grids.")
    record = target / FOLDER_RECORD
    ours = set(read_record(record).files if record.is_file() else ())
    for name in names:
        if (target / name).exists() and name not in ours:
            raise FileError(target, f"holds a {name} that Midstory did not write. Choose another folder.")
    fresh = not target.exists()
    with atomic_path(target if fresh else record) as last:
        scratch = last if fresh else last.with_suffix(".files.partial")
        try:
            scratch.mkdir()
            yield scratch
            if not fresh:
                _swap(scratch, target, ours)
                (scratch / FOLDER_RECORD).replace(last)
                scratch.rmdir()
        except BaseException:
            shutil.rmtree(scratch, ignore_errors=True)
            raise


def _swap(scratch: Path, target: Path, old_names: Collection[str]) -> None:
    """The old grids go before the new ones come, so that two exports are never mixed."""
    for old in list(target.glob("*.dat")):
        if old.name in old_names:
            old.unlink()
    for file in list(scratch.glob("*.dat")):
        file.replace(target / file.name)
