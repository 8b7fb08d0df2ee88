"""Whether plots contradict the cover that a prior expects.

A prior elicited through cover can be wide in density and in radius and yet narrow in their product, so a
conflict may show in no single parameter.
"""

import numpy as np

from ..metrics.cover_formula import cover_of
from ..priors.priors import Priors
from .fit import MetricCheck

SURPRISE = 0.02


def cover_conflict(priors: Priors, cover: MetricCheck) -> str:
    """A warning if the observed cover is among the least likely under `priors`, and otherwise nothing.

    Likelihood is judged by density, not by the tails, so a cover that falls between two experts counts too.
    """
    expected = cover_of(priors.draw(1000), priors.family)
    scatter = max((cover.upper - cover.lower) / 4, 0.005)
    simulated = expected + scatter * np.random.default_rng(0).standard_normal(len(expected))
    places = np.append(simulated, cover.observed)
    width = max(scatter, 0.15 * expected.std())
    density = np.exp(-(((places[:, None] - expected) / width) ** 2) / 2).sum(axis=1)
    if (density[:-1] <= density[-1]).mean() >= SURPRISE:
        return ""
    low, high = np.quantile(expected, [0.05, 0.95])
    between = ", with a gap in between," if low < cover.observed < high else ","
    return (
        f"The prior and the data conflict on cover: the prior expects {low:.0%} to {high:.0%}{between} but "
        f"the plots have {cover.observed:.0%}. Check that they are typical of the site, or revisit the prior."
    )
