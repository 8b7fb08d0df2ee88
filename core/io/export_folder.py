"""Writing a folder of files so that it is whole or not there, and replaces nothing but an earlier export."""

import secrets
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import FileError
from .record import FOLDER_RECORD, read_record


@contextmanager
def export_folder(target: Path, names: Collection[str]) -> Iterator[Path]:
    """Give a scratch folder, and move its files to `target` if the block ends without an error.

    `names` are the files that may be written. The folder's record says which of them are Midstory's own.
    """
    if target.exists() and not target.is_dir():
        raise FileError(target, "is a file. Give a folder for the grids.")
    if not target.parent.is_dir():
        raise FileError(target, f"the folder {target.parent} does not exist. Create it or choose another.")
    record = target / FOLDER_RECORD
    ours = set(read_record(record).files if record.is_file() else ())
    for name in names:
        if (target / name).exists() and name not in ours:
            raise FileError(target, f"holds a {name} that Midstory did not write. Choose another folder.")
    scratch = (target if target.is_dir() else target.parent) / f".{secrets.token_hex(6)}.partial"
    try:
        scratch.mkdir()
        yield scratch
        if scratch.parent != target:
            scratch.rename(target)
            return
        # The old files go before the new ones come, so that two exports are never mixed.
        for old in target.glob("*.dat"):
            if old.name in ours:
                old.unlink()
        for file in sorted(scratch.iterdir(), key=lambda file: file.name != FOLDER_RECORD):
            file.replace(target / file.name)
    except OSError as error:
        raise FileError(
            target,
            f"cannot be written ({error.strerror or error}). "
            "Close it in other programs, free some space or choose another place.",
        ) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
