"""The things that an expert is asked about, and the unbounded scale on which each is modelled."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

QuantityName = Literal["cover", "density", "crown_width", "clump_size", "height"]

# By Rice's formula a straight walk stays where the field is above its mean for πρ at a time, on average.
CLUMP_PER_LENGTHSCALE = math.pi
# The points of a distribution that are read back to the expert.
FEEDBACK = (0.05, 0.5, 0.95)


class Quantity(NamedTuple):
    label: str
    unit: str
    question: str
    smallest: float
    largest: float
    limits: str


QUANTITIES: dict[QuantityName, Quantity] = {
    "cover": Quantity(
        "Cover",
        "share",
        "Seen from above, how much of the whole site lies under shrubs?",
        0.0005,
        0.99,
        "0.05% to 99%",
    ),
    "density": Quantity(
        "Density",
        "per m²",
        "How many shrubs are there, on average over the whole site?",
        0.0001,
        50.0,
        "1 to 500,000 per ha",
    ),
    "crown_width": Quantity(
        "Crown width",
        "m",
        "How wide is the crown of a typical shrub? Think of the average, not of the largest.",
        0.05,
        40.0,
        "0.05 to 40 m",
    ),
    "clump_size": Quantity(
        "Clump size",
        "m",
        "Walking straight across the site, how far is it from one edge of a typical clump to the other?",
        0.2,
        1000.0,
        "0.2 to 1,000 m",
    ),
    "height": Quantity(
        "Height",
        "m",
        "How tall is a shrub with a crown of the average width? Think of a typical one, not of the tallest.",
        0.05,
        30.0,
        "0.05 to 30 m",
    ),
}


def unbounded(quantity: QuantityName, values: ArrayLike) -> Floats:
    """The log odds of a cover, or the log of anything else."""
    values = np.maximum(np.asarray(values, dtype=float), 1e-300)
    if quantity == "cover":
        return np.log(values) - np.log(np.maximum(1 - values, 1e-15))
    return np.log(values)


def bounded(quantity: QuantityName, values: ArrayLike) -> Floats:
    """Undo `unbounded`."""
    grown = np.exp(np.clip(np.asarray(values, dtype=float), -700, 700))
    return grown / (1 + grown) if quantity == "cover" else grown
