"""Filling a QUIC-Fire folder: the grids, the terrain, and our deck or the user's."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ...errors import FileError
from ...landscape.landscape import Landscape
from ..fuel_types import FuelRows
from ..ground import ground_heights
from ..ignition import check_lit, ignition_cells, ignition_line
from ..options import ExportOptions
from ..voxels import Grid
from .deck import write_deck
from .existing import DEPTH, SIZE_SCALE, TOPO, ExistingFuel
from .grids import GridWriter, write_topo
from .kept_files import keep_files
from .stated import Stated


def write_quicfire(
    strips: Iterable[FuelRows],
    folder: Path,
    grid: Grid,
    landscape: Landscape,
    options: ExportOptions,
    existing: ExistingFuel | None = None,
) -> tuple[int, list[str]]:
    """Returns nz and notes. A user's grids keep their form, unless they get a deck of ours."""
    simulation, notes = options.simulation, []
    our_deck = simulation.deck and not (existing and existing.deck)
    if simulation.deck and not our_deck:
        notes.append("Your own deck is kept, with its wind, duration and ignition.")
    if our_deck and existing and DEPTH not in existing.types[0]:
        raise FileError(existing.name, f"holds no {DEPTH}.dat, which a deck needs. Add it.")
    lit = ignition_cells(ignition_line(landscape, simulation), grid) if our_deck else None

    separate = simulation.separate_fuels or bool(existing and len(existing.types) > 1)
    form = (existing.markers, existing.numbered) if existing and not our_deck else (True, False)
    writer = GridWriter(folder, grid, existing, separate, *form)
    writer.write(strips)
    if existing and grid.tops and writer.added_layers > len(grid.tops):
        raise FileError(
            existing.stated.source,
            f"ends its stretched layers at {grid.tops[-1]:g} m, below the tallest fuel. Give taller grids.",
        )
    layers, types = writer.finish(1 if grid.tops else options.layers), max(len(writer.names), 1)
    if separate:
        notes.append(f"The grids hold {types} fuel types, in this order: {', '.join(writer.names)}.")

    heights, their_topo = None, bool(existing and TOPO in existing.files)
    if existing and their_topo and our_deck:
        heights = existing.elevations()
    elif landscape.terrain and not their_topo:
        heights, gaps = ground_heights(grid, landscape.terrain)
        notes += gaps
    if heights is not None:
        write_topo(folder / TOPO, heights, writer.markers)

    if lit is not None:
        check_lit(lit, writer.fuelled)
        shape = existing.stated if existing else Stated("", grid.nx, grid.ny, layers, options.cell)
        shape = replace(shape, nz=shape.nz if grid.tops else layers, types=types)
        top, sized = grid.edges(writer.fuel_layers)[-1], SIZE_SCALE in writer.kinds
        window = existing.window if existing and existing.place else grid.window
        write_deck(folder, simulation, shape, window, lit, heights, top, sized)
    if existing:
        notes += keep_files(existing, folder, layers, types, grid.edges(writer.added_layers)[-1])
    return layers, notes
