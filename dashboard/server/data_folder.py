"""The one folder of the server's disk that a page may read from."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath, PureWindowsPath

from ...core.errors import FileError
from ...core.geo.gis_staging import is_geodatabase

DEEPEST = 4
MOST_ENTRIES = 20_000


@dataclass(frozen=True)
class DataFolder:
    """Files, and File Geodatabases, are named by their path inside the folder, with forward slashes."""

    root: Path

    def __post_init__(self) -> None:
        object.__setattr__(self, "root", self.root.resolve())

    def names(self, suffixes: Sequence[str]) -> list[str]:
        """The files with one of the suffixes, nearest first, without hidden ones or links to outside."""
        found, folders, seen = [], [self.root], 0
        for folder in folders:
            try:
                entries = sorted(os.scandir(folder), key=lambda entry: entry.name.casefold())
            except OSError:
                continue
            for entry in entries:
                if entry.name.startswith((".", "~$")):  # Office keeps a ~$ twin of each open file
                    continue
                if entry.is_dir(follow_symlinks=False) and not is_geodatabase(Path(entry.name)):
                    if len(folder.parts) - len(self.root.parts) < DEEPEST:
                        folders.append(Path(entry.path))
                elif entry.name.lower().endswith(tuple(suffixes)) and self._holds(Path(entry.path)):
                    found.append(Path(entry.path).relative_to(self.root).as_posix())
            seen += len(entries)
            if seen > MOST_ENTRIES:
                break
        return found

    def path(self, name: str) -> Path:
        """The file of that name, if neither it nor a sidecar that a reader would open leads outside."""
        parts = PurePosixPath(name.replace("\\", "/")).parts
        path = self.root.joinpath(*parts)
        if (
            PureWindowsPath(name).anchor
            or any(part.startswith(".") for part in parts)
            or not self._holds(path)
        ):
            raise FileError(name, "is not a file in the data folder. Copy it there, or upload it.")
        for sibling in path.parent.iterdir():
            beside = sibling.name.casefold().startswith(f"{path.stem.casefold()}.")
            if beside and sibling.is_symlink() and not self._holds(sibling):
                raise FileError(sibling, "is a link to outside the data folder. Replace it with a copy.")
        return path

    def _holds(self, path: Path) -> bool:
        try:
            return path.resolve().is_relative_to(self.root) and (
                path.is_dir() if is_geodatabase(path) else path.is_file()
            )
        except (OSError, RuntimeError, ValueError):
            return False
