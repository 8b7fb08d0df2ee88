"""Writing files so that they are either whole or not there, singly or several together."""

import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from .errors import FileError
from .paths import PathName

PARTIAL = ".partial"
# On Windows a virus scanner or OneDrive holds a new file for a moment. These are the seconds between tries.
WAITS = (0.05, 0.15, 0.3, 0.5) if sys.platform == "win32" else ()


@dataclass
class _Changes:
    """What a `together` block has asked for so far."""

    writes: dict[Path, Path] = field(default_factory=dict)  # each target, and the scratch that replaces it
    removals: list[Path] = field(default_factory=list)
    scratches: list[Path] = field(default_factory=list)

    def scratch_in(self, folder: Path) -> Path:
        self.scratches.append(folder / f".{secrets.token_hex(6)}{PARTIAL}")
        return self.scratches[-1]


_CHANGES: ContextVar[_Changes | None] = ContextVar("changes", default=None)


def check_writable(path: PathName) -> None:
    """Refuse a path that plainly cannot be written, before any long work is spent on it."""
    target = Path(path)
    if target.is_dir():
        raise FileError(target, "is a folder. Give a file name.")
    if not target.parent.is_dir():
        raise FileError(target, f"the folder {target.parent} does not exist. Create it or choose another.")
    if target.is_file():
        with _blaming(target):
            _patiently(
                target.rename, target
            )  # changes nothing, but Windows refuses it for a file that is in use


@contextmanager
def together() -> Iterator[None]:
    """Hold back every `atomic_path` and `atomic_folder` of this thread until the block ends.

    Then all of them take effect, or none: if one file is open in another program, the rest stay as they were.
    A block inside another joins it.
    """
    with _changes_to(None) as changes:
        token = _CHANGES.set(changes)
        try:
            yield
        finally:
            _CHANGES.reset(token)


@contextmanager
def atomic_path(path: PathName) -> Iterator[Path]:
    """Give a scratch path beside `path`, and move it into place if the block ends without an error."""
    check_writable(path)
    target = Path(path)
    with _changes_to(target) as changes, _blaming(target):
        scratch = changes.scratch_in(target.parent)
        yield scratch
        changes.writes[target] = scratch


@contextmanager
def atomic_folder(path: PathName, outdated: Iterable[str] = ()) -> Iterator[Path]:
    """Give a scratch folder, whose files all move to the folder `path` if the block ends without an error.

    The files named in `outdated` go at the same time, and any others there are left alone.
    """
    target = Path(path)
    fresh = not target.exists()
    old = [target / name for name in outdated if (target / name).is_file()]
    for each in [target] if fresh else old:
        check_writable(each)
    with _changes_to(target) as changes, _blaming(target):
        scratch = changes.scratch_in(target.parent if fresh else target)
        scratch.mkdir()
        yield scratch
        changes.removals += old
        if fresh:
            changes.writes[target] = scratch
        else:
            changes.writes |= {target / file.name: file for file in sorted(scratch.iterdir())}


@contextmanager
def _changes_to(target: Path | None) -> Iterator[_Changes]:
    """The changes of the enclosing `together`, or else new ones that are made when the block ends."""
    joined = _CHANGES.get()
    # A writer that is handed a scratch path must fill it at once, since its caller may go on to read it.
    if joined and not (target and any(target.is_relative_to(each) for each in joined.scratches)):
        yield joined
        return
    changes = _Changes()
    try:
        yield changes
        _commit(changes)
    finally:
        _discard(changes.scratches)


def _commit(changes: _Changes) -> None:
    """Set every old file aside before any new one comes, so that old and new are never found mixed."""
    leaving = [path for path in dict.fromkeys([*changes.removals, *changes.writes]) if path.is_file()]
    if len(changes.writes) == 1 and not changes.removals:
        leaving = []  # one rename does it all
    aside = {path: path.with_name(f".{secrets.token_hex(6)}.{path.name[-60:]}.old") for path in leaving}
    moves = [(path, path, kept) for path, kept in aside.items()]
    moves += [(target, scratch, target) for target, scratch in changes.writes.items()]
    done: list[tuple[Path, Path]] = []
    try:
        for known_as, source, destination in moves:
            with _blaming(known_as):
                _patiently(source.replace, destination)
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            with suppress(OSError):  # an old file that cannot go back is still kept, as .old
                _patiently(destination.replace, source)
        raise
    _discard(aside.values())


def _patiently(move: Callable[[Path], object], destination: Path) -> None:
    for seconds in WAITS:
        with suppress(PermissionError):
            move(destination)
            return
        time.sleep(seconds)
    move(destination)


def _discard(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink()


@contextmanager
def _blaming(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileError(
            target,
            f"cannot be written ({error.strerror or error}). "
            "Close it in other programs, free some space or choose another place.",
        ) from error
