"""The plots that a command is given: scans, folders of them, tables and masks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...core.errors import MidstoryError
from ...core.plots.reader import is_plot_table, read_observations
from ...core.project import Project
from ...core.scan.batch import Failure, extract_batch, list_scans
from ...core.scan.formats.kinds import is_scan
from ...core.scan.record import PlotRecord
from ...core.scan.settings import ScanSettings
from ..output import progress_bar
from .plots import ReadingLog, scan_shape, table_choices


def with_plots(
    project: Project, files: Sequence[Path], flags: Mapping[str, Any]
) -> tuple[Project, list[str], ReadingLog]:
    """`project` with the plots of `files` too, the notes on them, and how tables' columns were read.

    One scan that cannot be read stops it: a fit to the rest would pass for a fit to all.
    """
    scanned = [
        file
        for file in files
        if file.is_dir() or (file.is_file() and is_scan(file) and not is_plot_table(file))
    ]
    columns, records = ReadingLog(), dict(project.plot_records)
    tables = [file for file in files if file not in scanned]
    read = read_observations(tables, **table_choices(flags), on_reading=columns.append)
    plots, notes = [*project.observations, *read.observations], list(read.notes)
    if paths := list_scans(scanned):
        settings = ScanSettings(size=flags["size"], center=flags["center"], **scan_shape(flags, paths))
        with progress_bar() as progress:
            outcomes = extract_batch(paths, settings, flags["workers"], progress=progress)
        for path, outcome in zip(paths, outcomes, strict=True):
            if isinstance(outcome, Failure):
                raise MidstoryError(outcome.message)
            name, taken = outcome.mosaic.name, {plot.name for plot in plots}
            while name in taken:
                name = f"{name} ({len(plots) + 1})"
            plots.append(replace(outcome.mosaic, name=name))
            size = path.stat().st_size if path.is_file() else 0
            records[name] = PlotRecord(path.name, outcome.notes, "", size, settings, outcome.quality)
            notes += outcome.notes
    return replace(project, observations=tuple(plots), plot_records=records), notes, columns
