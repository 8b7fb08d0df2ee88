"""Many plots simulated and measured without a return to Python.

`layout` is `generate_plot` for a window at the origin, with covariates given as grids and no heights.
"""

import numpy as np

from ...arrays import Floats
from ...compiled import kernel
from ...model.candidates import FIRST_RATE, candidates, rate_for_count, thin
from ...model.field import omega_values
from ...model.noise import COUNT, RADIUS, Key, Keys, poisson, positive_normals, subkey
from ...model.spacing import ATTEMPTS, jump_reach, jumps, settle, settle_in_place
from ...model.window import Bounds

# A setting is a row of these, followed by the covariates' weights. RATE is the thinned rule's candidate rate,
# NaN under the fixed rule. SHRUBS is a count to impose, or −1 for a Poisson one.
DENSITY, LENGTHSCALE, MEAN_RADIUS, RADIUS_SD, AMPLITUDE, SPACING, RATE, SHRUBS, WEIGHTS = range(9)


@kernel
def covariate_at(grid: Floats, x: float, y: float, width: float, height: float) -> float:
    """The cell of a grid over [0, width] × [0, height] that is nearest to the point."""
    rows, columns = grid.shape
    row, column = int(y / height * rows), int(x / width * columns)
    return grid[min(max(row, 0), rows - 1), min(max(column, 0), columns - 1)]


@kernel
def _omega(
    key: Key, setting: Floats, x: Floats, y: Floats, width: float, height: float, grids: Floats
) -> Floats:
    pull = np.zeros(len(x))
    for k in range(len(grids)):
        for i in range(len(x)):
            pull[i] += setting[WEIGHTS + k] * covariate_at(grids[k], x[i], y[i], width, height)
    return omega_values(key, setting[LENGTHSCALE], setting[AMPLITUDE], x, y, pull)


@kernel
def layout(
    key: Key, setting: Floats, width: float, height: float, margin: float, grids: Floats
) -> tuple[Floats, Floats, Floats]:
    """The x, y and r of shrubs centred on the window or within `margin` of it."""
    bounds: Bounds = (-margin, -margin, width + margin, height + margin)
    area = (width + 2 * margin) * (height + 2 * margin)
    rate, ceiling, count = setting[RATE], 1.0, -1
    if np.isnan(rate):
        count = int(setting[SHRUBS])
        if count < 0:
            count = poisson(subkey(key, COUNT), setting[DENSITY] * area)
        rate = FIRST_RATE * count / area
    while True:
        x, y, arrival, keys = candidates(key, bounds, rate * ceiling)
        omega = _omega(key, setting, x, y, width, height, grids)
        if count <= 0:
            break
        rate, ceiling, enough = rate_for_count(arrival, omega, count, rate, ceiling)
        if enough:
            break
    x, y, keys, omega = thin(x, y, arrival, keys, omega, rate)
    r = positive_normals(keys, RADIUS, setting[MEAN_RADIUS], setting[RADIUS_SD])
    spacing = setting[SPACING]
    if spacing == 0:
        return x, y, r

    shrubs = x, y, r, keys, omega
    ground, waiting = settle_in_place(shrubs, spacing, bounds)
    for attempt in range(1, ATTEMPTS + 1):
        if len(waiting) == 0:
            break
        reach = jump_reach(attempt, setting[MEAN_RADIUS], spacing, setting[LENGTHSCALE], bounds)
        moves = jumps(ground, shrubs, waiting, attempt, reach, spacing, bounds)
        if len(moves[0]):
            to_omega = _omega(key, setting, moves[1], moves[2], width, height, grids)
            waiting = settle(ground, shrubs, waiting, moves, to_omega, attempt, spacing, bounds)
    placed = 0
    for i in range(len(r)):
        x[placed], y[placed], r[placed] = ground[0][i], ground[1][i], r[i]
        placed += not np.isnan(x[placed])
    return x[:placed], y[:placed], r[:placed]


@kernel
def crown_reach(setting: Floats) -> float:
    """How far outside a window a shrub can stand and still reach into it."""
    return setting[MEAN_RADIUS] + 4 * setting[RADIUS_SD]


def simulation_keys(count: int, rng: np.random.Generator) -> Keys:
    return rng.integers(2**64, size=count, dtype=np.uint64)
