"""Writing a layout in any format, with its record."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..atomic import atomic_path, together
from ..errors import FileError, ParameterError
from ..landscape.domain import missing_share
from ..landscape.landscape import Landscape
from ..landscape.member import Member
from ..landscape.stream import ShrubStream, outline_stream, stream_layouts, stream_mosaic
from ..landscape.template import ShrubTemplate
from ..landscape.treatment.prescription import Prescription
from ..model.observations import Mosaic
from ..model.parameters import Parameters
from ..paths import PathName
from ..plots.disk_table import stream_disks
from ..progress import Progress, silent
from .folder import export_folder
from .gis_writers import write_geopackage, write_geotiff
from .options import ExportOptions, check_room, export_bytes, format_for
from .quicfire_inputs import DENSITY, FUEL_FILES, existing_fuel
from .quicfire_writer import write_quicfire, write_topo
from .record import FOLDER_RECORD, RECORD_TAG, Record, record_path, record_text, with_layers
from .trees_writer import write_trees
from .voxels import FuelStrip, Grid, fuel_strips


def export_layout(
    layout: Mosaic,
    path: PathName,
    options: ExportOptions | None = None,
    *,
    landscape: Landscape | None = None,
    merge: PathName | None = None,
    record: Record | None = None,
    workers: int | None = None,
    progress: Progress = silent,
) -> Record:
    """Write shrubs that have heights, and return the record that is written beside them.

    Parameters
    ----------
    options
        The format is told from the file's name if they are left out.
    landscape
        Its boundary and exclusions are cleared of fuel in grids, and its terrain gives topo.dat.
    merge
        A folder or zip of QUIC-Fire grids to add the shrubs to. It is only read.
    record
        What is already known of how the layout was made.
    """
    if layout.h is None or np.isnan(layout.h).any():
        raise ParameterError("Some shrubs have no height. Give each one a height before exporting.")
    options = options or ExportOptions(format_for(Path(path)))
    stream = stream_mosaic(layout, landscape or Landscape(layout.window), progress)
    check_room(Path(path), export_bytes(stream, options))
    return _write(stream, Path(path), options, record or Record(layout.window), merge, workers)


def export_landscape(
    landscape: Landscape,
    members: Sequence[Member | tuple[Parameters, int]],
    path: PathName,
    options: ExportOptions | None = None,
    *,
    merge: PathName | None = None,
    record: Record | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
    prescription: Prescription | None = None,
) -> list[Record]:
    """Generate one layout for each pair of parameters and seed, straight to disk. See `export_layout`.

    Several go to numbered names: layout_001.csv and so on. `scheduler` is the address of a Dask cluster.
    Each layout is treated by `prescription` on its way.
    """
    path = Path(path)
    options, record = options or ExportOptions(format_for(path)), record or Record(landscape.window)
    drawn = [Member(*each) for each in members]
    if prescription and prescription.steps:
        record = replace(record, prescription=prescription)
    outlines = [outline_stream(each.ground(landscape), each.parameters) for each in drawn]
    if len(members) > 1 and options.format == "quicfire":  # one set of simulation inputs must serve them all
        layers = Grid(landscape.window, *options.cell).layers_for(max(each.tallest for each in outlines))
        options = replace(options, layers=max(options.layers, layers))
    check_room(path, sum(export_bytes(each, options) for each in outlines))
    paths = member_paths(path, len(members))
    with (
        together(),
        closing(stream_layouts(landscape, drawn, workers, scheduler, progress, prescription)) as streams,
    ):
        return [
            _write(stream, target, options, replace(record, parameters=parameters, seed=seed), merge, workers)
            for stream, target, (parameters, seed, *_) in zip(streams, paths, drawn, strict=True)
        ]


def member_paths(path: Path, count: int) -> list[Path]:
    if count == 1:
        return [path]
    named = path if path.name else path / "layout"
    return [named.with_stem(f"{named.stem}_{number:03d}") for number in range(1, count + 1)]


@dataclass
class _Tally:
    """Totals of what passes on its way to a writer."""

    template: ShrubTemplate
    count: int = 0
    tallest: float = 0.0
    lowered: int = 0
    shrub_mass: float = 0.0
    grid_mass: float = 0.0
    cleared_mass: float = 0.0

    def shrubs(self, pieces: Iterator[tuple[Mosaic, float]]) -> Iterator[tuple[Mosaic, float]]:
        for mosaic, settled in pieces:
            base, _, top = self.template.crowns(mosaic.h)
            self.count += mosaic.count
            self.tallest = max(self.tallest, float(top.max(initial=0)))
            self.lowered += int(np.sum(base < self.template.crown_base))
            self.shrub_mass += float(self.template.masses(mosaic.r, mosaic.h).sum())
            yield mosaic, settled

    def strips(self, strips: Iterator[FuelStrip]) -> Iterator[FuelStrip]:
        for strip in strips:
            self.grid_mass += float(strip.mass.sum())
            self.cleared_mass += strip.cleared_mass
            yield strip

    def completed(self, record: Record, grid: Grid, layers: int = 1) -> Record:
        notes = list(record.notes)
        if self.lowered > 0.01 * self.count and record.format not in ("csv", "gpkg"):
            notes.append(f"{self.lowered:,} shrubs are too short for the crown base, so theirs is lower.")
        return replace(
            record,
            count=self.count,
            shape=(max(layers, grid.layers_for(self.tallest)), grid.ny, grid.nx),
            mass_kg=self.grid_mass if record.format in ("quicfire", "geotiff") else self.shrub_mass,
            cleared_kg=self.cleared_mass,
            notes=tuple(notes),
        )


def _write(
    stream: ShrubStream,
    path: Path,
    options: ExportOptions,
    record: Record,
    merge: PathName | None,
    workers: int | None,
) -> Record:
    window, template, tally = stream.landscape.window, options.template, _Tally(options.template)
    grid, stream = Grid(window, *options.cell), replace(stream, pieces=tally.shrubs(stream.pieces))
    record = replace(record, format=options.format, cell=options.cell, template=template, notes=())
    record = with_layers(record, stream.landscape)
    if options.format == "quicfire":
        return _write_grids(stream, tally, path, options, record, Path(merge) if merge else None, workers)
    if merge:
        raise ParameterError("Shrubs are added to existing grids in the QUIC-Fire format only. Choose that.")
    with together(), atomic_path(path) as scratch, atomic_path(record_path(path)) as beside:
        tags = {RECORD_TAG: record_text(record)}
        if options.format == "csv":
            stream_disks(stream.mosaics(), window, scratch)
        elif options.format == "trees":
            write_trees(stream.mosaics(), window, scratch, template)
        elif options.format == "gpkg":
            write_geopackage(stream.mosaics(), window, scratch, tags)
        else:
            write_geotiff(tally.strips(fuel_strips(stream, grid, template, workers)), scratch, grid, tags)
        record = replace(tally.completed(record, grid), files=(path.name,))
        beside.write_text(record_text(record), encoding="utf-8")
    return record


def _write_grids(
    stream: ShrubStream,
    tally: _Tally,
    path: Path,
    options: ExportOptions,
    record: Record,
    merge: Path | None,
    workers: int | None,
) -> Record:
    grid, terrain = Grid(stream.landscape.window, *options.cell), stream.landscape.terrain
    if merge and merge.exists() and path.exists() and path.samefile(merge):
        raise FileError(path, "holds the original grids, which are never overwritten. Choose another folder.")
    with ExitStack() as stack:
        existing = stack.enter_context(existing_fuel(merge, grid)) if merge else None
        notes = list(existing.notes) if existing else []
        names = [f"{name}.dat" for name in FUEL_FILES] + ["topo.dat"] * bool(
            terrain or (existing and existing.topo)
        )
        folder = stack.enter_context(export_folder(path, names))
        strips = tally.strips(fuel_strips(stream, grid, options.template, workers))
        layers = write_quicfire(strips, folder, grid, options.template, options.layers, existing)
        write_topo(folder, grid, terrain, existing)
        if existing and layers > (before := existing.grids[DENSITY].layers):
            notes.append(
                f"The grids grew from {before} to {layers} layers. Set nz in QUIC_fire.inp to {layers}."
            )
        if terrain and (missing := missing_share(terrain.raster, Landscape(grid.window))):
            notes.append(
                f"The terrain has no data on {missing:.1%} of the grid, which takes the nearest height."
            )
        files = tuple(sorted(file.name for file in folder.iterdir()))
        record = replace(record, files=files, notes=tuple(notes), merged_into=merge.name if merge else "")
        record = tally.completed(record, grid, layers)
        (folder / FOLDER_RECORD).write_text(record_text(record), encoding="utf-8")
    return record
