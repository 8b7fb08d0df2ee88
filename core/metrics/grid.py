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
    z, cells = np.zeros((rows + 2, columns + 2)), rows * columns
    for j in range(rows * size):
        blocks, line = z[j // size + 1, 1:], cover[j]
        for offset in range(size):
            for column in range(columns):
                blocks[np.uint64(column)] += line[np.uint64(column * size + offset)]
    mean = z.sum() / cells
    for row in range(rows):
        blocks = z[row + 1, 1:]
        for column in range(columns):
            blocks[np.uint64(column)] -= mean

    squares = moran_rook = moran_queen = geary_rook = geary_queen = 0.0
    for row in range(rows):
        below, level, above = z[row], z[row + 1], z[row + 2]
        beside_rows, per_rook, per_queen = (row > 0) + (row < rows - 1), 0.0, 0.0
        for column in range(columns):
            if column < 2 or column == columns - 1:  # the weights change only at the edges
                beside_columns = (column > 0) + (column < columns - 1)
                rooks = float(beside_rows + beside_columns)
                per_rook, per_queen = 1 / rooks, 1 / (rooks + beside_rows * beside_columns)
            west, middle, east = np.uint64(column), np.uint64(column + 1), np.uint64(column + 2)
            own, a, b, c, d = level[middle], below[middle], above[middle], level[west], level[east]
            e, f, g, h = below[west], below[east], above[west], above[east]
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
