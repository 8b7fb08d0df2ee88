"""Opening a scan of any format, and describing it."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...errors import FileError
from ...limits import MAX_SCAN_POINTS, check_limit
from ...paths import PathName, check_file, unreadable
from ...progress import Progress, silent
from .base import ScanReader
from .units import HOW_TO_OVERRIDE, UnitName, check_unit, settle_units

SIGNATURES = {b"LASF": "las", b"ASTM-E57": "e57", b"ply": "ply", b"# .PCD": "pcd"}
READERS = {".las": "las", ".laz": "las", ".e57": "e57", ".ply": "ply", ".pcd": "pcd", ".ptx": "ptx"}
SCAN_SUFFIXES = (*READERS, ".pts", ".xyz", ".txt", ".csv", ".asc")
FARTHEST = 1e11
TALLEST_PLAUSIBLE = 150.0


@dataclass(frozen=True)
class ScanInfo:
    """What a scan holds. `min`, `max` and `scanners` are posed and in the file's own units."""

    format: str
    points: int
    min: tuple[float, ...]
    max: tuple[float, ...]
    metres_per_unit: tuple[float, ...]
    crs: str | None
    scanners: tuple[tuple[float, ...], ...]
    notes: tuple[str, ...]


class ScanFile:
    """A scan with its units settled, whose points can be read any number of times."""

    def __init__(self, path: PathName, units: UnitName = "auto", z_units: UnitName = "auto") -> None:
        check_unit(units)
        check_unit(z_units)
        self.path = Path(path)
        self.reader = _open_reader(self.path)
        self._check_count(self.reader.count)
        self.across, self.up, self.crs, self._unit_notes = settle_units(self.reader.units, units, z_units)
        self.degrees = self.reader.units.degrees and units == "auto"
        self._units_chosen = units != "auto"
        self.count = self._invalid = 0
        self.bounds = np.array([[np.inf] * 3, [-np.inf] * 3])

    def blocks(self, progress: Progress = silent) -> Iterator[Floats]:
        """Rows x, y and z of the valid points, in the file's units. Counts them and finds their bounds."""
        self.count = self._invalid = 0
        progress(0, f"Reading {self.path.name}")
        try:
            for points, done in self.reader.blocks():
                progress(min(done, 1), f"Reading {self.path.name}")
                if points.size and (points := self._tally(points)).size:
                    yield points
        except OSError as error:
            raise unreadable(self.path, error) from error
        if not self.count:
            raise FileError(self.path, "holds no valid points. Export it again.")

    def _tally(self, points: Floats) -> Floats:
        low, high = points.min(axis=1), points.max(axis=1)
        if not (np.abs([low, high]) < FARTHEST).all():
            valid = (np.abs(points) < FARTHEST).all(axis=0)
            self._invalid += int((~valid).sum())
            return self._tally(points[:, valid]) if valid.any() else points[:, :0]
        self.count += points.shape[1]
        self._check_count(self.count)
        self.bounds = np.array([np.minimum(self.bounds[0], low), np.maximum(self.bounds[1], high)])
        return points

    def _check_count(self, count: int) -> None:
        check_limit(count, MAX_SCAN_POINTS, f"points in {self.path.name}", "Cut it into tiles.")

    def info(self) -> ScanInfo:
        """The description, once the blocks have been read."""
        notes = [*self._unit_notes, *dict.fromkeys(self.reader.notes)]
        if self._invalid:
            notes.append(f"{self._invalid:,} points have no valid position and were left out.")
        width, depth, height = (self.bounds[1] - self.bounds[0]) * [self.across, self.across, self.up]
        if self.degrees or self._looks_like_degrees(max(width, depth), height):
            self.degrees = True
            notes.append("Its x and y are degrees of longitude and latitude, not lengths.")
        elif height > TALLEST_PLAUSIBLE and not self._units_chosen:
            notes.append(
                f"Its heights span {height:,.0f} m, which is doubtful for a plot: the units may be smaller "
                f"than assumed. {HOW_TO_OVERRIDE}"
            )
        low, high = self.bounds.round(9).tolist()
        return ScanInfo(
            self.reader.format,
            self.count,
            tuple(low),
            tuple(high),
            (self.across, self.up),
            self.crs,
            tuple(self.reader.scanners),
            tuple(f"{self.path.name}: {note}" for note in notes),
        )

    def _looks_like_degrees(self, width: float, height: float) -> bool:
        on_the_globe = (np.abs(self.bounds[:, :2]) <= [360, 90]).all()
        return bool(on_the_globe and not self._units_chosen and 0 < width < 0.02 and height > 100 * width)


def scan_info(
    path: PathName,
    units: UnitName = "auto",
    z_units: UnitName = "auto",
    progress: Progress = silent,
) -> ScanInfo:
    """Read a whole scan, a block at a time, and say what it holds."""
    scan = ScanFile(path, units, z_units)
    for _ in scan.blocks(progress):
        pass
    return scan.info()


def is_scan(path: Path) -> bool:
    """Whether a file is to be read as a scan. Tables and grids share some suffixes with scans."""
    if path.suffix.lower() not in (".txt", ".csv", ".asc"):
        return path.suffix.lower() in SCAN_SUFFIXES
    try:
        _open_reader(path)
    except FileError:
        return False
    return True


def _open_reader(path: Path) -> ScanReader:
    check_file(path)
    try:
        with path.open("rb") as file:
            start = file.read(8)
        if not start:
            raise FileError(path, "is empty. Copy or export it again.")
        signed = next((name for signature, name in SIGNATURES.items() if start.startswith(signature)), None)
        name = signed or READERS.get(path.suffix.lower(), "text")
        if name in ("las", "e57") and not signed:
            raise FileError(path, f"is not a {name.upper()} scan, whatever its name says. Export it again.")
        # Each reader is imported when needed, so that a library that does not load costs only its own format.
        module = import_module(f".{name}", __package__)
        return getattr(module, f"{name.capitalize()}Reader")(path)
    except OSError as error:
        raise unreadable(path, error) from error
    except ImportError as error:
        raise FileError(path, f"needs a library that does not load ({error}). Install it again.") from error
