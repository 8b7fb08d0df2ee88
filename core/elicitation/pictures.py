"""The layouts shown in each round of "which of these looks most like your site?"."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..metrics.measure import mosaic_cover
from ..model.observations import Mosaic
from ..model.parameters import Parameters
from ..model.window import Window
from .choices import START, Choice, next_sites
from .gallery import typical_layout
from .solving import Texture, solve

PLOT = Window(30, 30)
SIZE_SPREAD = 0.2


@dataclass(frozen=True, eq=False)
class PictureRound:
    """The `layouts` to choose from. `pick` gives the record of a choice, to add to an expert's `choices`."""

    layouts: tuple[Mosaic, ...]
    shown: Choice

    def pick(self, index: int) -> Choice:
        return replace(self.shown, picked=index)


@lru_cache(maxsize=16)
def picture_round(choices: tuple[Choice, ...] = ()) -> PictureRound:
    """The round that follows `choices`. The same choices always lead to the same pictures."""
    sites = next_sites(choices)
    ones = np.ones(len(sites))
    known = dict(zip(START, np.array(sites).T, strict=True))
    draws = solve(known, Texture(SIZE_SPREAD * ones, Parameters.amplitude * ones, 0 * ones))
    first_seed = len(choices) * len(sites)
    layouts = tuple(typical_layout(draws, index, PLOT, first_seed + index) for index in range(len(sites)))
    covers = tuple(float(np.clip(mosaic_cover(layout), 0.005, 0.995)) for layout in layouts)
    _, widths, clumps = zip(*sites, strict=True)
    return PictureRound(layouts, Choice(covers, widths, clumps, 0))
