"""A global test on the nearest-neighbour function G, of whether detected plants stand at random."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from ..arrays import Floats
from ..model.observations import Mosaic

# In units of 1/√(detected density), so that the test is of the pattern and not of the count.
DISTANCES = np.linspace(0, 1.5, 46)
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Randomness:
    """`pattern` is "random", or the way in which the plants depart from that: "regular" or "clumped"."""

    p_value: float
    pattern: str


def neighbour_function(plots: Sequence[Mosaic]) -> Floats:
    """The share of plants whose nearest neighbour is within each of `DISTANCES`."""
    gaps = [np.empty(0)]
    for plot in plots:
        if plot.count > 1:
            points = np.column_stack([plot.x, plot.y])
            gaps.append(scipy.spatial.KDTree(points).query(points, k=2)[0][:, 1])
    density = sum(plot.count for plot in plots) / sum(plot.area for plot in plots)
    scaled = np.sort(np.concatenate(gaps)) * density**0.5
    return np.searchsorted(scaled, DISTANCES) / max(len(scaled), 1)


def judge_randomness(observed: Floats, simulated: Sequence[Floats]) -> Randomness:
    """Rank the observed G's squared distance from the mean among those of simulated stands.

    Hiding removes close pairs, so even a random stand looks regular from above. The simulated stands are
    therefore hidden by the same rule, and have the same edges, instead of being plain Poisson patterns.
    """
    curves = np.array([observed, *simulated])
    departures = curves - curves.mean(axis=0)
    distances = (departures**2).sum(axis=1)
    p_value = float((distances >= distances[0]).mean())
    if p_value > SIGNIFICANCE:
        return Randomness(p_value, "random")
    return Randomness(p_value, "clumped" if departures[0, np.abs(departures[0]).argmax()] > 0 else "regular")
