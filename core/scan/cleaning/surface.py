"""A smooth surface under a set of candidate ground points, most of which may be too high.

After Kraus and Pfeifer's robust interpolation: fit, trust points less the higher they lie, and fit again,
from coarse to fine. Surfaces are grids of heights at the centres of half-metre cells, row 0 south.
"""

import numpy as np
from scipy import ndimage

from ...arrays import Bools, Floats

CELL = 0.5
# Metres over which to smooth, and the height above the last fit at which a point has half its weight.
COARSE_STEPS = ((8.0, 0.8), (4.0, 0.45), (2.0, 0.25))
FINE_STEPS = ((2.0, 0.2), (1.2, 0.12), (0.7, 0.08))
ROUNDS = 6
# The coarser fit counts as this many points, so sparse ground gets a smoother surface.
PRIOR_POINTS = 1.5
# What a covered point counts for under the fit, a little over it, and well over it. Set on virtual plots with
# sparse ground, where the bottoms of low plants outnumber the ground's own returns.
COVERED_WEIGHTS = np.array([1, 0.1, 0.001])


def lower_plane(lowest: Floats) -> Floats:
    """The plane that has a fifth of the cells' `lowest` points under it. NaN marks an empty cell."""
    rows, columns = np.indices(lowest.shape)
    terms = np.stack([np.ones(lowest.shape), rows - rows.mean(), columns - columns.mean()], axis=-1)
    known = np.isfinite(lowest)
    design, z = terms[known], lowest[known] - np.median(lowest[known])
    weights = np.ones(len(z))
    for _ in range(40):
        weighted = design.T * weights
        plane = np.linalg.solve(weighted @ design + 1e-6 * np.eye(3), weighted @ z)
        above = z - design @ plane
        weights = np.where(above > 0, 0.2, 0.8) / np.maximum(np.abs(above), 0.02)
    return terms @ plane + np.median(lowest[known])


def settle(above: Floats, steps: tuple[tuple[float, float], ...], covered: Bools) -> Floats:
    """How far to raise a surface, given how far `above` it each cell's candidate lies.

    A candidate that is `covered` by plants may be one of their leaves, and hardly lifts the surface.
    """
    known = np.isfinite(above)
    rise = np.zeros(above.shape)
    for reach, tolerance in steps:
        start = rise.copy()
        for _ in range(ROUNDS):
            misfit = np.where(known, above - rise, 0)
            # Only the ground and a few strays lie below the fit, so low points are given more rope.
            scaled = misfit / np.where(misfit > 0, tolerance, 2.5 * tolerance)
            weights = known * (np.abs(scaled) < 4) / (1 + scaled**4)
            weights[covered] *= COVERED_WEIGHTS[np.digitize(scaled[covered], (0, 0.5), right=True)]
            rise += local_planes(misfit, weights, reach / CELL, start - rise)
    return rise


def local_planes(values: Floats, weights: Floats, sigma: float, fallback: Floats) -> Floats:
    """At each cell, the height of the plane fitted around it, drawn to `fallback` where points are few."""
    offsets = np.arange(-int(3 * sigma), int(3 * sigma) + 1) / sigma
    bell = np.exp(-(offsets**2) / 2)
    kernels = [bell / bell.sum() * offsets**power for power in range(3)]

    def moments(field: Floats, order: int) -> dict[tuple[int, int], Floats]:
        across = [ndimage.correlate1d(field, kernels[i], axis=1, mode="constant") for i in range(order + 1)]
        return {
            (i, j): ndimage.correlate1d(across[i], kernels[j], axis=0, mode="constant")
            for i in range(order + 1)
            for j in range(order + 1 - i)
        }

    w, v = moments(weights, 2), moments(weights * values, 1)
    damping = 0.02 * w[0, 0] + 0.002
    xx, yy, xy = w[2, 0] + damping, w[0, 2] + damping, w[1, 1]
    determinant = xx * yy - xy**2
    x_part = (w[1, 0] * yy - w[0, 1] * xy) / determinant
    y_part = (w[0, 1] * xx - w[1, 0] * xy) / determinant
    prior = PRIOR_POINTS / (2 * np.pi * sigma**2)
    support = w[0, 0] - x_part * w[1, 0] - y_part * w[0, 1] + prior
    return (v[0, 0] - x_part * v[1, 0] - y_part * v[0, 1] + prior * fallback) / support
