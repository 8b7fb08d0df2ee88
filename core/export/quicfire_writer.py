"""The fuel grids of QUIC-Fire and FIRETEC."""

import shutil
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..errors import FileError
from ..geo.raster import cell_centres
from ..landscape.template import ShrubTemplate
from ..landscape.terrain import Terrain
from ..progress import pieces
from .fortran_grid import FortranGrid
from .quicfire_inputs import DENSITY, DEPTH, FUEL_FILES, MOISTURE, SIZE_SCALE, ExistingFuel
from .voxels import FuelStrip, Grid

TOPO_CELLS_AT_ONCE = 2_000_000


def write_quicfire(
    strips: Iterable[FuelStrip],
    folder: Path,
    grid: Grid,
    template: ShrubTemplate,
    layers: int = 1,
    existing: ExistingFuel | None = None,
) -> int:
    """Write the trees*.dat files, on top of `existing` fuel. Returns nz, which is at least `layers`."""
    old = existing.grids if existing else {}
    files = {name: FortranGrid(folder / f"{name}.dat", grid.ny, grid.nx) for name in old or FUEL_FILES}
    for strip in strips:
        count = max(len(strip.mass), old[DENSITY].layers if old else 1)
        added = np.zeros((count, *strip.depth.shape))
        added[: len(strip.mass)] = strip.mass / (grid.dx * grid.dy * grid.dz)
        before = {name: _read(old.get(name), name, strip.row, added.shape) for name in files}
        total = before[DENSITY] + added
        share = np.divide(added, total, out=np.zeros(added.shape), where=added > 0)
        values = {MOISTURE: template.moisture, SIZE_SCALE: template.size_scale}
        for name, file in files.items():
            if name == DENSITY:
                file.write(strip.row, total)
            elif name == DEPTH:
                before[name][0] += share[0] * (strip.depth - before[name][0])
                file.write(strip.row, before[name][: old[name].layers if old else 1])
            else:
                file.write(strip.row, before[name] + share * (np.float64(values[name]) - before[name]))
    layers = max(layers, files[DENSITY].layers)
    for file in files.values():
        file.finish(layers)
    return layers


def _read(grid: FortranGrid | None, name: str, row: int, shape: tuple[int, ...]) -> NDArray[np.float32]:
    if grid is None:
        return np.zeros(shape, np.float32)
    values = grid.read(row, shape[1], shape[0])
    if not (np.isfinite(values).all() and (name != DENSITY or values.min() >= 0)):
        raise FileError(
            f"{name}.dat", "holds negative or missing values. Give grids of 4-byte floats, with 0 for none."
        )
    return values


def write_topo(
    folder: Path, grid: Grid, terrain: Terrain | None, existing: ExistingFuel | None = None
) -> None:
    """Write topo.dat, in metres at the cells' centres, if there is terrain. A simulation's own is kept."""
    if existing and existing.topo:
        shutil.copyfile(existing.topo, folder / "topo.dat")
    elif terrain:
        file = FortranGrid(folder / "topo.dat", grid.ny, grid.nx)
        xs, ys = cell_centres(grid.rows(0, grid.ny), grid.nx, grid.ny)
        whole = terrain.without_gaps()
        for rows in pieces(grid.ny, max(1, TOPO_CELLS_AT_ONCE // grid.nx)):
            file.write(rows.start, whole.elevation_grid(xs, ys[rows])[None])
        file.finish(1)
