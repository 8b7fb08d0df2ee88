"""The errors that Midstory raises for things a user can put right."""

from os import PathLike
from pathlib import Path


class MidstoryError(Exception):
    """A problem with the user's input. The message is one line: the cause, then the fix."""


class FileError(MidstoryError):
    """A file cannot be read or written as asked. The message starts with the file's name."""

    def __init__(self, path: str | PathLike[str], problem: str) -> None:
        # Both go to the base class so that the error survives the trip back from a worker process.
        super().__init__(path, problem)
        self.path = Path(path)
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.path.name or self.path}: {self.problem}"


class ParameterError(MidstoryError, ValueError):
    """A value, or a pairing of values, is impossible."""


class LimitError(MidstoryError):
    """The request is larger than Midstory or this machine can take."""


class MissingDependencyError(MidstoryError):
    """A feature needs a package that is not installed or does not load."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""
