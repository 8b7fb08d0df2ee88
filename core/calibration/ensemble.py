"""Several layouts of one landscape, each with its own seed and, from a fit or a prior, its own parameters."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from ..errors import ParameterError
from ..limits import MAX_ENSEMBLE
from ..model.parameters import Parameters

if TYPE_CHECKING:
    from ..priors.priors import Priors
    from .fit import Fit

Use = Literal["sliders", "fit", "median", "priors"]
ORIGINS = {
    "sliders": "the sliders",
    "fit": "a draw from the fit",
    "median": "the fit's medians",
    "priors": "a draw from the priors",
}


@dataclass(frozen=True)
class ParameterSource:
    """Where layouts get their parameters. What a fit or a prior does not say comes from `sliders`."""

    sliders: Parameters = field(default_factory=Parameters)
    use: Use = "sliders"
    fit: "Fit | None" = None
    priors: "Priors | None" = None

    def draw(self, seed: int) -> Parameters:
        heights: dict[str, Any] = {"height": self.sliders.height, "height_sd": self.sliders.height_sd}
        if self.use == "sliders":
            return self.sliders
        if self.use == "priors":
            if self.priors is None:
                raise ParameterError("No priors have been set. Set some, or use the sliders' values.")
            drawn = self.priors.draw_parameters(1, seed)[0]
            return replace(drawn, count_rule=self.sliders.count_rule, **heights)
        if self.fit is None:
            raise ParameterError("There is no fit yet. Calibrate first, or use the sliders' values.")
        drawn = self.fit.median_parameters() if self.use == "median" else self.fit.draw_parameters(1, seed)[0]
        return drawn if self.fit.heights else replace(drawn, **heights)

    def members(self, count: int = 1, seed: int = 0) -> list[tuple[Parameters, int]]:
        """Parameters and a seed for each layout. Member k is the single layout of `seed` + k."""
        if not 1 <= count <= MAX_ENSEMBLE:
            raise ParameterError(f"An ensemble of {count} layouts was asked for. Give 1 to {MAX_ENSEMBLE:,}.")
        return [(self.draw(each), each) for each in ((seed + k) % 2**63 for k in range(count))]
