"""The true density of a stand, from its cover and the crowns seen (Mehtätalo and Vauhkonen 2014)."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import ParameterError
from ..limits import MAX_PLOT_SHRUBS, check_limit
from ..model.observations import Mosaic
from ..progress import Progress, silent, stage
from .boolean_stand import is_hidden, pooled_cover
from .randomness import Randomness, judge_randomness, neighbour_function
from .size_fit import HIGHEST_COVER, SizeFit, bootstrap_part, bootstrap_windows, crown_areas, fit_family

FAMILIES = {"weibull": "One Weibull", "mixture": "Mixture of two Weibulls"}
FEWEST_CROWNS = {"weibull": 10, "mixture": 30}
TRUSTED_COVER = 0.85


@dataclass(frozen=True, eq=False)
class DetectedCrowns:
    """Crowns seen from above. `canopy_cover` is known where they are outlines that share out the canopy.

    Crowns that are not `located` have sizes only, and their positions mean nothing.
    """

    plots: tuple[Mosaic, ...]
    canopy_cover: float | None = None
    located: bool = True
    name: str = ""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class HiddenPlants:
    """The fit of each family, of which `family` has the lowest BIC, and the reasons not to trust them."""

    crowns: DetectedCrowns
    given_cover: float | None
    fits: dict[str, SizeFit]
    family: str
    areas: Floats
    detected_density: float
    randomness: Randomness | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        if self.family not in self.fits or not self.fits.keys() <= FAMILIES.keys():
            raise ParameterError(f"There is no fit of the family {self.family!r}. Estimate again.")

    @property
    def best(self) -> SizeFit:
        return self.fits[self.family]


def estimate_hidden(
    crowns: DetectedCrowns,
    cover: float | None = None,
    resamples: int = 199,
    seed: int = 0,
    progress: Progress = silent,
) -> HiddenPlants:
    """Estimate λ = −ln(1 − cover) / E(Z), with E(Z) from crown sizes corrected for their detectability.

    `cover` is the share of ground under any crown; left out, it is found from the crowns. Intervals and the
    test of randomness come from `resamples` stands simulated from each fit, hidden, and fitted again.
    """
    plots = [plot.select(plot.contains(plot.x, plot.y)) for plot in crowns.plots]
    areas = crown_areas(plots)
    given_cover, cover = cover, crowns.canopy_cover if cover is None else cover
    _check(len(areas), cover, crowns.located, resamples)
    overtopped = float(np.concatenate([is_hidden(plot) for plot in plots]).mean()) if crowns.located else 0.0
    # Outlines are not disks, so a few of their centres fall under a neighbour's disk of equal area.
    obeys_rule = crowns.canopy_cover is not None or overtopped < 0.03
    notes = []
    if cover is None and not obeys_rule:
        cover = min(pooled_cover(crowns.plots), HIGHEST_COVER)
    elif cover is None:
        notes.append(
            f"No cover was given. The crowns cover {pooled_cover(plots):.1%}, and what hidden plants and "
            "plants beyond the edge add to that was estimated. Give a measured cover if you have one."
        )
    part = bootstrap_part(plots) if crowns.located else bootstrap_windows(plots)
    families = [family for family, fewest in FEWEST_CROWNS.items() if len(areas) >= fewest]
    fits, curves = {}, {}
    for index, family in enumerate(families):
        report = stage(progress, *((0, 1) if len(families) == 1 else ((0, 0.3), (0.3, 1))[index]))
        rng = np.random.default_rng([seed, index])
        fits[family], curves[family] = fit_family(plots, part, cover, index + 1, resamples, rng, report)
    family = min(fits, key=lambda name: fits[name].bic)
    randomness = judge_randomness(neighbour_function(part), curves[family]) if crowns.located else None
    seen = len(areas) / sum(plot.area for plot in plots)
    warnings = _warnings(fits[family], len(areas), seen, randomness, 0.0 if obeys_rule else overtopped)
    return HiddenPlants(crowns, given_cover, fits, family, areas, seen, randomness, warnings, tuple(notes))


def _check(count: int, cover: float | None, located: bool, resamples: int) -> None:
    if count < FEWEST_CROWNS["weibull"]:
        raise ParameterError(f"There are {count} crowns in the plot, and a fit needs at least 10. Add more.")
    check_limit(count, MAX_PLOT_SHRUBS, "crowns", "Use a smaller area.")
    if cover is None and not located:
        raise ParameterError("The crowns have no positions, so their cover is not known. Give the cover.")
    if cover is not None and not 0.001 <= cover <= HIGHEST_COVER:
        raise ParameterError(
            f"The cover is {cover:.1%}. It must be from 0.1% to 99.9%: a closed canopy could hide any number."
        )
    if not 39 <= resamples <= 9999:
        raise ParameterError(f"{resamples} resamples were asked for. Give from 39 to 9,999.")


def _warnings(
    fit: SizeFit, count: int, seen: float, randomness: Randomness | None, overtopped: float
) -> tuple[str, ...]:
    warnings = []
    if fit.cover > TRUSTED_COVER:
        warnings.append(
            f"Cover is {fit.cover:.0%}. Above {TRUSTED_COVER:.0%} the method fails: "
            "a small error in cover makes a large one in density."
        )
    if randomness and randomness.pattern != "random":
        bias = "high" if randomness.pattern == "regular" else "low"
        warnings.append(
            f"The pattern is not random but {randomness.pattern} (p = {randomness.p_value:.3f}). The method "
            f"assumes a random one, so this density is probably too {bias}."
        )
    if overtopped:
        warnings.append(
            f"{overtopped:.0%} of these plants stand under a larger crown, where the method takes them to be "
            "unseen. If the list is complete, its own count is the density."
        )
    # The count is not used in the estimate, so it is a check on the cover.
    expected = fit.density.estimate * fit.sizes.detected_share(fit.cover)
    if abs(math.log(expected / seen)) > 0.2 + 2 / math.sqrt(count):
        warnings.append(
            f"At this cover about {count * expected / seen:,.0f} crowns should be seen, not {count:,}. "
            "Check the cover and the plot's size."
        )
    return tuple(warnings)
