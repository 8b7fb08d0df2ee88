"""The exact covered area of each grid cell, by Green's theorem along the outline."""

import math

import numpy as np

from ..arrays import Floats
from ..compiled import kernel
from ..limits import MAX_RASTER_CELLS, check_limit
from ..model.observations import Mosaic
from .arcs import CX, CY, END, END_X, END_Y, RADIUS, START, START_X, START_Y, outline


@kernel
def _cell_of(position: float, extent: float, cells: int) -> int:
    """Everything before the window is cell −1, and everything past it is cell `cells`."""
    return -1 if position < 0 else cells if position >= extent else int(position)


@kernel
def _next_line(cell: int, step: int, extent: float, cells: int) -> float:
    line = cell + (step > 0)
    return step * np.inf if line < 0 or line > cells else min(float(line), extent)


@kernel
def sweep(arcs: Floats, width: float, height: float) -> tuple[Floats, float, float]:
    """The covered area of each unit cell, the outline's length inside the window, and its arcs' total angle.

    The arcs are cut at the grid lines. Each piece adds ∫ x dy to its own cell, and its rise to every cell
    west of it.
    """
    columns, rows = math.ceil(width), math.ceil(height)
    areas, rises = np.zeros((rows, columns)), np.zeros((rows, columns + 1))
    length = angles = 0.0
    for arc in range(len(arcs)):
        cx, cy, radius = arcs[arc, CX], arcs[arc, CY], arcs[arc, RADIUS]
        x, y = cx + radius * arcs[arc, START_X], cy + radius * arcs[arc, START_Y]
        column, row = _cell_of(x, width, columns), _cell_of(y, height, rows)
        last = min(int(arcs[arc, END]), 3)
        for quarter in range(int(arcs[arc, START]), last + 1):
            east, north = (1 if quarter in (0, 3) else -1), (1 if quarter < 2 else -1)
            step_x, step_y = -north, east
            if quarter == last:
                end_x, end_y = cx + radius * arcs[arc, END_X], cy + radius * arcs[arc, END_Y]
            else:
                end_x, end_y = cx + radius * east * (quarter % 2), cy + radius * north * (1 - quarter % 2)
            while True:
                line_x = _next_line(column, step_x, width, columns)
                line_y = _next_line(row, step_y, height, rows)
                to_x, to_y, across, up = end_x, end_y, 0, 0
                if step_x * (line_x - to_x) < 0:
                    to_x, across = line_x, step_x
                    to_y = cy + north * math.sqrt(max(radius * radius - (line_x - cx) ** 2, 0.0))
                if step_y * (line_y - to_y) < 0:
                    to_y, across, up = line_y, 0, step_y
                    to_x = cx + east * math.sqrt(max(radius * radius - (line_y - cy) ** 2, 0.0))
                sine = min(math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2) / (2 * radius), 1.0)
                half_angle = math.asin(sine)
                angles += 2 * half_angle
                if 0 <= row < rows and column >= 0:
                    rises[row, column] += to_y - y
                    if column < columns:
                        bulge = radius * radius * (half_angle - sine * math.sqrt(1 - sine * sine))
                        areas[row, column] += ((x + to_x) / 2 - column) * (to_y - y) + bulge
                        length += 2 * radius * half_angle
                x, y, column, row = to_x, to_y, column + across, row + up
                if across == 0 and up == 0:
                    break
    for row in range(rows):
        rise = 0.0
        for column in range(columns - 1, -1, -1):
            rise += rises[row, column + 1]
            areas[row, column] = max(areas[row, column] + rise * min(1.0, width - column), 0.0)
    return areas, length, angles


def cell_cover(mosaic: Mosaic, cell: float = 1.0) -> Floats:
    """The covered share of each `cell`-metre square, row 0 south. Ground past the window counts as bare."""
    window = mosaic.window
    width, height = in_cells(window.width, cell), in_cells(window.height, cell)
    check_limit(width * height, MAX_RASTER_CELLS, "grid cells", "Use larger cells or a smaller area.")
    if mosaic.count == 0:
        return np.zeros((math.ceil(height), math.ceil(width)))
    arcs, _, _ = outline((mosaic.x - window.x0) / cell, (mosaic.y - window.y0) / cell, mosaic.r / cell)
    return np.minimum(sweep(arcs, width, height)[0], 1.0)


def in_cells(length: float, cell: float) -> float:
    """`length` in cells, rounded so that 0.3 / 0.1 is three cells and not a sliver less."""
    return max(round(length / cell, 9), 1e-9)
