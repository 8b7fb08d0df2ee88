"""Turning the files given to the Observe page into plots. One bad file does not stop the others."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from ...core.errors import MidstoryError
from ...core.limits import MAX_PLOT_SHRUBS, check_limit
from ...core.model.observations import Mosaic, Observation
from ...core.model.window import Pair
from ...core.paths import blaming
from ...core.plots.reader import OBSERVATION_SUFFIXES, read_observations
from ...core.progress import Progress, stage
from ...core.scan.batch import Failure, extract_batch
from ...core.scan.edits import apply_edits
from ...core.scan.extract import Extraction, extract_shrubs
from ...core.scan.formats.scan_file import SCAN_SUFFIXES, is_scan
from ...core.scan.record import PlotRecord
from ...core.scan.settings import ScanSettings
from ...demo_data import demo_path
from ..server.data_folder import DataFolder
from .scan import ScanView, open_scan

SUFFIXES = tuple(dict.fromkeys((*SCAN_SUFFIXES, *OBSERVATION_SUFFIXES)))
DEMO_SCAN = "synthetic_scan.laz"
PECULIAR = ("center", "scanner", "ground", "units", "z_units")


@dataclass
class Loaded:
    """Each plot with its record and file, a line for each file that failed, and the view of a lone scan."""

    plots: list[tuple[Observation, PlotRecord, Path]] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    view: ScanView | None = None


def load_files(
    paths: list[Path],
    settings: ScanSettings,
    table_plot: tuple[Pair | None, Pair | None],
    folder: DataFolder,
    progress: Progress,
) -> Loaded:
    """`table_plot` is the size and centre for tables and pictures that do not give their own."""
    loaded = Loaded()
    scans = list(filter(is_scan, paths))
    for path in (path for path in paths if path not in scans):
        progress(0, f"Reading {path.name}")
        try:
            observations, notes = read_observations(path, *table_plot)
            largest = max((plot.count for plot in observations if isinstance(plot, Mosaic)), default=0)
            with blaming(path):
                check_limit(largest, MAX_PLOT_SHRUBS, "shrubs in one plot", "Cut it into smaller plots.")
            for plot in observations:
                name = f"{path.stem} {plot.name}" if plot.name.isdigit() else plot.name
                loaded.plots.append((replace(plot, name=name), PlotRecord(path.name, notes), path))
        except MidstoryError as error:
            loaded.failures.append(str(error))
    outcomes: list[Extraction | Failure]
    if len(paths) == len(scans) == 1:
        try:
            loaded.view = open_scan(scans[0], settings, progress)
            outcomes = [loaded.view.judge(loaded.view.fitted)]
        except MidstoryError as error:
            outcomes = [Failure(scans[0], str(error))]
    else:
        outcomes = extract_batch(scans, settings, progress=progress)
    for path, outcome in zip(scans, outcomes, strict=True):
        if isinstance(outcome, Failure):
            loaded.failures.append(outcome.message)
        else:
            origin = _source(path, folder), path.stat().st_size
            record = PlotRecord(path.name, outcome.notes, *origin, settings, outcome.quality)
            loaded.plots.append((outcome.mosaic, record, path))
    return loaded


def redo_scans(
    scans: dict[str, tuple[PlotRecord, Path]], settings: ScanSettings, progress: Progress
) -> tuple[dict[str, tuple[Mosaic, PlotRecord]], list[str]]:
    """Extract named plots again with `settings`. Each keeps its edits and what is peculiar to its file."""
    redone, failures = {}, []
    for index, (name, (record, path)) in enumerate(scans.items()):
        own = replace(settings, **{key: getattr(record.settings, key) for key in PECULIAR})
        try:
            found = extract_shrubs(path, own, stage(progress, index / len(scans), (index + 1) / len(scans)))
        except MidstoryError as error:
            failures.append(str(error))
            continue
        mosaic = apply_edits(replace(found.mosaic, name=name), record.edits)
        redone[name] = mosaic, replace(record, settings=own, quality=found.quality, notes=found.notes)
    return redone, failures


def find_file(record: PlotRecord, folder: DataFolder) -> Path | None:
    """The scan behind a saved plot, if it is still where it was and the same size."""
    kind, _, name = record.source.partition(":")
    try:
        path = demo_path(DEMO_SCAN) if kind == "demo" else folder.path(name)
        return path if is_file_of(record, path) else None
    except (MidstoryError, OSError):
        return None


def is_file_of(record: PlotRecord, path: Path) -> bool:
    return bool(record.settings) and (record.file_name, record.file_size) == (path.name, path.stat().st_size)


def _source(path: Path, folder: DataFolder) -> str:
    if path == demo_path(DEMO_SCAN):
        return "demo"
    return f"folder:{path.relative_to(folder.root).as_posix()}" if path.is_relative_to(folder.root) else ""
