"""The choices that a calibration offers, as a project keeps them."""

from dataclasses import dataclass, field
from typing import Literal, get_args

from ..errors import ParameterError
from .fit import Method, Model

RuleChoice = Literal["auto", "fixed", "thinned"]
ScanChoice = Literal["seen", "disks"]
Covariance = Literal["auto", "observed", "augmented"]
LengthscalePrior = Literal["uniform", "gamma"]


def check_choice(what: str, choice: str, choices: object) -> None:
    if choice not in get_args(choices):
        raise ParameterError(f"The {what} is {choice!r}. Choose {' or '.join(get_args(choices))}.")


@dataclass(frozen=True)
class McmcSettings:
    """`steps` is the total over four chains, of which the first half is warm-up. `realisations` is J.

    An augmented covariance adds m* = `augment_settings` settings × K = `augment_realisations` plots, with ρ
    drawn from Uniform(0, 10) or Gamma(3, 1) as `augment_lengthscale` says, in metres for a 30 m plot.
    """

    steps: int = 10_000
    realisations: int = 25
    covariance: Covariance = "auto"
    augment_settings: int = 25
    augment_realisations: int = 25
    augment_lengthscale: LengthscalePrior = "uniform"

    def __post_init__(self) -> None:
        check_choice("covariance", self.covariance, Covariance)
        check_choice("prior on ρ for augmenting", self.augment_lengthscale, LengthscalePrior)
        limits = {"steps": (80, 10**7), "realisations": (1, 1000), "augment_settings": (5, 1000)}
        for name, (lowest, highest) in (limits | {"augment_realisations": (5, 1000)}).items():
            if not lowest <= getattr(self, name) <= highest:
                raise ParameterError(f"{name} is {getattr(self, name)}. Give {lowest} to {highest:,}.")


@dataclass(frozen=True)
class CalibrationSettings:
    """With `infer_weights`, the covariates of the project's landscape get their weights in the fit.

    `scans` says whether scanned plots are fitted by what was "seen", or by their "disks" as they are.
    """

    model: Model = "extended"
    method: Method = "emulator"
    count_rule: RuleChoice = "auto"
    mcmc: McmcSettings = field(default_factory=McmcSettings)
    infer_weights: bool = False
    seed: int = 0
    scans: ScanChoice = "seen"
