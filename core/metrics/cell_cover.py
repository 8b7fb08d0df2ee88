"""The exact covered area of each grid cell, by Green's theorem along the outline."""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from scipy.special import hyp2f1

from ..arrays import Floats, Ints
from ..compiled import kernel
from ..limits import MAX_RASTER_CELLS, check_limit
from ..model.observations import Mosaic
from .arcs import CX, CY, END_X, END_Y, FIRST, QUARTERS, RADIUS, START_X, START_Y, outline

PIECES_AT_ONCE = 512
# A piece is an arc within one cell and one quadrant: its chord, its radius, and its middle's x.
RUN, RISE, PIECE_RADIUS, MIDDLE, AREA, LENGTH = range(6)


def _segment_polynomial() -> Floats:
    """Q, highest power first, with asin s − s √(1 − s²) = s³ Q(s² − ¼) to 1e-14 up to a quarter circle.

    A call to `asin` would keep the loop from vectorising.
    """
    fit = Chebyshev.interpolate(lambda t: 2 / 3 * hyp2f1(0.5, 1.5, 2.5, t + 0.25), 17, (-0.25, 0.25))
    return fit.convert(kind=Polynomial).coef[::-1].astype(np.float64)


_SEGMENT = _segment_polynomial()


@kernel
def _cell_of(position: float, extent: float, cells: int) -> int:
    """Everything before the window is cell −1, and everything past it is cell `cells`."""
    return int(min(max(position + 1, 0.0), cells)) - 1 + (position >= extent)


@kernel
def _add_pieces(pieces: Floats, cells: Ints, count: int, sums: Floats) -> None:
    run, rise, radius, middle = pieces[RUN], pieces[RISE], pieces[PIECE_RADIUS], pieces[MIDDLE]
    area, length = pieces[AREA], pieces[LENGTH]
    for k in range(count):
        length[k] = min((run[k] * run[k] + rise[k] * rise[k]) / (4 * radius[k] * radius[k]), 0.5)
    for k in range(count):
        square, even, odd = length[k], 0.0, 0.0
        for term in range(0, len(_SEGMENT), 2):
            odd = odd * (square - 0.25) ** 2 + _SEGMENT[term]
            even = even * (square - 0.25) ** 2 + _SEGMENT[term + 1]
        sine = math.sqrt(square)
        segment = (even + odd * (square - 0.25)) * square * sine
        area[k] = middle[k] * rise[k] + radius[k] * radius[k] * segment
        length[k] = 2 * radius[k] * (segment + sine * math.sqrt(1 - square))
    for k in range(count):
        cell = np.uint64(cells[k])
        sums[cell, 0] += area[k]
        sums[cell, 1] += rise[k]
        sums[cell, 2] += length[k]


@kernel
def sweep(arcs: Floats, width: float, height: float) -> tuple[Floats, float]:
    """The covered area of each unit cell, and the outline's length inside the window.

    The arcs are cut at the grid lines. Each piece adds ∫ x dy to its own cell, and its rise to every cell
    west of it.
    """
    columns, rows = math.ceil(width), math.ceil(height)
    sums = np.zeros(((rows + 2) * (columns + 2), 3))
    room = PIECES_AT_ONCE + 2 * (rows + columns) + 24
    pieces, cells = np.empty((6, room)), np.empty(room, np.int64)
    count = 0
    for arc in range(len(arcs)):
        cx, cy, radius = arcs[arc, CX], arcs[arc, CY], arcs[arc, RADIUS]
        x, y = arcs[arc, START_X], arcs[arc, START_Y]
        column, row = _cell_of(cx + x, width, columns), _cell_of(cy + y, height, rows)
        last = int(arcs[arc, FIRST] + arcs[arc, QUARTERS]) - 1
        for quarter in range(int(arcs[arc, FIRST]), last + 1):
            east, north, odd = 1 - ((quarter + 1) & 2), 1 - (quarter & 2), quarter & 1
            end_x, end_y = radius * (east * odd), radius * (north * (1 - odd))
            if quarter == last:
                end_x, end_y = arcs[arc, END_X], arcs[arc, END_Y]
            across = max(north * (column - _cell_of(cx + end_x, width, columns)), 0)
            up = max(east * (_cell_of(cy + end_y, height, rows) - row), 0)
            for _ in range(across + up):
                line_x, line_y = min(column + (north < 0), width) - cx, min(row + (east > 0), height) - cy
                # Which line comes first depends on the side of the circle that their crossing is on.
                outside = line_x * line_x + line_y * line_y > radius * radius
                upright = (up == 0) | ((across > 0) & (outside != odd))
                line = upright * line_x + (1 - upright) * line_y
                other = math.sqrt(max(radius * radius - line * line, 0.0))
                to_x = upright * line + ((1 - upright) * east) * other
                to_y = (1 - upright) * line + (upright * north) * other
                at = np.uint64(count)
                pieces[RUN, at], pieces[RISE, at], pieces[PIECE_RADIUS, at] = to_x - x, to_y - y, radius
                pieces[MIDDLE, at] = cx - column + (x + to_x) / 2
                cells[at] = (row + 1) * (columns + 2) + column + 1
                x, y, column, row = to_x, to_y, column - north * upright, row + east * (1 - upright)
                across, up, count = across - upright, up - (1 - upright), count + 1
            at = np.uint64(count)
            pieces[RUN, at], pieces[RISE, at], pieces[PIECE_RADIUS, at] = end_x - x, end_y - y, radius
            pieces[MIDDLE, at] = cx - column + (x + end_x) / 2
            cells[at] = (row + 1) * (columns + 2) + column + 1
            x, y, count = end_x, end_y, count + 1
        if count >= PIECES_AT_ONCE or arc == len(arcs) - 1:
            _add_pieces(pieces, cells, count, sums)
            count = 0

    areas, length = np.empty((rows, columns)), 0.0
    for row in range(rows):
        rise = 0.0
        for column in range(columns - 1, -1, -1):
            cell = np.uint64((row + 1) * (columns + 2) + column + 1)
            rise += sums[cell + np.uint64(1), 1]
            areas[row, np.uint64(column)] = max(sums[cell, 0] + rise * min(1.0, width - column), 0.0)
            length += sums[cell, 2]
    return areas, length


def cell_cover(mosaic: Mosaic, cell: float = 1.0) -> Floats:
    """The covered share of each `cell`-metre square, row 0 south. Ground past the window counts as bare."""
    window = mosaic.window
    width, height = in_cells(window.width, cell), in_cells(window.height, cell)
    check_limit(width * height, MAX_RASTER_CELLS, "grid cells", "Use larger cells or a smaller area.")
    if mosaic.count == 0:
        return np.zeros((math.ceil(height), math.ceil(width)))
    arcs, *_ = outline((mosaic.x - window.x0) / cell, (mosaic.y - window.y0) / cell, mosaic.r / cell)
    return np.minimum(sweep(arcs, width, height)[0], 1.0)


def in_cells(length: float, cell: float) -> float:
    """`length` in cells, rounded so that 0.3 / 0.1 is three cells and not a sliver less."""
    return max(round(length / cell, 9), 1e-9)
