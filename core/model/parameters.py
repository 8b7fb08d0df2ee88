"""The parameters of the generative model, and the words that go with them."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from ..errors import ParameterError
from .sizes import FAMILIES, RadiusFamily, radius_at
from .sizes import mean_crown_area as mean_crown_area

CountRule = Literal["fixed", "thinned"]

# Disks dropped at random jam at 0.547 of the ground, and the last few take endless tries to place.
MAX_PACKING = 0.45


class Description(NamedTuple):
    label: str
    symbol: str
    unit: str
    hint: str
    lowest: float
    highest: float

    @property
    def title(self) -> str:
        return f"{self.label} {self.symbol}".strip()


DESCRIPTIONS = {
    "density": Description("Density", "λ", "per m²", "How many shrubs for the area", 0, 1000),
    "lengthscale": Description("Clump size", "ρ", "m", "How far across clumps and gaps reach", 0.01, 10_000),
    "radius": Description("Shrub radius", "μ", "m", "Half the width of a typical crown", 0.001, 100),
    "radius_sd": Description("Radius spread", "σ", "m", "How much shrubs differ in size", 0, 100),
    "amplitude": Description("Clumping", "β₀", "", "0 is an even scatter; high is bare gaps", 0, 50),
    "spacing": Description("Spacing", "κ", "", "0 lets crowns overlap; 1 keeps them apart", 0, 5),
    "height": Description("Shrub height", "", "m", "Height of a typical shrub", 0.001, 100),
    "height_sd": Description("Height spread", "", "m", "How much shrubs differ in height", 0, 100),
    "height_exponent": Description(
        "Height with size", "b", "", "0 is no tie; 1 is in step with radius", 0, 2
    ),
    "stand_sd": Description("Stand variation", "τ", "", "How much density differs between stands", 0, 2),
    "stand_scale": Description(
        "Stand size", "", "m", "How far across a dense or thin stand reaches", 5, 10_000
    ),
}


@dataclass(frozen=True)
class Parameters:
    """One setting of the model. Lengths are metres.

    Attributes
    ----------
    density
        λ, the expected number of shrubs per m² of allowed ground.
    lengthscale
        ρ. W is a unit-variance Gaussian field with covariance exp(−d² / 2ρ²).
    radius, radius_sd
        μ and σ. Radii are Normal(μ, σ²), truncated below at 0, unless `radius_family` says otherwise.
    amplitude
        β₀. Shrubs are placed in proportion to ω = logistic(β₀ W + Σ βₖ Xₖ).
    spacing
        κ. No two centres are closer than κ (rᵢ + rⱼ).
    height, height_sd
        The height of a shrub of radius μ is Normal, truncated below at 0.
    count_rule
        "fixed": the count is Poisson(λ · area) whatever the field. "thinned": the count follows the field.
    radius_family
        "normal" is the paper's. "gamma" and "lognormal" are skewed, with mean μ and standard deviation σ.
    height_exponent
        b. Height goes with (r / μ)ᵇ.
    stand_sd, stand_scale
        τ, the standard deviation of a slow multiplier on density whose mean is 1, and its lengthscale.
    """

    density: float = 0.25
    lengthscale: float = 3.0
    radius: float = 1.0
    radius_sd: float = 0.1
    amplitude: float = 4.6
    spacing: float = 0.0
    height: float = 1.5
    height_sd: float = 0.3
    count_rule: CountRule = "fixed"
    radius_family: RadiusFamily = "normal"
    height_exponent: float = 0.0
    stand_sd: float = 0.0
    stand_scale: float = 60.0

    def __post_init__(self) -> None:
        for name in DESCRIPTIONS:
            object.__setattr__(self, name, float(getattr(self, name)))
            check_value(name, getattr(self, name))
        if self.count_rule not in get_args(CountRule):
            raise ParameterError(f"The count rule is {self.count_rule!r}. Choose 'fixed' or 'thinned'.")
        if self.radius_family not in FAMILIES:
            raise ParameterError(
                f"The radius family is {self.radius_family!r}. Choose {', '.join(FAMILIES)}."
            )
        packing = self.packing
        if packing > MAX_PACKING:
            scale = MAX_PACKING / packing
            raise ParameterError(
                f"At spacing {self.spacing:g}, a density of {self.density:g} per m² would reserve "
                f"{packing:.0%} of the ground, and random placement jams past {MAX_PACKING:.0%}. Lower the "
                f"density below {self.density * scale:.3g} per m² "
                f"or the spacing below {self.spacing * scale**0.5:.3g}."
            )

    @property
    def mean_crown_area(self) -> float:
        """The mean area of one shrub's disk, in m²."""
        return float(mean_crown_area(self.radius, self.radius_sd, self.radius_family))

    @property
    def packing(self) -> float:
        """λ π κ² E[r²]: the share of the ground that spacing reserves."""
        return self.density * self.mean_crown_area * self.spacing**2

    def radius_bound(self, deviations: float) -> float:
        """The radius that is exceeded as rarely as a Normal exceeds its mean by so many `deviations`."""
        if self.radius_family == "normal":
            return self.radius + deviations * self.radius_sd
        return float(radius_at(deviations, self.radius, self.radius_sd, self.radius_family))

    def height_bound(self, deviations: float) -> float:
        """A height that is exceeded no more often than `radius_bound` is."""
        extreme = self.radius_bound(deviations) / self.radius
        return (self.height + deviations * self.height_sd) * extreme**self.height_exponent


def check_value(name: str, value: float) -> None:
    """Refuse a value that the named parameter cannot take."""
    about = DESCRIPTIONS[name]
    if not about.lowest <= value <= about.highest:
        unit = f" {about.unit}".rstrip()
        raise ParameterError(
            f"{name} ({about.label.lower()}) is {value:g}{unit}. "
            f"Give a value from {about.lowest:g} to {about.highest:g}{unit}."
        )
