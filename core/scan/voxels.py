"""The set of 5 cm cubes that hold a return. It forgets how many each holds, and with that the point density.

Cubes are bits in bricks of 4 × 4 × 4, kept in a hash table, so memory follows the surfaces seen.
"""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats, Ints
from ..compiled import inlined, kernel
from ..limits import MAX_POINTS_IN_MEMORY, check_limit

VOXEL = 0.05
Voxels = NDArray[np.int16]
"""Rows of indices. Cube (i, j, k) is centred at ((i + ½), (j + ½), k) × VOXEL from the origin."""

_MIDDLE = 1 << 15
# Coordinates rounded to millimetres lie on cubes' faces, and must not change sides with the origin.
_NUDGE = 1e-4


class VoxelSet:
    def __init__(self, origin: Floats, bounds: tuple[float, ...]) -> None:
        """Keep points inside `bounds` (west, south, east, north), which are within 1.6 km of `origin`."""
        self._origin, self._bounds = origin, np.array(bounds)
        self._table = np.zeros((1 << 16, 2), np.int64)
        self._bricks = 0

    def add(self, points: Floats, scale: Floats) -> None:
        """Add rows x, y and z, which `scale` turns into metres."""
        done = 0
        while True:
            done, self._bricks = _insert(
                points, done, scale, self._origin, self._bounds, self._table, self._bricks
            )
            if done == points.shape[1]:
                return
            _check_size(2 * self._bricks)
            larger = np.zeros((2 * len(self._table), 2), np.int64)
            _move(self._table, larger)
            self._table = larger

    def voxels(self) -> Voxels:
        """The cubes, in an order that does not depend on that of the points."""
        bricks = self._table[self._table[:, 0] != 0]
        bricks = bricks[np.argsort(bricks[:, 0])]
        count = int(np.bitwise_count(bricks[:, 1].view(np.uint64)).sum())
        _check_size(count)
        voxels = np.empty((3, count), np.int16)
        _unpack(bricks, voxels)
        return voxels

    def holds(self, voxels: Voxels) -> Bools:
        """Which of some cubes, counted from the same origin, are in the set."""
        held = np.empty(voxels.shape[1], np.bool_)
        _look_up(self._table, voxels, held)
        return held


def _check_size(count: int) -> None:
    check_limit(count, MAX_POINTS_IN_MEMORY, "points after thinning", "Choose a smaller plot.")


@inlined
def _address(i: int, j: int, k: int) -> tuple[int, int]:
    """The key of a cube's brick, and its bit there."""
    return (j >> 2) << 28 | (i >> 2) << 14 | k >> 2, 1 << ((j & 3) << 4 | (i & 3) << 2 | k & 3)


@inlined
def _slot(table: Ints, key: int) -> int:
    last = len(table) - 1
    mixed = key * 0x2545F4914F6CDD1D
    slot = (mixed ^ (mixed >> 32)) & last
    while table[slot, 0] != key and table[slot, 0] != 0:
        slot = (slot + 1) & last
    return slot


@kernel
def _insert(
    points: Floats, start: int, scale: Floats, origin: Floats, bounds: Floats, table: Ints, bricks: int
) -> tuple[int, int]:
    """Stops early when the table is two thirds full. Returns the next point and the number of bricks."""
    for index in range(start, points.shape[1]):
        x, y = points[0, index] * scale[0], points[1, index] * scale[1]
        z = points[2, index] * scale[2] - origin[2]
        if not (bounds[0] <= x <= bounds[2] and bounds[1] <= y <= bounds[3] and abs(z) < 1600):
            continue
        i = int((x - origin[0] + _NUDGE) / VOXEL + _MIDDLE)
        j = int((y - origin[1] + _NUDGE) / VOXEL + _MIDDLE)
        k = int((z + _NUDGE) / VOXEL + _MIDDLE + 0.5)
        key, bit = _address(i, j, k)
        slot = _slot(table, key)
        if table[slot, 0] == 0:
            if 3 * bricks > 2 * len(table):
                return index, bricks
            table[slot, 0] = key
            bricks += 1
        table[slot, 1] |= bit
    return points.shape[1], bricks


@kernel
def _look_up(table: Ints, voxels: Voxels, held: Bools) -> None:
    for index in range(voxels.shape[1]):
        key, bit = _address(
            voxels[0, index] + _MIDDLE, voxels[1, index] + _MIDDLE, voxels[2, index] + _MIDDLE
        )
        held[index] = table[_slot(table, key), 1] & bit != 0


@kernel
def _move(table: Ints, larger: Ints) -> None:
    for old in range(len(table)):
        if table[old, 0] != 0:
            new = _slot(larger, table[old, 0])
            larger[new, 0], larger[new, 1] = table[old, 0], table[old, 1]


@kernel
def _unpack(bricks: Ints, voxels: Voxels) -> None:
    count = 0
    for brick in range(len(bricks)):
        key, bits = bricks[brick, 0], bricks[brick, 1]
        for column in range(16):
            if (bits >> 4 * column) & 15:
                for layer in range(4):
                    if (bits >> (4 * column + layer)) & 1:
                        voxels[0, count] = 4 * ((key >> 14) & 16383) + (column & 3) - _MIDDLE
                        voxels[1, count] = 4 * (key >> 28) + (column >> 2) - _MIDDLE
                        voxels[2, count] = 4 * (key & 16383) + layer - _MIDDLE
                        count += 1
