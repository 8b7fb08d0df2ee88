"""Random stands in which a plant is hidden when a larger crown covers its centre."""

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Bools, Floats
from ..compiled import kernel
from ..metrics.measure import mosaic_cover
from ..model.observations import Mosaic
from ..model.outline import Outline
from ..model.window import Window
from .crown_sizes import CrownSizes


def simulate_stand(
    sizes: CrownSizes,
    density: float,
    window: Window,
    rng: np.random.Generator,
    outline: Outline | None = None,
) -> Mosaic:
    """A Boolean model on `window`, with the plants outside it whose crowns can reach in."""
    largest = max(scale * 9 ** (1 / shape) for shape, scale in zip(sizes.shapes, sizes.scales, strict=True))
    margin = math.sqrt(largest / math.pi)
    width, height = window.width + 2 * margin, window.height + 2 * margin
    count = rng.poisson(density * width * height)
    x, y = window.x0 - margin + width * rng.random(count), window.y0 - margin + height * rng.random(count)
    return Mosaic(x, y, np.sqrt(np.maximum(sizes.draw(count, rng), 1e-12) / np.pi), window, outline=outline)


def is_hidden(stand: Mosaic) -> Bools:
    order = np.argsort(stand.x)
    hidden = np.empty(stand.count, np.bool_)
    hidden[order] = _hidden_in_order(stand.x[order], stand.y[order], stand.r[order])
    return hidden


def detected(stand: Mosaic) -> Mosaic:
    """The plants of the plot that can be seen from above."""
    return stand.select(~is_hidden(stand) & stand.contains(stand.x, stand.y))


def pooled_cover(plots: Sequence[Mosaic]) -> float:
    areas = [plot.area for plot in plots]
    return float(np.average([mosaic_cover(plot) for plot in plots], weights=areas))


@kernel
def _hidden_in_order(x: Floats, y: Floats, r: Floats) -> Bools:
    hidden = np.zeros(len(x), np.bool_)
    for large in range(len(x)):
        for step in (-1, 1):
            small = large + step
            while 0 <= small < len(x) and abs(x[small] - x[large]) < r[large]:
                if (
                    r[small] < r[large]
                    and (x[small] - x[large]) ** 2 + (y[small] - y[large]) ** 2 < r[large] ** 2
                ):
                    hidden[small] = True
                small += step
    return hidden
