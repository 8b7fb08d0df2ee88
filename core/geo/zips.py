"""Taking files out of a user's zip, to places of our own choosing."""

import lzma
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from ..progress import checkpoint

ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError)
PIECE_BYTES = 1 << 24


def zip_members(archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """Its files. PowerShell writes their paths with backslashes, and macOS adds a ._ twin of each."""
    names = {member: member.filename.replace("\\", "/") for member in archive.infolist()}
    members = {PurePosixPath(name): member for member, name in names.items() if not name.endswith("/")}
    return {inner: member for inner, member in members.items() if not inner.name.startswith("._")}


def unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, target: Path) -> None:
    with archive.open(member) as source, target.open("wb") as file:
        while data := source.read(PIECE_BYTES):
            checkpoint()
            file.write(data)
