"""What choices between pictures say about a site, and which pictures to show next.

A site is a point in three coordinates: log odds of cover, log crown width and log clump size. The chooser is
taken to prefer the picture nearest to their site. Nobody knows what they attend to or how sharp their eye is,
so each candidate site comes with a chooser of its own, and the posterior averages over them.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import entr, softmax

from ..arrays import Floats
from ..errors import ParameterError
from .quantities import QuantityName, bounded, unbounded

ROUNDS = 10
PICTURES = 6
START: dict[QuantityName, tuple[float, float]] = {
    "cover": (0.03, 0.7),
    "crown_width": (0.8, 5.0),
    "clump_size": (2.5, 30.0),
}

CANDIDATES = 30_000
# On each of cover, crown width, clump size and count: the difference that a typical chooser just notices,
# and how far the one plot they have in mind strays from their site.
NOTICED = np.array([0.35, 0.22, 0.9, 0.6])
STRAY = np.array([0.2, 0.08, 0.6, 0.18])
ATTENTION_SPREAD = 0.6
# The chance that a pick is made at random, and the share of choosers who slip that often.
SLIPS = {0.05: 0.75, 0.3: 0.15, 0.95: 0.1}


class Site(NamedTuple):
    cover: float
    crown_width: float
    clump_size: float


@dataclass(frozen=True)
class Choice:
    """One round: the cover, crown width and clump size of each picture shown, and which was picked."""

    cover: tuple[float, ...]
    crown_width: tuple[float, ...]
    clump_size: tuple[float, ...]
    picked: int

    def __post_init__(self) -> None:
        if not 0 <= self.picked < len(self.cover) == len(self.crown_width) == len(self.clump_size) <= 100:
            raise ParameterError(f"Picture {self.picked + 1} was not among those shown. Pick one that was.")
        values = np.array([self.cover, self.crown_width, self.clump_size])
        if not (np.isfinite(values).all() and (values > 0).all() and max(self.cover) < 1):
            raise ParameterError("A picture has an impossible cover or size. Start the pictures again.")


class _Choosers(NamedTuple):
    sites: Floats
    in_mind: Floats
    attention: Floats
    slip: Floats


def likely_sites(choices: tuple[Choice, ...], count: int) -> dict[QuantityName, Floats]:
    """Draws of the site's cover, crown width and clump size, given the choices."""
    rng = np.random.default_rng(0)
    sites = _choosers().sites[_resample(_weights(choices), count, rng)]
    # A little blur fills the gaps between the candidates that are left.
    sites = sites + 0.2 * sites.std(axis=0) * rng.standard_normal(sites.shape)
    return {name: bounded(name, column) for name, column in zip(START, sites.T, strict=True)}


def next_sites(choices: tuple[Choice, ...]) -> list[Site]:
    """The sites to show next: of many sets of likely ones, the set where a choice would say most."""
    rng = np.random.default_rng(len(choices))
    likely = _resample(_weights(choices), 400, rng)
    sites = _choosers().sites[likely]
    # Pictures that differ only in ways the eye cannot see would make the last rounds a guessing game.
    spread = np.maximum(1, NOTICED[:3] / np.maximum(sites.std(axis=0), 1e-3))
    sites = sites.mean(axis=0) + (sites - sites.mean(axis=0)) * spread
    sites = np.clip(sites, *_start_box())

    def information(shown: Floats) -> float:
        chances = _pick_chances(shown, likely)
        return float(entr(chances.mean(axis=0)).sum() - entr(chances).sum(axis=1).mean())

    best = max((sites[rng.choice(len(sites), PICTURES, replace=False)] for _ in range(60)), key=information)
    return [
        Site(*(float(bounded(name, value)) for name, value in zip(START, row, strict=True))) for row in best
    ]


@lru_cache(maxsize=64)
def _weights(choices: tuple[Choice, ...]) -> Floats:
    if not choices:
        return np.full(CANDIDATES, 1 / CANDIDATES)
    last = choices[-1]
    shown = np.column_stack([unbounded(name, getattr(last, name)) for name in START])
    weights = _weights(choices[:-1]) * _pick_chances(shown, np.arange(CANDIDATES))[:, last.picked]
    return weights / weights.sum()


def _pick_chances(shown: Floats, which: np.ndarray) -> Floats:
    """For each chooser in `which`, the chance of picking each picture."""
    choosers = _choosers()
    looks, in_mind, attention = _looks(shown), choosers.in_mind[which], choosers.attention[which]
    squared = attention @ (looks**2).T - 2 * (attention * in_mind) @ looks.T
    squared += (attention * in_mind**2).sum(axis=1, keepdims=True)
    # Distance, not its square: when every picture is far off, people are not sure which is least so.
    careful = softmax(-1.5 * np.sqrt(np.maximum(squared, 0)), axis=1)
    return careful + choosers.slip[which] * (1 / len(shown) - careful)


def _looks(sites: Floats) -> Floats:
    """The three coordinates, and the log of the number of shrubs that they roughly imply."""
    count = np.log(np.log1p(np.exp(sites[:, 0]))) - 2 * sites[:, 1]
    return np.column_stack([sites, count])


@cache
def _choosers() -> _Choosers:
    rng = np.random.default_rng(0)
    low, high = _start_box()
    sites = rng.uniform(low, high, size=(CANDIDATES, len(START)))
    in_mind = _looks(sites) + STRAY * rng.standard_normal((CANDIDATES, 4))
    noticed = NOTICED * np.exp(ATTENTION_SPREAD * rng.standard_normal((CANDIDATES, 4)))
    slip = rng.choice(list(SLIPS), (CANDIDATES, 1), p=list(SLIPS.values()))
    return _Choosers(sites, in_mind, noticed**-2, slip)


def _start_box() -> Floats:
    return np.column_stack([unbounded(name, ends) for name, ends in START.items()])


def _resample(weights: Floats, count: int, rng: np.random.Generator) -> np.ndarray:
    steps = (np.arange(count) + 0.5) / count
    return rng.permutation(np.searchsorted(np.cumsum(weights), steps))
