"""The layouts shown in each round of "which of these looks most like your site?"."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..metrics.measure import mosaic_cover
from ..model.observations import Mosaic
from ..model.parameters import Parameters
from ..model.sizes import RadiusFamily
from ..model.window import Window
from .choices import START, Choice, next_sites
from .gallery import typical_layout
from .solving import Texture, solve

PLOT = Window(30, 30)
# σ/μ, near the middle of what `belief.py` allows each family.
SIZE_SPREAD = {"normal": 0.2, "gamma": 0.65, "lognormal": 0.65}


@dataclass(frozen=True, eq=False)
class PictureRound:
    """The `layouts` to choose from. `pick` gives the record of a choice, to add to an expert's `choices`."""

    layouts: tuple[Mosaic, ...]
    shown: Choice

    def pick(self, index: int) -> Choice:
        return replace(self.shown, picked=index)


@lru_cache(maxsize=64)
def picture_round(choices: tuple[Choice, ...] = (), family: RadiusFamily = "normal") -> PictureRound:
    """The round that follows `choices`. The same choices always lead to the same pictures."""
    sites = next_sites(choices)
    ones = np.ones(len(sites))
    known = dict(zip(START, np.array(sites).T, strict=True))
    texture = Texture(SIZE_SPREAD[family] * ones, Parameters.amplitude * ones, 0 * ones, family=family)
    draws = solve(known, texture)
    first_seed = len(choices) * len(sites)
    layouts = tuple(typical_layout(draws, index, PLOT, first_seed + index) for index in range(len(sites)))
    covers = tuple(float(np.clip(mosaic_cover(layout), 0.005, 0.995)) for layout in layouts)
    _, widths, clumps = zip(*sites, strict=True)
    return PictureRound(layouts, Choice(covers, widths, clumps, 0))
