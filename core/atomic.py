"""Writing a file so that it is either whole or not there."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import FileError
from .paths import PathName


def check_writable(path: PathName) -> None:
    """Refuse a path that plainly cannot be written, before any long work is spent on it."""
    target = Path(path)
    if target.is_dir():
        raise FileError(target, "is a folder. Give a file name.")
    if not target.parent.is_dir():
        raise FileError(target, f"the folder {target.parent} does not exist. Create it or choose another.")


@contextmanager
def atomic_path(path: PathName) -> Iterator[Path]:
    """Give a scratch path beside `path`, and move it into place if the block ends without an error."""
    check_writable(path)
    target = Path(path)
    scratch = target.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise FileError(
            target,
            f"cannot be written ({error.strerror or error}). "
            "Close it in other programs, free some space or choose another place.",
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()
