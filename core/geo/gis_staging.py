"""Handing a user's GIS file to GDAL so that it can reach nothing else.

GDAL follows hints in file names, archives and neighbouring files. It is therefore shown only a scratch folder
that holds the file, and the companions that the format needs, under names of our own.
"""

import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from ..errors import FileError
from ..limits import MAX_UNPACKED_BYTES
from ..progress import checkpoint

# For each kind of main file, the endings of the companions that may come with it.
Companions = Mapping[str, Collection[str]]
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError)


@contextmanager
def staged(path: Path, kinds: Companions, wanted: str) -> Iterator[dict[str, Path]]:
    """Give the main files that `path` is or, as a zip, holds, by their own names without the ending."""
    if not path.is_file():
        raise FileError(path, f"{'is a folder' if path.is_dir() else 'does not exist'}. Give {wanted}.")
    if path.suffix.lower() not in (*kinds, ".zip"):
        raise FileError(path, f"is not a kind of file that is read here. Give {wanted}.")
    with tempfile.TemporaryDirectory(prefix="midstory-", ignore_cleanup_errors=True) as folder:
        try:
            stage = _unzip if path.suffix.lower() == ".zip" else _link
            files = stage(path, kinds, Path(folder))
        except ZIP_ERRORS as error:
            raise FileError(path, "is a damaged or encrypted zip file. Zip it again.") from error
        except OSError as error:
            raise FileError(path, f"cannot be read ({error.strerror or error}). Copy it again.") from error
        if not files:
            raise FileError(path, f"holds nothing that is read here. Give {wanted}.")
        yield files


def starts_with(path: Path, *signatures: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(32).startswith(signatures)


def _link(path: Path, kinds: Companions, folder: Path) -> dict[str, Path]:
    suffix = path.suffix.lower()
    endings = {f"{path.stem}{ending}".lower(): ending for ending in kinds[suffix]}
    sources = {suffix: path}
    for neighbour in path.parent.iterdir() if endings else ():
        ending = endings.get(neighbour.name.lower())
        # A companion that is a link may not lead away from the main file's own folder.
        if ending and neighbour.is_file() and neighbour.resolve().parent == path.resolve().parent:
            sources[ending] = neighbour
    for ending, source in sources.items():
        _place(source.resolve(), folder / f"layer{ending}")
    return {path.stem: folder / f"layer{suffix}"}


def _place(source: Path, target: Path) -> None:
    # Windows keeps symbolic links for administrators, and a hard link cannot cross drives.
    for link in (target.symlink_to, target.hardlink_to):
        with suppress(OSError, NotImplementedError):
            link(source)
            return
    shutil.copyfile(source, target)


def _unzip(path: Path, kinds: Companions, folder: Path) -> dict[str, Path]:
    files: dict[str, Path] = {}
    with zipfile.ZipFile(path) as archive:
        members = {member.filename.lower(): member for member in archive.infolist()}
        if sum(member.file_size for member in members.values()) > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES / 1e9:g} GB"
            raise FileError(path, f"unpacks to more than the limit of {limit}. Clip the layer in a GIS.")
        for name, member in members.items():
            inner = PurePosixPath(member.filename)
            suffix = inner.suffix.lower()
            if suffix not in kinds or inner.name.startswith("._"):  # macOS adds a ._ twin of every file
                continue
            stem = f"layer{len(files)}"
            for ending in (suffix, *kinds[suffix]):
                if part := members.get(name.removesuffix(suffix) + ending):
                    with archive.open(part) as source, (folder / f"{stem}{ending}").open("wb") as target:
                        while data := source.read(1 << 24):
                            checkpoint()
                            target.write(data)
            files[member.filename if inner.stem in files else inner.stem] = folder / f"{stem}{suffix}"
    return files
