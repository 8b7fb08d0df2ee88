"""Extracting many scans, so that one bad file does not stop the rest."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..cluster import map_jobs
from ..errors import FileError, MidstoryError
from ..progress import Progress, silent
from .extract import Extraction, extract_shrubs
from .formats.kinds import MESH_READERS, SCAN_SUFFIXES, is_scan, zipped_scans
from .settings import ScanSettings

# Each scan being read holds its plot in memory, and LAZ is already decoded on every core.
WORKERS = 2


@dataclass(frozen=True)
class Failure:
    """A file that gave no plot, and one line that names it and says why."""

    path: Path
    message: str


def list_scans(paths: Iterable[Path]) -> list[Path]:
    """The files named, with each folder or zip standing for the scans in it, but not its tables or notes."""
    scans = []
    for path in paths:
        if not path.is_dir():
            scans += _unzipped(path)
            continue
        try:
            files = sorted(
                file for file in path.iterdir() if file.is_file() and not file.name.startswith(".")
            )
        except OSError as error:
            raise FileError(path, f"cannot be listed ({error.strerror}). Choose another folder.") from error
        found = list(filter(is_scan, files))
        if not found:
            raise FileError(
                path, f"holds no scans. Give a folder with {', '.join(SCAN_SUFFIXES)} files in it."
            )
        scans += _without_copies([scan for file in found for scan in _unzipped(file)], path)
    return scans


def _unzipped(path: Path) -> list[Path]:
    """A zip of several scans as a path inside it for each. Any other file is itself."""
    inside = zipped_scans(path) if path.suffix.lower() == ".zip" and is_scan(path) else []
    return [path / inner for inner in inside] if len(inside) > 1 else [path]


def _without_copies(scans: list[Path], folder: Path) -> list[Path]:
    """A folder often holds a scan beside the zip that it came from, or beside a mesh of the same ground."""

    def rank(scan: Path) -> tuple[bool, bool]:
        return scan.parent != folder or scan.suffix.lower() == ".zip", scan.suffix.lower() in MESH_READERS

    def name(scan: Path) -> str:
        return (zipped_scans(scan)[0] if scan.suffix.lower() == ".zip" else scan).stem

    names = {scan: name(scan) for scan in scans}
    best = {names[scan]: rank(scan) for scan in sorted(scans, key=rank, reverse=True)}
    return [scan for scan in scans if rank(scan) == best[names[scan]]]


def extract_batch(
    paths: list[Path],
    settings: ScanSettings,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> list[Extraction | Failure]:
    """An extraction or a failure for each path, in order. A cluster's workers must see the same paths."""
    done = [0.0] * len(paths)

    def report(index: int, share: float, message: str) -> None:
        done[index] = share
        progress(
            sum(done) / len(paths), f"Scan {index + 1} of {len(paths)}: {message}" if paths[1:] else message
        )

    job = partial(_extract_one, settings, None if scheduler else report)
    items = enumerate(path.absolute() for path in paths)
    outcomes = []
    for index, outcome in enumerate(map_jobs(job, items, workers or WORKERS, scheduler)):
        outcomes.append(outcome)
        report(index, 1, "Done")
    return outcomes


def _extract_one(
    settings: ScanSettings, report: Callable[[int, float, str], None] | None, item: tuple[int, Path]
) -> Extraction | Failure:
    index, path = item
    try:
        return extract_shrubs(path, settings, partial(report, index) if report else silent)
    except MidstoryError as error:
        return Failure(path, str(error) if path.name in str(error) else f"{path.name}: {error}")
    except MemoryError:
        return Failure(path, f"{path.name}: there is not enough memory for it. Choose a smaller plot.")
