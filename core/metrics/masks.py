"""The metrics of a presence mask, and drawing disks at a mask's own pixel size."""

import math

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..compiled import kernel
from .union_find import root

Pixels = NDArray[np.uint8]

# Lags and blocks are in 1/128ths of the mask's mean side, so that they suit a mask of any size.
LAGS = (1, 2, 4, 7, 12, 20, 32)
BLOCKS = (4, 8, 16)
MASK_METRICS = (
    "cover",
    "perimeter",
    "components",
    "holes",
    *(f"correlation_lag_{k + 1}" for k in range(len(LAGS))),
    *(f"{kind}_blocks_{k + 1}" for k in range(len(BLOCKS)) for kind in ("empty", "full")),
)
_TOTAL = len(MASK_METRICS)


@kernel
def draw_disks(x: Floats, y: Floats, r: Floats, rows: int, columns: int, dx: float, dy: float) -> Pixels:
    """1 for each pixel whose centre lies in a disk."""
    pixels = np.zeros((rows, columns), np.uint8)
    for i in range(len(x)):
        south, north = math.ceil((y[i] - r[i]) / dy - 0.5), math.floor((y[i] + r[i]) / dy - 0.5)
        for row in range(max(south, 0), min(north + 1, rows)):
            half = math.sqrt(max(r[i] ** 2 - ((row + 0.5) * dy - y[i]) ** 2, 0.0))
            west, east = math.ceil((x[i] - half) / dx - 0.5), math.floor((x[i] + half) / dx - 0.5)
            for column in range(np.uint64(max(west, 0)), np.uint64(min(max(east + 1, 0), columns))):
                pixels[row, column] = 1
    return pixels


@kernel
def _disagreement(pixels: Pixels, up: int, across: int, stride: int) -> float:
    """The share of pixel pairs at this offset that differ, from every `stride`-th row."""
    rows, columns = pixels.shape
    span = columns - abs(across)
    differ = compared = 0
    for row in range(0, rows - up if span > 0 else 0, stride):
        here, there = pixels[row, max(-across, 0) :], pixels[row + up, max(across, 0) :]
        in_row = np.int32(0)
        for column in range(span):
            in_row = np.int32(in_row + (here[column] ^ there[column]))
        differ, compared = differ + int(in_row), compared + span
    return differ / np.float64(compared)


@kernel
def _topology(pixels: Pixels) -> tuple[int, int]:
    """Components (joined at corners too) and holes, from the runs of each row and which of them touch."""
    rows, columns = pixels.shape
    edges = np.empty((2, columns + 2), np.int32)
    parents = np.empty(rows * (columns // 2 + 1), np.int64)
    runs = below = components = holes = 0
    for row in range(rows):
        here, under = edges[row % 2], edges[1 - row % 2]
        found, previous = 0, np.uint8(0)
        for column in range(columns):
            here[np.uint64(found)] = column
            found += pixels[row, column] ^ previous
            previous = pixels[row, column]
        here[found] = columns
        count, first = (found + 1) // 2, 0
        for run in range(count):
            parents[runs + run] = runs + run
            components += 1
            while first < below and under[2 * first + 1] < here[2 * run]:
                first += 1
            other = first
            while other < below and under[2 * other] <= here[2 * run + 1]:
                a, b = root(parents, runs + run), root(parents, runs - below + other)
                parents[a] = b
                # A touch between runs that are already joined closes a ring round a hole.
                components, holes, other = components - (a != b), holes + (a == b), other + 1
        runs, below = runs + count, count
    return components, holes


@kernel
def _uniform_blocks(pixels: Pixels, tall: int, wide: int) -> tuple[float, float]:
    """The shares of blocks that are empty and full."""
    rows, columns = pixels.shape[0] // tall, pixels.shape[1] // wide
    sums = np.empty(columns * wide, np.int32)
    empty = full = 0
    for block_row in range(rows):
        sums[:] = 0
        for row in range(block_row * tall, (block_row + 1) * tall):
            line = pixels[row]
            for column in range(len(sums)):
                sums[column] += line[column]
        for block in range(columns):
            covered = sums[block * wide : (block + 1) * wide].sum()
            empty, full = empty + (covered == 0), full + (covered == tall * wide)
    return empty / np.float64(rows * columns), full / np.float64(rows * columns)


@kernel
def mask_metrics(pixels: Pixels, dx: float, dy: float) -> Floats:
    """MASK_METRICS for pixels of `dx` × `dy` metres. What is not defined is NaN."""
    rows, columns = pixels.shape
    out = np.empty(_TOTAL)
    area = rows * dy * columns * dx
    cover = pixels.sum() / pixels.size
    # Crofton's formula: the outline's length is π/2 times its crossings per metre of line, times the area.
    straight = _disagreement(pixels, 0, 1, 1) / dx + _disagreement(pixels, 1, 0, 1) / dy
    diagonal = (_disagreement(pixels, 1, 1, 1) + _disagreement(pixels, 1, -1, 1)) / math.hypot(dx, dy)
    out[0], out[1] = cover, math.pi / 2 * (straight + diagonal) / 4 * area
    out[2], out[3] = _topology(pixels)
    unit, stride = max(math.sqrt(area) / 128, dx, dy), max(rows // 128, 1)
    for k, lag in enumerate(LAGS):
        across = _disagreement(pixels, 0, round(lag * unit / dx), stride)
        up = _disagreement(pixels, round(lag * unit / dy), 0, stride)
        out[4 + k] = 1 - (across + up) / (4 * cover * (1 - cover))
    for k, block in enumerate(BLOCKS):
        at = 4 + len(LAGS) + 2 * k
        out[at], out[at + 1] = _uniform_blocks(pixels, round(block * unit / dy), round(block * unit / dx))
    return out
