"""One family of crown sizes fitted to a stand, with intervals from a parametric bootstrap."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..errors import ParameterError
from ..model.observations import Mosaic
from ..plots.ground import Ground
from ..progress import Progress
from .boolean_stand import detected, pooled_cover, simulate_stand
from .crown_sizes import CrownSizes, fit_crown_sizes
from .randomness import neighbour_function

HIGHEST_COVER = 0.999
# Larger data are bootstrapped on a part of about this many crowns, and the interval is scaled down to match.
BOOTSTRAP_CROWNS = 2000


@dataclass(frozen=True)
class Interval:
    """An estimate with its 95% bootstrap interval."""

    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class SizeFit:
    """One family's fit. Density is per m², radius in metres. Older projects lack `radius_sd`."""

    sizes: CrownSizes
    cover: float
    density: Interval
    mean_radius: Interval
    log_likelihood: float
    bic: float
    radius_sd: Interval | None = None


def crown_areas(plots: Sequence[Mosaic]) -> Floats:
    return np.pi * np.concatenate([np.empty(0), *(plot.r for plot in plots)]) ** 2


def bootstrap_windows(plots: list[Mosaic]) -> list[Mosaic]:
    """Plots spread through the list, and shrunk about their centres, to hold about `BOOTSTRAP_CROWNS`."""
    chosen = plots[:: math.ceil(len(plots) / 50)]
    scale = min(1.0, math.sqrt(BOOTSTRAP_CROWNS / max(sum(plot.count for plot in chosen), 1)))
    shrunk = []
    for plot in chosen:
        old = plot.window
        x0, y0 = old.x0 + old.width * (1 - scale) / 2, old.y0 + old.height * (1 - scale) / 2
        window = replace(old, width=old.width * scale, height=old.height * scale, x0=x0, y0=y0)
        ground = Ground.of(plot).cut(Ground(window)) if plot.outline else Ground(window)
        shrunk.append(replace(plot, window=ground.window, outline=ground.outline) if ground else plot)
    return shrunk


def bootstrap_part(plots: list[Mosaic]) -> list[Mosaic]:
    return [plot.select(plot.contains(plot.x, plot.y)) for plot in bootstrap_windows(plots)]


def _depth(cover: float) -> float:
    """−ln(1 − cover), the mean number of crowns over a point."""
    return -math.log1p(-min(max(cover, 1e-4), HIGHEST_COVER))


def _cover_at(depth: float) -> float:
    return min(-math.expm1(-depth), HIGHEST_COVER)


def _whole_cover(
    plots: list[Mosaic], parts: int, rng: np.random.Generator
) -> tuple[float, CrownSizes, float]:
    """The cover and sizes of a stand whose detected crowns cover what these do.

    The third value is how fast, in logs, that stand's depth grows with the depth of its detected crowns.
    """
    areas, seen = crown_areas(plots), _depth(pooled_cover(plots))
    chosen = plots[:: math.ceil(len(plots) / 50)]
    cover, sizes = _cover_at(seen), None
    for _ in range(5):
        sizes = fit_crown_sizes(areas, cover, parts, sizes)
        density = sizes.density(cover)
        copies = min(math.ceil(10_000 / (density * sum(plot.area for plot in chosen))), 300)
        stands = [simulate_stand(sizes, density, plot.window, rng, plot.outline) for plot in chosen * copies]
        gain = _depth(pooled_cover(stands)) / _depth(pooled_cover([detected(stand) for stand in stands]))
        cover = _cover_at(seen * gain)
    return cover, fit_crown_sizes(areas, cover, parts, sizes), 1 + math.log(gain)


def fit_family(
    plots: list[Mosaic],
    part: list[Mosaic],
    given_cover: float | None,
    parts: int,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[SizeFit, list[Floats]]:
    progress(0, "Fitting the crown sizes")
    areas = crown_areas(plots)
    if given_cover is None:
        cover, sizes, elasticity = _whole_cover(plots, parts, rng)
    else:
        cover, sizes, elasticity = given_cover, fit_crown_sizes(areas, given_cover, parts), 1.0
    density, part_area = sizes.density(cover), sum(plot.area for plot in part)
    if not 3 <= density * part_area * sizes.detected_share(cover) <= 50 * BOOTSTRAP_CROWNS:
        raise ParameterError(
            f"A cover of {cover:.1%} cannot come from these crowns on this plot. Check it, and the units."
        )
    samples, depths, curves = [], [], []
    for index in range(resamples):
        progress(0.2 * index / resamples, "Simulating stands")
        stands = [simulate_stand(sizes, density, plot.window, rng, plot.outline) for plot in part]
        seen = [detected(stand) for stand in stands]
        if len(sample := crown_areas(seen)) >= 3:
            samples.append(sample)
            depths.append(_depth(pooled_cover(seen if given_cover is None else stands)))
            curves.append(neighbour_function(seen))
    estimates, errors = (density, sizes.mean_radius, sizes.radius_sd), []
    for index, (sample, depth) in enumerate(zip(samples, depths, strict=True)):
        progress(0.2 + 0.8 * index / len(samples), "Fitting the simulated stands")
        again_cover = _cover_at(_depth(cover) * (depth / np.mean(depths)) ** elasticity)
        again = fit_crown_sizes(sample, again_cover, parts, sizes)
        errors.append(np.divide([again.density(again_cover), again.mean_radius, again.radius_sd], estimates))
    shrink = math.sqrt(part_area / sum(plot.area for plot in plots))
    high, low = np.quantile(errors, [0.025, 0.975], axis=0, method="weibull") ** -shrink
    intervals = [
        Interval(value, value * float(low[column]), value * float(high[column]))
        for column, value in enumerate(estimates)
    ]
    likelihood = sizes.log_likelihood(areas, cover)
    bic = (3 * parts - 1) * math.log(len(areas)) - 2 * likelihood
    return SizeFit(sizes, cover, intervals[0], intervals[1], likelihood, bic, intervals[2]), curves
