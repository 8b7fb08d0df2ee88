"""A prior for one parameter."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from scipy import special

from ..arrays import Floats
from ..errors import ParameterError

Family = Literal["uniform", "loguniform", "normal", "lognormal", "gamma", "gamma_square", "beta", "fixed"]

# What `a` and `b` mean in each family.
SHAPES: dict[str, tuple[str, ...]] = {
    "uniform": (),
    "loguniform": (),
    "normal": ("mean", "sd"),
    "lognormal": ("median", "sd of log"),
    "gamma": ("shape", "rate"),
    "gamma_square": ("shape", "rate"),
    "beta": ("a", "b"),
    "fixed": ("value",),
}


@dataclass(frozen=True)
class Distribution:
    """A distribution cut to the range `lower` to `upper`.

    `a` and `b` are the mean and sd (normal), the median and the sd of the log (lognormal), the shape and rate
    (gamma; gamma_square puts it on the square of the value), the two shapes (beta, stretched over the range),
    or just `a`, the value (fixed). uniform and loguniform use the range alone.
    """

    family: Family
    a: float = 0.0
    b: float = 0.0
    lower: float = 0.0
    upper: float = 0.0

    def __post_init__(self) -> None:
        for name in ("a", "b", "lower", "upper"):
            object.__setattr__(self, name, float(getattr(self, name)))
        if self.family not in get_args(Family):
            raise ParameterError(f"{self.family!r} is not a distribution. Choose from {', '.join(SHAPES)}.")
        if not all(map(math.isfinite, (self.a, self.b, self.lower, self.upper))):
            raise ParameterError("A prior's numbers must be finite. Give it a lower and an upper limit.")
        if self.is_fixed:
            return
        if not self.lower < self.upper:
            raise ParameterError(
                f"A prior's range is {self.lower:g} to {self.upper:g}. Put the lower limit below the upper."
            )
        for label, value in zip(SHAPES[self.family], (self.a, self.b), strict=False):
            if value <= 0 and label != "mean":
                raise ParameterError(f"A {self.family} prior's {label} is {value:g}. Give a number above 0.")
        if self.family == "loguniform" and self.lower <= 0:
            raise ParameterError("A loguniform prior cannot reach 0. Give a lower limit above 0.")
        if self.family in ("lognormal", "gamma", "gamma_square") and self.lower < 0:
            raise ParameterError(f"A {self.family} prior is never negative. Give a lower limit of 0 or more.")
        if not self._mass > 1e-12:
            raise ParameterError(
                f"The prior {self} has next to no probability in its range. Move it or widen the range."
            )

    @classmethod
    def fixed(cls, value: float) -> "Distribution":
        return cls("fixed", value, 0.0, value, value)

    @classmethod
    def like(cls, family: Family, draws: Floats, limits: "Distribution") -> "Distribution":
        """A member of `family` with about the middle and spread of `draws`, within the range of `limits`."""
        low, first, median, third, high = np.quantile(draws, [0.025, 0.25, 0.5, 0.75, 0.975])
        if family == "fixed":
            return cls.fixed(float(f"{median:.2g}"))
        lower, upper, sd = limits.lower, limits.upper, (third - first) / 1.35
        if family in ("uniform", "loguniform", "beta"):
            a, b, lower, upper = 2.0, 2.0, low, high
        elif family == "normal":
            a, b = median, sd
        elif low <= 0:
            raise ParameterError(f"A {family} prior is never negative, and this one can be. Choose another.")
        elif family == "lognormal":
            a, b = median, math.log(third / first) / 1.35
        else:
            middle, spread = (median, sd) if family == "gamma" else (median**2, 2 * median * sd)
            a, b = (middle / spread) ** 2, middle / spread**2
        a, b, lower, upper = (float(f"{value:.3g}") for value in (a, b, lower, upper))
        return cls(family, a, b, lower, upper)

    @property
    def is_fixed(self) -> bool:
        return self.family == "fixed"

    def __str__(self) -> str:
        if self.is_fixed:
            return f"fixed at {self.a:g}"
        shape = ", ".join(f"{k} {v:.3g}" for k, v in zip(SHAPES[self.family], (self.a, self.b), strict=False))
        return f"{self.family}{f' ({shape})' if shape else ''} from {self.lower:.3g} to {self.upper:.3g}"

    def cdf(self, value: Floats | float) -> Floats:
        if self.is_fixed:
            return np.asarray(np.greater_equal(value, self.a), dtype=np.float64)
        inside = np.clip(value, self.lower, self.upper)
        return (self._uncut_cdf(inside) - self._uncut_cdf(self.lower)) / self._mass

    def quantile(self, probability: Floats | float) -> Floats:
        if self.is_fixed:
            return np.full(np.shape(probability), self.a)
        p = self._uncut_cdf(self.lower) + np.asarray(probability) * self._mass
        a, b, lower, upper = self.a, self.b, self.lower, self.upper
        match self.family:
            case "uniform":
                value = lower + p * (upper - lower)
            case "loguniform":
                value = lower * (upper / lower) ** p
            case "normal":
                value = a + b * special.ndtri(p)
            case "lognormal":
                value = a * np.exp(b * special.ndtri(p))
            case "gamma":
                value = special.gammaincinv(a, p) / b
            case "gamma_square":
                value = np.sqrt(special.gammaincinv(a, p) / b)
            case _:
                value = lower + special.betaincinv(a, b, p) * (upper - lower)
        return np.clip(value, lower, upper)

    def log_density(self, value: Floats) -> Floats:
        inside = (value > self.lower) & (value < self.upper)
        a, b, span = self.a, self.b, self.upper - self.lower
        x = np.where(inside, value, self.lower + span / 2)
        match self.family:
            case "uniform":
                log = np.full(x.shape, -math.log(span))
            case "loguniform":
                log = -np.log(x * math.log(self.upper / self.lower))
            case "normal":
                log = -(((x - a) / b) ** 2) / 2 - math.log(b * math.sqrt(2 * math.pi))
            case "lognormal":
                log = -((np.log(x / a) / b) ** 2) / 2 - np.log(x * b * math.sqrt(2 * math.pi))
            case "gamma":
                log = a * math.log(b) + (a - 1) * np.log(x) - b * x - math.lgamma(a)
            case "gamma_square":
                log = math.log(2) + a * math.log(b) + (2 * a - 1) * np.log(x) - b * x * x - math.lgamma(a)
            case _:
                share = (x - self.lower) / span
                log = special.xlogy(a - 1, share) + special.xlog1py(b - 1, -share)
                log -= special.betaln(a, b) + math.log(span)
        return np.where(inside, log - math.log(self._mass), -np.inf)

    @property
    def _mass(self) -> float:
        return float(self._uncut_cdf(self.upper) - self._uncut_cdf(self.lower))

    def _uncut_cdf(self, x: Floats | float) -> Floats:
        a, b, lower, upper = self.a, self.b, self.lower, self.upper
        match self.family:
            case "uniform":
                return np.subtract(x, lower) / (upper - lower)
            case "loguniform":
                return np.log(np.divide(x, lower)) / math.log(upper / lower)
            case "normal":
                return special.ndtr((x - a) / b)
            case "lognormal":
                return special.ndtr(np.log(np.maximum(x, 1e-300) / a) / b)
            case "gamma":
                return special.gammainc(a, b * x)
            case "gamma_square":
                return special.gammainc(a, b * x * x)
            case _:
                return special.betainc(a, b, (x - lower) / (upper - lower))


def unit_power(family: str, field: str) -> int:
    """The power of the value's own unit in which a field of the distribution is measured."""
    if field in ("lower", "upper"):
        return 1
    label = dict(zip("ab", SHAPES[family], strict=False)).get(field)
    if label == "rate":
        return -2 if family == "gamma_square" else -1
    return int(label in ("mean", "sd", "median", "value"))


def rescaled(prior: Distribution, factor: float) -> Distribution:
    """The distribution of the value times `factor`, as in another unit."""
    fields = ("a", "b", "lower", "upper")
    return Distribution(
        prior.family, *(getattr(prior, field) * factor ** unit_power(prior.family, field) for field in fields)
    )
