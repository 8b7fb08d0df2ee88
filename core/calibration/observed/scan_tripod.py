"""Finding the opening in a simulated plot that is most like the one where the real tripod stood."""

import numpy as np

from ...arrays import Ints
from ...compiled import kernel
from ...metrics.sight import OUT_OF_SIGHT, Cells, Lengths


@kernel
def sideways_room(foliage: Cells) -> Lengths:
    """The cells from each to the nearest foliage in its own row."""
    rows, columns = foliage.shape
    room = np.empty((rows, columns), np.int16)
    for row in range(rows):
        leaves, own, run = foliage[row], room[row], OUT_OF_SIGHT
        for i in range(columns):
            own[i] = run = (run + 1) * (leaves[i] == 0)
        for i in range(columns - 1, -1, -1):
            own[i] = run = min(run + 1, own[i])
    return room


@kernel
def nearest_opening(sideways: Lengths, station: Ints, carries: Ints) -> tuple[int, int]:
    """The nearest place with the `station`'s room, or failing that the place that comes closest to it."""
    rows, columns = sideways.shape
    least, most, widest = station[2], station[3], carries[-1, 0] ** 2 + carries[-1, 1] ** 2
    best_row, best_column, most_room = station[0], station[1], -1
    for carry in range(len(carries)):
        row, column = station[0] + carries[carry, 0], station[1] + carries[carry, 1]
        if not (0 <= row < rows and 0 <= column < columns):
            continue
        room, up = widest, 0
        while up * up < room and up * up <= most:
            for j in (row - up, row + up):
                if 0 <= j < rows:
                    room = min(room, up * up + np.int64(sideways[j, column]) ** 2)
            up += 1
        if least <= room <= most:
            return row, column
        if min(room, least) > most_room:
            best_row, best_column, most_room = row, column, min(room, least)
    return best_row, best_column
