"""Users' paths: what may be given as one, and errors that name the file."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from .errors import FileError, LimitError, ParameterError

PathName = str | PathLike[str]


def check_file(path: Path) -> None:
    if not path.is_file():
        raise FileError(
            path, "is a folder. Give a file." if path.is_dir() else "does not exist. Check the name."
        )


def unreadable(path: Path, error: OSError) -> FileError:
    return FileError(path, f"cannot be read ({error.strerror or error}). Close it in other programs.")


@contextmanager
def blaming(path: PathName) -> Iterator[None]:
    """Name the file in an error about the values that came from it."""
    try:
        yield
    except (ParameterError, LimitError) as error:
        raise FileError(path, str(error)) from error
