"""The cover that a setting of the model gives over a large area, and the density that gives a cover."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..errors import ParameterError
from ..model.parameters import MAX_PACKING, Parameters
from ..model.placement import generate_plot
from ..model.stands import SCORES, WEIGHTS, stand_multipliers
from ..model.window import Window
from .measure import mosaic_cover

SHRUBS = 1500
PLOTS = 4
STAND_SCORES = (-1.5, 0.0, 1.8)


@lru_cache(maxsize=4096)
def expected_cover(parameters: Parameters) -> float:
    """The share of a large area under shrubs, to about ±0.003.

    Clumping lowers cover below the Boolean model's 1 − exp(−λ π E[r²]) and spacing raises it, so it is
    measured on a few layouts of fixed seeds, as a ratio to the same layouts' total crown area.
    """
    if parameters.stand_sd:
        return _cover_over_stands(parameters)
    crowns = parameters.density * parameters.mean_crown_area
    if crowns < 1e-4:
        return crowns
    size = math.sqrt(parameters.mean_crown_area / math.pi)
    # Clumps far wider than a shrub give the same cover whatever their width, so small ones stand in.
    lengthscale = min(parameters.lengthscale, 6 * size * max(1.0, parameters.spacing))
    side = max(math.sqrt(SHRUBS / parameters.density), 20 * size, 12 * lengthscale)
    margin = 2 * size if parameters.radius_family == "normal" else max(2 * size, parameters.radius_bound(3))
    covered = crowned = 0.0
    for seed in range(PLOTS):
        setting = replace(parameters, lengthscale=lengthscale, count_rule="fixed")
        layout = generate_plot(setting, Window(side + 2 * margin, side + 2 * margin, -margin, -margin), seed)
        inner = replace(layout, window=Window(side, side))
        covered += mosaic_cover(inner) * side**2
        crowned += math.pi * float(np.sum(inner.r[inner.window.contains(inner.x, inner.y)] ** 2))
    # Cover follows the chance excess of crown area only as far as the ground is still bare.
    cover, sampled = covered / (PLOTS * side**2), crowned / (PLOTS * side**2)
    return float(1 - (1 - min(cover, 1.0)) ** (crowns / sampled))


def _cover_over_stands(parameters: Parameters) -> float:
    """Stands are far wider than clumps, so each has the cover of its own density.

    −ln(1 − cover) / density changes slowly, so it is measured at three densities and interpolated.
    """
    densities = parameters.density * stand_multipliers(parameters.stand_sd, parameters.packing)
    measured = np.maximum(np.interp(STAND_SCORES, SCORES, densities), 1e-12)
    covers = [expected_cover(replace(parameters, density=each, stand_sd=0.0)) for each in measured]
    depths = -np.log1p(-np.minimum(covers, 1 - 1e-9)) / measured
    return float(WEIGHTS @ -np.expm1(-densities * np.interp(densities, measured, depths)))


def density_for_cover(parameters: Parameters, cover: float) -> float:
    """The density λ at which the other `parameters` give `cover`, a share between 0 and 1."""
    if not 0 < cover < 1:
        raise ParameterError(f"The target cover is {cover:.0%}. Give a cover above 0% and below 100%.")
    area = parameters.mean_crown_area
    highest = min(12.0, 0.999 * MAX_PACKING / max(parameters.spacing**2, 1e-9), 1000 * area) / area
    target = -math.log1p(-cover)
    density, slope = min(target / area, highest), 1.0
    previous: tuple[float, float] | None = None
    for _ in range(12):
        reached = expected_cover(replace(parameters, density=density))
        if density >= highest and reached < cover:
            raise ParameterError(
                f"These shrubs reach at most {reached:.0%} cover. "
                "Lower the target, the clumping or the spacing."
            )
        # Secant steps on log(−log(1 − cover)) against log density, which is close to a straight line.
        point = math.log(density), math.log(-math.log1p(-min(reached, 1 - 1e-9)) / target)
        if previous and abs(point[0] - previous[0]) > 0.02:
            slope = min(max((point[1] - previous[1]) / (point[0] - previous[0]), 0.2), 2.0)
        density, previous = min(density * math.exp(-point[1] / slope), highest), point
        if abs(point[1]) < 0.005:
            break
    return density
