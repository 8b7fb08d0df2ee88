"""A belief about one quantity, as a table of its quantiles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ..arrays import Floats, frozen
from .quantities import QuantityName, bounded, unbounded

SCORES = frozen(np.linspace(-4.5, 4.5, 901))


@dataclass(frozen=True, eq=False)
class Curve:
    """A distribution on a quantity's own range.

    `table` holds its quantiles, on the unbounded scale, at the normal scores `SCORES`.
    """

    quantity: QuantityName
    table: Floats
    name: str

    def quantile(self, chances: ArrayLike) -> Floats:
        return bounded(self.quantity, np.interp(ndtri(chances), SCORES, self.table))

    def cdf(self, values: ArrayLike) -> Floats:
        return ndtr(np.interp(unbounded(self.quantity, values), self.table, SCORES))

    @property
    def spread(self) -> float:
        """The width of the middle 90%, on the unbounded scale."""
        return float(np.ptp(unbounded(self.quantity, self.quantile([0.05, 0.95]))))
