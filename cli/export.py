"""`midstory export`: write an existing layout for a fire simulator or a GIS."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..core.errors import FileError
from ..core.export.export import export_layout
from ..core.export.options import ExportOptions
from ..core.export.record import Record
from ..core.export.restore import layout_record, raster_folders, restore_terrain
from ..core.landscape.landscape import Landscape
from ..core.model.observations import Mosaic
from ..core.model.parameters import Parameters, check_value
from ..core.plots.reader import read_mosaics
from .options import layers
from .options.common import PATH, json_option, size_option, workers_option
from .options.export import chosen_options, export_options, outcome, print_outcome, relative_folders
from .options.flags import keep_inputs
from .output import print_json, print_notes, progress_bar


@click.command()
@click.argument("layout", type=PATH)
@size_option
@click.option("--center", nargs=2, type=float, metavar="X Y", help="The middle of --size on the map.")
@click.option("--plot", help="Which plot, where the file holds several.")
@click.option(
    "--height", type=float, default=Parameters.height, help="For shrubs that have none [default: 1.5 m]."
)
@layers.exclude_option
@layers.terrain_option
@layers.terrain_units_option
@export_options
@workers_option
@json_option
def command(layout: Path, output: Path, as_json: bool, **flags: Any) -> None:
    """Write a table of shrubs as QUIC-Fire grids, a LANL Trees list, a GeoTIFF, a GeoPackage or CSV.

    The boundary, exclusions and terrain of a generated layout are taken from the record beside it.
    """
    keep_inputs(output, [layout, flags["terrain"], *(each.path for each in flags["exclusions"])])
    mosaics, notes = read_mosaics(layout, flags["size"], flags["center"])
    print_notes(notes)
    read = _one_plot(layout, mosaics, flags["plot"])
    mosaic, record = _with_heights(read, flags["height"]), _record(layout, read)
    if len(mosaics) > 1:
        record = replace(record, origin=f"{record.origin}, plot {read.name}")
    if mosaic is not read:
        record = replace(record, origin=f"{record.origin}, with missing heights set to {flags['height']:g} m")
    options = chosen_options(flags | {"output": output}, ExportOptions("csv", record.template, record.cell))

    folders = raster_folders(record, layout.parent) if record.folders else [layout.parent, Path()]
    landscape = Landscape(mosaic.window, record.boundary, (), record.exclusions)
    if options.format == "quicfire" and not flags["terrain"]:
        try:
            landscape = replace(landscape, terrain=restore_terrain(record, folders))
        except FileError as error:
            print_notes([f"No topo.dat is written; give --terrain for one. {error}"])
    names = ("exclusions", "terrain", "terrain_units")
    landscape = layers.add_layers(landscape, **{name: flags[name] for name in names})
    if flags["exclusions"]:
        mosaic = mosaic.select(landscape.allows(mosaic.x, mosaic.y))
        record = replace(record, parameters=None, seed=None, origin=f"{layout.name}, less new exclusions")
    if flags["terrain"]:
        folders.append(flags["terrain"].parent)
    record = replace(record, folders=relative_folders(folders, output, options))

    with progress_bar() as progress:
        record = export_layout(
            mosaic, output, options, landscape=landscape, merge=flags["merge"], record=record,
            workers=flags["workers"], progress=progress,
        )  # fmt: skip
    if as_json:
        print_json(outcome(record, output))
    else:
        print_outcome(record, output)


def _one_plot(path: Path, mosaics: list[Mosaic], name: str | None) -> Mosaic:
    chosen = [each for each in mosaics if name in (None, each.name)]
    if len(chosen) != 1:
        names = ", ".join(each.name for each in mosaics[:8]) + ", …" * (len(mosaics) > 8)
        problem = f"has no plot {name!r}" if name else f"holds {len(mosaics)} plots"
        raise FileError(path, f"{problem}. Choose one with --plot: {names}.")
    return chosen[0]


def _with_heights(mosaic: Mosaic, height: float) -> Mosaic:
    check_value("height", height)
    known = np.full(mosaic.count, np.nan) if mosaic.h is None else mosaic.h
    if not (missing := int(np.isnan(known).sum())) and mosaic.h is not None:
        return mosaic
    print_notes([f"{missing:,} shrubs have no height and are given {height:g} m; --height sets it."])
    return replace(mosaic, h=np.where(np.isnan(known), height, known))


def _record(layout: Path, mosaic: Mosaic) -> Record:
    """How the layout was made, as far as its own record tells."""
    record, window = layout_record(layout), mosaic.window
    if record and not all(
        map(lambda a, b: math.isclose(a, b, abs_tol=1e-3), record.window.bounds, window.bounds)
    ):
        print_notes([f"The record of {layout.name} is for other ground, so its exclusions are not used."])
        record = None
    if record is None:
        return Record(window, origin=layout.name)
    if record.count not in (0, mosaic.count):  # edited since, so its parameters no longer give it
        return replace(
            record, parameters=None, seed=None, origin=f"{layout.name}, edited after it was generated"
        )
    return record
