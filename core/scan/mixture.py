"""A Dirichlet-process mixture of circular Gaussians, fitted to the pixels of the shrubs' footprint.

Each pixel belongs to one component or to a noise class, and the fit seeks the most probable such partition.
With weights, means and variances at their best values, a component of n pixels and radius r = 2σ costs

    w n ln(π r² / n) + PRICE + (r / r₀ − 1)² / (2 PRIOR_SPREAD²)

in negative log posterior, up to a constant. The first term is least for any filled disk. The second
is the Dirichlet process's −ln α, and the third the prior on radius. The weight w makes a shrub of the typical
radius r₀ count as EVIDENCE observations, so the prior binds equally at any point density.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..arrays import Bools, Floats, Ints
from ..compiled import inlined, kernel
from ..progress import Progress, silent
from .pixels import PIXEL

EVIDENCE = 32.0
PRICE = 1.5
PRIOR_SPREAD = 0.3
# A pixel costs 1 on the rim of a filled disk. This is its cost at 1.3 radii, or 2.6 standard deviations.
NOISE = 2.4
SMALLEST_RADIUS = 0.25
# The search starts several times, from inscribed disks of at most these multiples of the typical radius.
STARTS = (4.0, 1.4, 1.0, 0.6)
SWEEPS = 12

Labels = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Components:
    """Centres and radii (two standard deviations) in metres, and each pixel's component, with -1 for none."""

    x: Floats
    y: Floats
    r: Floats
    labels: Labels


def fit_mixture(footprint: Bools, typical_radius: float, progress: Progress = silent) -> Components:
    """Divide a footprint into round shrubs. Clumps that do not touch share no component."""
    clumps, clump_count = ndimage.label(footprint, np.ones((3, 3)))
    depth = ndimage.distance_transform_edt(np.pad(footprint, 1))[1:-1, 1:-1]
    rows, columns = np.nonzero(footprint)
    typical = typical_radius / PIXEL
    best = np.full(footprint.shape, -1, np.int32)
    least = np.full(clump_count + 1, np.inf)
    for number, widest in enumerate(STARTS):
        progress(number / len(STARTS), "Fitting disks")
        reach = np.minimum(depth[rows, columns], widest * typical)
        order = np.argsort(-reach, kind="stable")
        labels = np.full(footprint.shape, -1, np.int32)
        count = _seed(rows[order], columns[order], reach[order], clumps, labels)
        costs = _search(labels, count, clumps, clump_count, typical)
        better = (costs < least)[clumps] & footprint
        best[better] = np.where(labels[better] < 0, -1, labels[better] + best.max() + 1)
        least = np.minimum(least, costs)
    names, best[best >= 0] = np.unique(best[best >= 0], return_inverse=True)
    size, x, y, squares = _moments(best, len(names), clumps)[:, :4].T
    x, y = x / size, y / size
    radius = np.sqrt(2 * (squares / size - x * x - y * y) + 1 / 3)
    return Components((x + 0.5) * PIXEL, (y + 0.5) * PIXEL, radius * PIXEL, best)


def _search(labels: Labels, count: int, clumps: Labels, clump_count: int, typical: float) -> Floats:
    """Improve `labels` by moving pixels and merging components. Returns the cost of each clump."""
    moments = _moments(labels, count, clumps)
    for sweep in range(SWEEPS):
        _assign(moments, clumps, labels)
        moments = _moments(labels, count, clumps)
        if sweep % 2:
            _merge(moments, _neighbours(labels, count), typical)
    _assign(moments, clumps, labels)
    moments = _moments(labels, count, clumps)
    costs = _costs(moments, typical)
    worthless = moments[:, 0] * PIXEL**2 < np.pi * SMALLEST_RADIUS**2
    labels[np.append(worthless, False)[labels]] = -1
    noise = (
        np.bincount(clumps[labels < 0], minlength=clump_count + 1) * NOISE * EVIDENCE / (np.pi * typical**2)
    )
    return noise + np.bincount(moments[:, 4].astype(int), costs * ~worthless, minlength=clump_count + 1)


def _neighbours(labels: Labels, count: int) -> Ints:
    pairs = []
    for first, second in ((labels[1:], labels[:-1]), (labels[:, 1:], labels[:, :-1])):
        border = (first != second) & (first >= 0) & (second >= 0)
        pairs.append(first[border].astype(np.int64) * count + second[border])
    return np.column_stack(np.divmod(np.unique(np.concatenate(pairs)), max(count, 1)))


def _merge(moments: Floats, pairs: Ints, typical: float) -> None:
    """Join the neighbours that cost less together, best first, each at most once."""
    alone = _costs(moments, typical)
    gains = alone[pairs].sum(axis=1) - _costs(moments[pairs].sum(axis=1), typical)
    joined: set[int] = set()
    for first, second in pairs[np.argsort(-gains, kind="stable")[: (gains > 0).sum()]].tolist():
        if first not in joined and second not in joined:
            joined |= {first, second}
            moments[first, :4] += moments[second, :4]
            moments[second] = 0


def _costs(moments: Floats, typical: float) -> Floats:
    size = np.maximum(moments[:, 0], 1)
    squared_radius = 2 * (moments[:, 3] / size - (moments[:, 1] ** 2 + moments[:, 2] ** 2) / size**2) + 1 / 3
    misshapen = EVIDENCE / (np.pi * typical**2) * size * np.log(np.pi * squared_radius / size)
    unusual = (np.sqrt(squared_radius) / typical - 1) / PRIOR_SPREAD
    return misshapen + PRICE + unusual**2 / 2


def _moments(labels: Labels, count: int, clumps: Labels) -> Floats:
    """For each component: its pixel count, the sums of x, y and x² + y², and its clump."""
    moments = np.zeros((count, 5))
    _sum_moments(labels, clumps, moments)
    return moments


@kernel
def _sum_moments(labels: Labels, clumps: Labels, moments: Floats) -> None:
    for y in range(labels.shape[0]):
        for x in range(labels.shape[1]):
            label = labels[y, x]
            if label >= 0:
                moments[label, 0] += 1
                moments[label, 1] += x
                moments[label, 2] += y
                moments[label, 3] += x * x + y * y
                moments[label, 4] = clumps[y, x]


@inlined
def _span(middle: float, reach: float, length: int) -> range:
    return range(max(int(middle - reach), 0), min(int(middle + reach) + 2, length))


@kernel
def _seed(rows: Ints, columns: Ints, reach: Floats, clumps: Labels, labels: Labels) -> int:
    """Start a component at each pixel, deepest first, that no earlier one has claimed."""
    count = 0
    for index in range(len(rows)):
        row, column, radius = rows[index], columns[index], reach[index] + 1.5
        if labels[row, column] >= 0:
            continue
        for y in _span(row, radius, labels.shape[0]):
            for x in _span(column, radius, labels.shape[1]):
                inside = (x - column) ** 2 + (y - row) ** 2 <= radius**2
                if inside and labels[y, x] < 0 and clumps[y, x] == clumps[row, column]:
                    labels[y, x] = count
        count += 1
    return count


@kernel
def _assign(moments: Floats, clumps: Labels, labels: Labels) -> None:
    """Give each pixel to the component under which it is most probable, or to noise."""
    least = np.full(labels.shape, NOISE)
    labels[:] = -1
    for label in range(len(moments)):
        size = moments[label, 0]
        if size < 3:
            continue
        east, north = moments[label, 1] / size, moments[label, 2] / size
        squared_radius = 2 * (moments[label, 3] / size - east**2 - north**2) + 1 / 3
        base = np.log(np.pi * squared_radius / size) - 1
        reach = np.sqrt(squared_radius * (NOISE + 1) / 2)
        for y in _span(north, reach, labels.shape[0]):
            for x in _span(east, reach, labels.shape[1]):
                cost = base + 2 * ((x - east) ** 2 + (y - north) ** 2) / squared_radius
                if cost < least[y, x] and clumps[y, x] == moments[label, 4]:
                    least[y, x], labels[y, x] = cost, label
