"""Many plots simulated and measured without a return to Python.

`layout` is `generate_plot` for a window at the origin, with covariates given as grids and no heights.
"""

import math

import numpy as np

from ...arrays import Floats
from ...compiled import kernel
from ...model.candidates import FIRST_RATE, candidates, rate_for_count, thin
from ...model.field import omega_values
from ...model.noise import COUNT, RADIUS, Key, Keys, poisson, subkey, uniform
from ...model.sizes import draw_radii
from ...model.spacing import ATTEMPTS, jump_reach, jumps, settle, settle_in_place
from ...model.window import Bounds

# A setting is a row of these, followed by the covariates' weights. RATE is the thinned rule's candidate rate,
# NaN under the fixed rule. SHRUBS is a count to impose, or −1 for a Poisson one. FAMILY is the radii's
# place in FAMILIES. REACH is how far outside a window a shrub can stand and still reach into it.
DENSITY, LENGTHSCALE, MEAN_RADIUS, RADIUS_SD, AMPLITUDE, SPACING = range(6)
RATE, SHRUBS, FAMILY, STAND_SD, REACH, WEIGHTS = range(6, 12)
# To impose a count under the thinned rule, one of this many fields is chosen, judged on a square of points.
FIELDS, FIELD_POINTS = 12, 6
# In spacing distances, κ √E[r²].
SLACK = 4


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
def _likely_field(key: Key, setting: Floats, width: float, height: float, grids: Floats) -> Key:
    """A key whose field is drawn in proportion to its chance of giving the imposed count.

    A plot with few shrubs probably lies in a gap, unless stands differ enough to explain it.
    """
    x, y = np.empty(FIELD_POINTS**2), np.empty(FIELD_POINTS**2)
    for i in range(len(x)):
        x[i], y[i] = (
            (i % FIELD_POINTS + 0.5) * width / FIELD_POINTS,
            (i // FIELD_POINTS + 0.5) * height / FIELD_POINTS,
        )
    # The few points misjudge the field's mean, which blurs the count as stands do.
    shape, count = 1 / (setting[STAND_SD] ** 2 + 0.25 / len(x)), setting[SHRUBS]
    chosen, best = key, -np.inf
    for _ in range(FIELDS):
        key = subkey(key, COUNT)
        mean = (
            setting[RATE] * width * height * _omega(key, setting, x, y, width, height, grids).sum() / len(x)
        )
        gumbel = -math.log(-math.log(uniform(subkey(key, RADIUS))))
        score = count * math.log(mean + 1e-9) - (count + shape) * math.log(mean + shape) + gumbel
        if score > best:
            chosen, best = key, score
    return chosen


@kernel
def layout(
    key: Key, setting: Floats, width: float, height: float, margin: float, grids: Floats
) -> tuple[Floats, Floats, Floats]:
    """The x, y and r of shrubs centred on the window, and of those within `margin` that could touch it."""
    # Spaced shrubs crowd against an edge, or spill over it, so the edges are kept this much further off.
    slack = SLACK * setting[SPACING] * math.hypot(setting[MEAN_RADIUS], setting[RADIUS_SD]) if margin else 0.0
    margin += slack
    bounds: Bounds = (-margin, -margin, width + margin, height + margin)
    area = (width + 2 * margin) * (height + 2 * margin)
    rate, ceiling, count = setting[RATE], 1.0, -1
    if np.isnan(rate) or setting[SHRUBS] >= 0:
        if not np.isnan(rate):
            key = _likely_field(key, setting, width, height, grids)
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
    r = draw_radii(keys, int(setting[FAMILY]), setting[MEAN_RADIUS], setting[RADIUS_SD])
    spacing = setting[SPACING]
    if spacing == 0:
        return x, y, r

    near = 0
    for i in range(len(r)):  # a shrub yields only to larger ones, so small ones far out change nothing
        x[near], y[near], r[near], keys[near], omega[near] = x[i], y[i], r[i], keys[i], omega[i]
        near += max(-x[i], -y[i], x[i] - width, y[i] - height) <= r[i] * (1 + spacing) + slack
    x, y, r = x[:near], y[:near], r[:near]
    shrubs = x, y, r, keys[:near], omega[:near]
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


def simulation_keys(count: int, rng: np.random.Generator) -> Keys:
    return rng.integers(2**64, size=count, dtype=np.uint64)
