"""Which files are scans, and which reader each is for."""

from contextlib import suppress
from importlib import import_module
from pathlib import Path, PurePosixPath

from ...errors import FileError
from ...geo.file_kinds import holds_map
from ...paths import check_file, unreadable
from .base import ScanReader
from .zipped import holding_zip, scans_in_zip

SIGNATURES = {b"LASF": "las", b"ASTM-E57": "e57", b"ply": "ply", b"# .PCD": "pcd", b"glTF": "glb"}
READERS = {".las": "las", ".laz": "las", ".e57": "e57", ".ply": "ply", ".pcd": "pcd", ".ptx": "ptx"}
MESH_READERS = {".obj": "obj", ".glb": "glb"}
# Tables and grids have these too.
SHARED_SUFFIXES = (".txt", ".csv", ".asc")
OWN_SUFFIXES = (*READERS, ".pts", ".xyz", *MESH_READERS)
SCAN_SUFFIXES = (*OWN_SUFFIXES, *SHARED_SUFFIXES, ".zip")
# What phone apps offer besides. As text they would be refused for some line deep inside them.
OTHER_MESHES = (".gltf", ".fbx", ".stl", ".usdz", ".dae")


def is_scan(path: Path) -> bool:
    """Whether a file is to be read as a scan, or is a zip of scans."""
    suffix = path.suffix.lower()
    with suppress(FileError, OSError):
        if suffix == ".zip":
            return not holds_map(path) and bool(zipped_scans(path))
        return bool(open_reader(path)) if suffix in SHARED_SUFFIXES else suffix in OWN_SUFFIXES
    return False


def zipped_scans(path: Path) -> list[PurePosixPath]:
    """The scans in a zip, less any mesh that has a point cloud of its name there."""
    found = scans_in_zip(path, OWN_SUFFIXES, SHARED_SUFFIXES, is_scan)
    clouds = {inner.stem for inner in found if inner.suffix.lower() not in MESH_READERS}
    return [inner for inner in found if inner.suffix.lower() not in MESH_READERS or inner.stem not in clouds]


def zipped_scan(path: Path) -> tuple[Path, PurePosixPath] | None:
    """The zip and its member that `path` stands for, if it is a zip or lies in one."""
    if (archive := holding_zip(path)) is None:
        return None
    found = [inner for inner in zipped_scans(archive) if path in (archive, archive / inner)]
    if not found:
        raise FileError(path, "is no scan, and holds none. Zip a LAS, LAZ, E57, PTX, PLY or other scan.")
    if len(found) > 1:
        raise FileError(path, f"holds {len(found)} scans. Unzip it, and give the scans or their folder.")
    return archive, found[0]


def open_reader(path: Path) -> ScanReader:
    check_file(path)
    try:
        with path.open("rb") as file:
            start = file.read(8)
        if not start:
            raise FileError(path, "is empty. Copy or export it again.")
        signed = next((name for signature, name in SIGNATURES.items() if start.startswith(signature)), None)
        name = signed or (READERS | MESH_READERS).get(path.suffix.lower(), "text")
        if name in ("las", "e57", "glb") and not signed:
            raise FileError(path, f"is not a {name.upper()} scan, whatever its name says. Export it again.")
        if path.suffix.lower() in OTHER_MESHES and not signed:
            raise FileError(path, "is a mesh of a kind that is not read. Export it as GLB, OBJ, PLY or LAS.")
        # Each reader is imported when needed, so that a library that does not load costs only its own format.
        module = import_module(f".{name}", __package__)
        return getattr(module, f"{name.capitalize()}Reader")(path)
    except OSError as error:
        raise unreadable(path, error) from error
    except ImportError as error:
        raise FileError(path, f"needs a library that does not load ({error}). Install it again.") from error
