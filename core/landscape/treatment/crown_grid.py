"""A grid in which each cell lists the crowns that may reach into it, however much they differ in size."""

import math

import numpy as np

from ...arrays import Floats, Ints
from ...compiled import inlined, kernel

# West, south and the cells to a metre; columns and rows.
Lattice = tuple[float, float, float, int, int]
END = -1


def crown_grid(x: Floats, y: Floats, reach: Floats, cell: float) -> tuple[Lattice, Ints, Ints]:
    """An empty grid for disks of these `reach`es: its lattice, each cell's first entry, and room for entries.

    An entry is a crown and the cell's next entry.
    """
    west, south, width, height = float(x.min()), float(y.min()), float(np.ptp(x)), float(np.ptp(y))
    # No more cells than about four a crown, where the crowns are few or in a row.
    cell = max(cell, math.sqrt(width * height / (4 * len(x))), max(width, height) / (4 * len(x)), 1e-3)
    lattice = (west, south, 1 / cell, int(width / cell) + 1, int(height / cell) + 1)
    room = _entries_needed(lattice, x, y, reach)
    return lattice, np.full(lattice[3] * lattice[4], END), np.empty((room, 2), np.int64)


@inlined
def span(lattice: Lattice, x: float, y: float, reach: float) -> tuple[int, int, int, int]:
    """The columns and the rows, each as a range's start and stop, that a disk's square touches."""
    west, south, scale, columns, rows = lattice
    return (
        int(max((x - reach - west) * scale, 0.0)),
        int(min((x + reach - west) * scale, columns - 1.0)) + 1,
        int(max((y - reach - south) * scale, 0.0)),
        int(min((y + reach - south) * scale, rows - 1.0)) + 1,
    )


@inlined
def enter(
    lattice: Lattice, firsts: Ints, entries: Ints, used: int, crown: int, x: float, y: float, reach: float
) -> int:
    """List a crown in its cells, and return how many entries are now used."""
    west, east, south, north = span(lattice, x, y, reach)
    for row in range(south, north):
        for cell in range(row * lattice[3] + west, row * lattice[3] + east):
            entries[used, 0], entries[used, 1] = crown, firsts[cell]
            firsts[cell] = used
            used += 1
    return used


@kernel
def _entries_needed(lattice: Lattice, x: Floats, y: Floats, reach: Floats) -> int:
    total = 0
    for i in range(len(x)):
        west, east, south, north = span(lattice, x[i], y[i], reach[i])
        total += (east - west) * (north - south)
    return total
