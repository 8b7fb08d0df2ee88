"""Statistics of cover on a grid: its spread, and Moran's I and Geary's C with row-standardised weights."""

import numpy as np

from ..arrays import Floats
from ..compiled import kernel

CELL_SIZES = (1, 2, 3)
GRID_METRICS = (
    "grid_sum",
    "grid_full",
    "grid_empty",
    "grid_variance",
    *(
        f"{statistic}_{neighbours}_{size}m"
        for size in CELL_SIZES
        for statistic in ("moran", "geary")
        for neighbours in ("rook", "queen")
    ),
)
# A cell within this of all or nothing is full or empty: the rest is rounding.
TOLERANCE = 1e-7


@kernel
def grid_statistics(cover: Floats, rows: int, columns: int, out: Floats) -> None:
    """Write GRID_METRICS for the first `rows` × `columns` cells into `out`."""
    total = squares = 0.0
    full = empty = 0
    for row in range(rows):
        for column in range(columns):
            share = cover[row, column]
            total += share
            squares += share * share
            full += share > 1 - TOLERANCE
            empty += share < TOLERANCE
    cells = rows * columns
    out[0], out[1], out[2] = total, full, empty
    out[3] = max(squares - total * total / cells, 0.0) / (cells - 1) if cells > 1 else np.nan
    for k, size in enumerate(CELL_SIZES):
        _autocorrelation(cover, rows // size, columns // size, size, out[4 + 4 * k :])


@kernel
def _autocorrelation(cover: Floats, rows: int, columns: int, size: int, out: Floats) -> None:
    """Moran's I (rook, queen) and Geary's C (rook, queen) on blocks of `size` × `size` cells."""
    z = np.zeros((rows + 2, columns + 2))
    present = np.zeros((rows + 2, columns + 2))
    total = 0.0
    for row in range(rows):
        for column in range(columns):
            block = 0.0
            for j in range(row * size, (row + 1) * size):
                for i in range(column * size, (column + 1) * size):
                    block += cover[np.uint64(j), np.uint64(i)]
            z[row + 1, column + 1], present[row + 1, column + 1] = block, 1.0
            total += block
    cells = rows * columns
    mean = total / cells
    for row in range(rows):
        for column in range(columns):
            z[row + 1, column + 1] -= mean

    squares = moran_rook = moran_queen = geary_rook = geary_queen = 0.0
    for row in range(rows):
        beside_rows = present[row, 1] + present[row + 2, 1]
        for column in range(columns):
            beside_columns = present[1, column] + present[1, column + 2]
            rooks = beside_rows + beside_columns
            per_rook, per_queen = 1 / rooks, 1 / (rooks + beside_rows * beside_columns)
            own = z[row + 1, column + 1]
            a, b, c, d = (
                z[row, column + 1],
                z[row + 2, column + 1],
                z[row + 1, column],
                z[row + 1, column + 2],
            )
            e, f, g, h = z[row, column], z[row, column + 2], z[row + 2, column], z[row + 2, column + 2]
            sides, side_squares = a + b + c + d, a * a + b * b + c * c + d * d
            squares += own * own
            moran_rook += own * sides * per_rook
            moran_queen += own * (sides + e + f + g + h) * per_queen
            geary_rook += side_squares * per_rook
            geary_queen += (side_squares + e * e + f * f + g * g + h * h) * per_queen
    if cells < 2 or squares < TOLERANCE**2 * cells:
        squares = np.nan
    out[0], out[1] = moran_rook / squares, moran_queen / squares
    # The mean of (zᵢ − zⱼ)² over a cell's neighbours, expanded so that the zero border drops out.
    out[2] = (cells - 1) * (squares - 2 * moran_rook + geary_rook) / (2 * cells * squares)
    out[3] = (cells - 1) * (squares - 2 * moran_queen + geary_queen) / (2 * cells * squares)
