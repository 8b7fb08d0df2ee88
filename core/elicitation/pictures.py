"""The layouts shown in each round of "which of these looks most like your site?"."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..metrics.measure import mosaic_cover
from ..model.observations import Mosaic
from ..model.parameters import Parameters
from ..model.placement import generate_plot
from ..model.window import Window
from .choices import START, Choice, next_sites
from .solving import Texture, solve

PLOT = Window(30, 30)
SIZE_SPREAD = 0.2
TRIES = 4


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
    layouts, covers = [], []
    for index, site in enumerate(sites):
        first_seed = (len(choices) * len(sites) + index) * TRIES
        # A small plot can be far from typical of its site; show the most typical of a few.
        tries = [generate_plot(draws.setting(index), PLOT, first_seed + turn) for turn in range(TRIES)]
        measured = np.array([mosaic_cover(layout) for layout in tries])
        best = int(np.abs(measured - site.cover).argmin())
        layouts.append(tries[best])
        covers.append(float(np.clip(measured[best], 0.005, 0.995)))
    _, widths, clumps = zip(*sites, strict=True)
    return PictureRound(tuple(layouts), Choice(tuple(covers), widths, clumps, 0))
