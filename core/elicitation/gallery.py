"""Layouts that show what a belief implies."""

import numpy as np

from ..metrics.measure import mosaic_cover
from ..model.observations import Mosaic
from ..model.parameters import Parameters
from ..model.placement import generate_plot
from ..model.window import Window
from .solving import Draws

SIDES = (300.0, 100.0, 30.0, 10.0, 3.0)
MOST_SHRUBS = 5000
TRIES = 4


def spanning_layouts(draws: Draws, count: int) -> list[Mosaic]:
    """Square plots of one size, from the belief's 5% point of cover to its 95% point."""
    order = np.argsort(draws.quantities["cover"])
    chosen = order[(np.linspace(0.05, 0.95, count) * len(order)).astype(int)]
    wanted = max(30.0, 6 * float(np.median(draws.quantities["crown_width"])))
    densest = draws.quantities["density"][chosen].max()
    fitting = (side for side in SIDES if side < 3 * wanted and densest * side**2 <= MOST_SHRUBS)
    side = next(fitting, SIDES[-1])
    return [typical_layout(draws, index, Window(side, side), seed) for seed, index in enumerate(chosen)]


def typical_layout(draws: Draws, index: int, window: Window, seed: int) -> Mosaic:
    """A small plot can be far from typical of its site. This is the one of a few whose cover is nearest."""
    tries = (generate_plot(draws.setting(index), window, seed * TRIES + turn) for turn in range(TRIES))
    return min(tries, key=lambda layout: abs(mosaic_cover(layout) - draws.quantities["cover"][index]))


def typical_parameters(draws: Draws) -> Parameters:
    """The draw nearest the medians. The medians themselves may fall between experts, or miss the cover."""
    ranks = {
        name: values.argsort().argsort() / len(values) - 0.5 for name, values in draws.quantities.items()
    }
    texture = draws.parameters["amplitude"].argsort().argsort() / len(ranks["cover"]) - 0.5
    distance = 10 * ranks["cover"] ** 2 + sum(rank**2 for rank in ranks.values()) + texture**2
    return draws.setting(int(distance.argmin()))
