"""Writing a folder of files so that it is whole or not there, and replaces nothing but an earlier export."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..atomic import atomic_folder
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
    # A record is a file like any other, so its names are not trusted to stay inside the folder.
    outdated = [name for name in ours if Path(name).name == name]
    with atomic_folder(target, [*outdated, FOLDER_RECORD]) as scratch:
        yield scratch
