"""The terrain under a simulator's grid."""

import numpy as np

from ..arrays import Floats
from ..geo.raster import cell_centres
from ..landscape.domain import missing_share
from ..landscape.landscape import Landscape
from ..landscape.terrain import Terrain
from ..progress import pieces
from .voxels import Grid

CELLS_AT_ONCE = 2_000_000


def ground_heights(grid: Grid, terrain: Terrain) -> tuple[Floats, list[str]]:
    """Elevations in metres at the cells' centres, row 0 south, and a note on any gaps in them."""
    xs, ys = cell_centres(grid.rows(0, grid.ny), grid.nx, grid.ny)
    whole, heights = terrain.without_gaps(), np.empty((grid.ny, grid.nx))
    for rows in pieces(grid.ny, max(1, CELLS_AT_ONCE // grid.nx)):
        heights[rows] = whole.elevation_grid(xs, ys[rows])
    missing = missing_share(terrain.raster, Landscape(grid.window))
    note = f"The terrain has no data on {missing:.1%} of the grid, which takes the nearest height."
    return heights, [note] if missing else []
