"""One expert's answers about one quantity, and whether they hang together."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, get_args

import numpy as np

from ..arrays import Floats
from ..errors import ParameterError
from .quantities import QUANTITIES, QuantityName

Method = Literal["quartiles", "tertiles", "roulette", "range"]

BINS = 10
BEYOND_AN_EXTREME = 0.01
EMPTY_BIN = 0.002

POINTS: dict[str, dict[str, float]] = {
    "quartiles": {"lower quartile": 1 / 4, "median": 1 / 2, "upper quartile": 3 / 4},
    "tertiles": {"lower tertile": 1 / 3, "median": 1 / 2, "upper tertile": 2 / 3},
}


class IncoherentError(ParameterError):
    """An expert's answers cannot all be true. The message says which, and why."""


@dataclass(frozen=True)
class Judgement:
    """Answers as they were given, finished or not, coherent or not. Cover is a share; the rest is metric.

    Attributes
    ----------
    lowest, highest
        The plausible extremes, with at most about 1 chance in 100 beyond each.
    method
        How the space between the extremes is filled in.
    points
        For "quartiles" and "tertiles": the lower one, the median and the upper one.
    chips
        For "roulette": the chips in each of some equal bins between the extremes.
    chance
        For "range", which asks nothing more: the chance that the truth lies from `lowest` to `highest`.
    """

    quantity: QuantityName
    lowest: float | None = None
    highest: float | None = None
    method: Method = "quartiles"
    points: tuple[float | None, ...] = (None, None, None)
    chips: tuple[int, ...] = (0,) * BINS
    chance: float = 0.9

    def __post_init__(self) -> None:
        if self.quantity not in QUANTITIES:
            raise ParameterError(
                f"{self.quantity!r} is not asked about. Choose from {', '.join(QUANTITIES)}."
            )
        if self.method not in get_args(Method):
            raise ParameterError(f"{self.method!r} is no method. Choose from {', '.join(get_args(Method))}.")
        object.__setattr__(self, "points", tuple(self.points))
        object.__setattr__(self, "chips", tuple(self.chips))
        if len(self.points) != 3 or not 2 <= len(self.chips) <= 100:
            raise ParameterError("A judgement holds three points, and from 2 to 100 roulette bins.")

    @property
    def has_extremes(self) -> bool:
        return self.lowest is not None and self.highest is not None

    @property
    def is_started(self) -> bool:
        return self.lowest is not None or self.highest is not None

    @property
    def is_complete(self) -> bool:
        if self.method == "roulette":
            return self.has_extremes and sum(chips != 0 for chips in self.chips) >= 2
        return self.has_extremes and (self.method == "range" or None not in self.points)


def check_judgement(judgement: Judgement) -> None:
    """Explain the first thing that is wrong with the answers given so far."""
    about = QUANTITIES[judgement.quantity]
    answers = {"lowest plausible value": judgement.lowest}
    answers |= zip(POINTS.get(judgement.method, ()), judgement.points, strict=False)
    answers["highest plausible value"] = judgement.highest
    given = {name: value for name, value in answers.items() if value is not None}

    def refuse(problem: str) -> IncoherentError:
        return IncoherentError(f"{about.label}: {problem}")

    for name, value in given.items():
        if _is_open_end(judgement.quantity, value) and "plausible" in name:
            if judgement.method == "range":
                raise refuse(
                    f"the {name} is at the very end of the scale, so the truth could never lie beyond it. "
                    "Move it in a little, or give quartiles."
                )
        elif not about.smallest <= value <= about.largest:
            raise refuse(f"the {name} is outside {about.limits}. Check the number and its unit.")
    for (below, low), (above, high) in pairwise(given.items()):
        if not low * (1 + 1e-6) < high:
            raise refuse(
                f"the {below} is not below the {above}. Each answer cuts off a larger share of your belief "
                "than the one before, so they must rise. Change whichever you are less sure of."
            )
    if judgement.method == "roulette" and not all(0 <= chips <= 1000 for chips in judgement.chips):
        raise refuse("a bin holds fewer than 0 chips, or more than 1,000. Correct it.")
    if judgement.method == "range" and not 0.5 <= judgement.chance <= 0.99:
        raise refuse("the chance of the range is not from 50% to 99%. Give a range that is likely to hold.")


def stated_quantiles(judgement: Judgement) -> tuple[Floats, Floats]:
    """Rising values, and the chance that the expert gives to the truth lying below each."""
    check_judgement(judgement)
    lowest, highest = judgement.lowest, judgement.highest
    if lowest is None or highest is None or not judgement.is_complete:
        raise IncoherentError(f"{QUANTITIES[judgement.quantity].label}: answers are missing. Finish them.")
    if judgement.method == "range":
        tail = (1 - judgement.chance) / 2
        return np.array([lowest, highest]), np.array([tail, 1 - tail])
    if judgement.method == "roulette":
        values, chances = _roulette_quantiles(lowest, highest, judgement.chips)
    else:
        values = np.array([lowest, *judgement.points, highest], dtype=float)
        chances = np.array([BEYOND_AN_EXTREME, *POINTS[judgement.method].values(), 1 - BEYOND_AN_EXTREME])
    closed = [not _is_open_end(judgement.quantity, value) for value in values]
    return values[closed], chances[closed]


def _roulette_quantiles(lowest: float, highest: float, chips: tuple[int, ...]) -> tuple[Floats, Floats]:
    first, last = np.flatnonzero(chips)[[0, -1]]
    edges = np.linspace(lowest, highest, len(chips) + 1)[first : last + 2]
    shares = np.maximum(np.array(chips[first : last + 1]) / sum(chips), EMPTY_BIN)
    inner = np.cumsum(shares)[:-1] / shares.sum()
    below, above = (min(BEYOND_AN_EXTREME, share / 4) for share in (inner[0], 1 - inner[-1]))
    return edges, np.array([below, *inner, 1 - above])


def _is_open_end(quantity: QuantityName, value: float) -> bool:
    """An extreme of 0, or of full cover, rules nothing out."""
    return value == 0 or (quantity == "cover" and math.isclose(value, 1))
