"""Writing a folder of files so that it is whole or not there, and replaces nothing but an earlier export."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..atomic import atomic_folder
from ..errors import FileError
from .record import FOLDER_RECORD, read_record


@contextmanager
def export_folder(target: Path, names: Collection[str]) -> Iterator[Path]:
    """Give a scratch folder, and move its files to `target` if the block ends without an error.

    The folder's record says which files there are Midstory's own. `names` are sure to be written, so they are
    checked before the work as well as after it.
    """
    if target.exists() and not target.is_dir():
        raise FileError(target, "is a file. Give a folder for the grids.")
    record = target / FOLDER_RECORD
    ours = set(read_record(record).files if record.is_file() else ())

    def spare_others(written: Iterable[str]) -> None:
        for name in written:
            if (target / name).exists() and name not in (*ours, FOLDER_RECORD):
                raise FileError(target, f"holds a {name} that Midstory did not write. Choose another folder.")

    spare_others(names)
    # A record is a file like any other, so its names are not trusted to stay inside the folder.
    outdated = [name for name in ours if Path(name).name == name]
    with atomic_folder(target, [*outdated, FOLDER_RECORD]) as scratch:
        yield scratch
        spare_others(sorted(file.name for file in scratch.iterdir()))
