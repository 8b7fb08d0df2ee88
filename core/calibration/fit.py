"""The result of a calibration."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Floats, frozen
from ..errors import ParameterError
from ..model.observations import Observation, fingerprint
from ..model.parameters import MAX_PACKING, CountRule, Parameters, mean_crown_area
from ..model.window import Window
from ..priors.priors import BASIC_NAMES, MODEL_NAMES, WEIGHT_PREFIX, Priors

Model = Literal["basic", "extended"]
Method = Literal["emulator", "mcmc"]
Grade = Literal["good", "fair", "poor"]


class Interval(NamedTuple):
    """A median and the central 95% interval."""

    median: float
    lower: float
    upper: float

    @classmethod
    def of(cls, values: Floats) -> "Interval":
        return cls(*map(float, np.quantile(values, [0.5, 0.025, 0.975])))


@dataclass(frozen=True)
class MetricCheck:
    """A metric's mean over the observed plots, and its median and 95% band over simulated data sets."""

    observed: float
    median: float
    lower: float
    upper: float

    @property
    def inside(self) -> bool:
        rounding = 1e-9 * max(abs(self.observed), 1.0)
        return self.lower - rounding <= self.observed <= self.upper + rounding


@dataclass(frozen=True)
class Verdict:
    """Whether the fit is any good, in plain sentences."""

    grade: Grade
    headline: str
    findings: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def sentences(self) -> tuple[str, ...]:
        return self.headline, *self.findings, *self.warnings


@dataclass(frozen=True)
class Diagnostic:
    r_hat: float
    effective_size: float


@dataclass(frozen=True, eq=False)
class Fit:
    """A posterior, with how it was made and how well it reproduces the plots.

    `draws` holds an array of shape (chains, draws) for each parameter that was inferred; the others are fixed
    in `priors`. `window` is the size of a typical plot, and `heights` the observed mean and sd, if any.
    `fingerprint` is that of the plots, to tell when they have changed since. With `draws_weights`, layouts
    draw their covariate weights too. A fit saved without it keeps its medians, and so its layouts.
    """

    draws: dict[str, Floats]
    priors: Priors
    model: Model
    method: Method
    count_rule: CountRule
    seed: int
    plots: int
    window: Window
    simulations: int
    check: dict[str, MetricCheck]
    verdict: Verdict
    heights: tuple[float, ...] = ()
    diagnostics: dict[str, Diagnostic] = field(default_factory=dict)
    fingerprint: str = ""
    settings: dict[str, str | int] = field(default_factory=dict)
    draws_weights: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "draws", {name: frozen(values) for name, values in self.draws.items()})
        shapes = {values.shape for values in self.draws.values()}
        whole = set(MODEL_NAMES) <= {*self.draws, *self.priors.fixed} and len(shapes) == 1
        if not whole or not all(v.ndim == 2 and v.size and np.isfinite(v).all() for v in self.draws.values()):
            raise ParameterError("The fit does not hold draws of every parameter. Calibrate again.")

    def summary(self) -> dict[str, Interval]:
        """The median and 95% interval of each parameter that was inferred."""
        return {name: Interval.of(values) for name, values in self.draws.items()}

    def reported(self) -> dict[str, Interval]:
        """As `summary`, with the model's parameters that the user fixed as intervals of no width."""
        names = BASIC_NAMES if self.model == "basic" else MODEL_NAMES
        fixed = {name: Interval(value, value, value) for name, value in self.priors.fixed.items()}
        return {name: (fixed | self.summary())[name] for name in names} | self.summary()

    def weights(self) -> dict[str, float]:
        """The median weight β of each covariate in the fit, by the covariate's name."""
        medians = self._medians()
        return {k.removeprefix(WEIGHT_PREFIX): v for k, v in medians.items() if k.startswith(WEIGHT_PREFIX)}

    def median_parameters(self) -> Parameters:
        values = self._medians()
        # Each draw can be generated, but medians taken one by one might just not be.
        layers = values["density"] * float(mean_crown_area(values["radius"], values["radius_sd"]))
        values["spacing"] = min(values["spacing"], 0.99 * (MAX_PACKING / max(layers, 1e-12)) ** 0.5)
        return self._parameters(values)

    def draw_values(self, count: int, seed: int = 0) -> list[dict[str, float]]:
        """Posterior draws of everything in the fit, covariate weights included."""
        size = next(iter(self.draws.values())).size
        picks = np.random.default_rng(seed).integers(size, size=count)
        return [self.priors.fixed | {k: float(v.flat[pick]) for k, v in self.draws.items()} for pick in picks]

    def draw_parameters(self, count: int, seed: int = 0) -> list[Parameters]:
        """`count` settings of the model, each its own draw from the posterior."""
        return [self._parameters(values) for values in self.draw_values(count, seed)]

    def _medians(self) -> dict[str, float]:
        return self.priors.fixed | {name: interval.median for name, interval in self.summary().items()}

    def _parameters(self, values: dict[str, float]) -> Parameters:
        heights = dict(zip(("height", "height_sd"), self.heights, strict=False))
        return Parameters(
            **{name: values[name] for name in MODEL_NAMES}, **heights, count_rule=self.count_rule
        )


def is_stale(fit: Fit | None, observations: Sequence[Observation]) -> bool:
    """Whether the plots have changed since `fit` was made."""
    return fit is not None and fit.fingerprint != fingerprint(observations)
