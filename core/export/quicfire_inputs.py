"""A user's existing QUIC-Fire fuel grids, to which shrubs are added."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..errors import FileError
from ..geo.gis_staging import staged
from .fortran_grid import FortranGrid
from .voxels import Grid

DENSITY, MOISTURE, SIZE_SCALE, DEPTH = "treesrhof", "treesmoist", "treesss", "treesfueldepth"
FUEL_FILES = (DENSITY, MOISTURE, SIZE_SCALE, DEPTH)
EXISTING_FILES = (*(f"{name}.dat" for name in FUEL_FILES), "topo.dat", "QU_simparams.inp", "QUIC_fire.inp")


@dataclass(frozen=True)
class ExistingFuel:
    grids: dict[str, FortranGrid]
    topo: Path | None
    notes: tuple[str, ...]


@contextmanager
def existing_fuel(path: Path, grid: Grid) -> Iterator[ExistingFuel]:
    """Open the grids in a folder or a zip, and check that they have the cells of `grid`."""
    if path.is_dir():
        files = {Path(name).stem: path / name for name in EXISTING_FILES if (path / name).is_file()}
        yield _opened(path, files, grid)
        return
    wanted = "the folder that holds treesrhof.dat, or a zip of it"
    if path.exists() and path.suffix.lower() != ".zip":
        raise FileError(path, f"is one file, and the grids are several. Give {wanted}.")
    with staged(path, {".dat": (), ".inp": ()}, wanted) as files:
        if any(name.endswith(f"{DENSITY}.dat") for name in files):
            raise FileError(path, "holds more than one set of grids. Zip one set alone.")
        yield _opened(path, files, grid)


def _opened(path: Path, files: dict[str, Path], grid: Grid) -> ExistingFuel:
    for name in (DENSITY, MOISTURE):
        if name not in files:
            raise FileError(path, f"holds no {name}.dat. Give the folder of your QUIC-Fire fuel grids.")
    notes = [
        f"{path.name} has no {name}.dat, so none is written." for name in FUEL_FILES if name not in files
    ]
    if not _check_inputs(files, grid):
        notes.append(
            f"{path.name} has no QU_simparams.inp to check against, so its grids are taken to be "
            f"{grid.nx} × {grid.ny} cells of {grid.dx:g} × {grid.dy:g} × {grid.dz:g} m, like the layout's."
        )
    grids = {
        name: FortranGrid.existing(files[name], grid.ny, grid.nx, f"{name}.dat")
        for name in (*FUEL_FILES, "topo")
        if name in files
    }
    if "topo" in grids and grids.pop("topo").layers != 1:
        raise FileError("topo.dat", f"has more than {grid.nx} × {grid.ny} cells. Give the layout its size.")
    for name, each in grids.items():
        if each.layers != grids[DENSITY].layers and (name, each.layers) != (DEPTH, 1):
            raise FileError(f"{name}.dat", f"is not the size of {DENSITY}.dat. Give grids of one simulation.")
    return ExistingFuel(grids, files.get("topo"), tuple(notes))


def _check_inputs(files: dict[str, Path], grid: Grid) -> bool:
    """The grids do not state their shape, but the simulation's input files beside them do."""
    layering = _numbers(files.get("QUIC_fire"), after="FIRE GRID")
    if len(layering) >= 3 and layering[1] != 0:
        raise FileError(
            "QUIC_fire.inp", "asks for stretched layers. Shrubs are added to uniform layers only."
        )
    if len(layering) >= 3 and not math.isclose(layering[2], grid.dz):
        raise FileError(
            "QUIC_fire.inp", f"has layers of {layering[2]:g} m, not {grid.dz:g} m. Use that cell height."
        )
    stated = _numbers(files.get("QU_simparams"))
    if len(stated) < 5:
        return False
    nx, ny, _, dx, dy = stated[:5]
    if not all(map(math.isclose, (nx, ny, dx, dy), (grid.nx, grid.ny, grid.dx, grid.dy))):
        raise FileError(
            "QU_simparams.inp",
            f"describes {nx:g} × {ny:g} cells of {dx:g} × {dy:g} m, but the layout gives "
            f"{grid.nx} × {grid.ny} of {grid.dx:g} × {grid.dy:g} m. "
            f"Make the layout {nx * dx:g} × {ny * dy:g} m, with those cells.",
        )
    return True


def _numbers(path: Path | None, after: str = "") -> list[float]:
    """The number that opens each line of an input file, from the heading `after` on."""
    if path is None:
        return []
    with path.open("rb") as file:
        text = file.read(100_000).decode("latin-1")
    start = text.upper().find(after)
    return (
        [float(number) for number in re.findall(r"(?m)^[ \t]*(\d+\.?\d*|\.\d+)", text[start:])]
        if start >= 0
        else []
    )
