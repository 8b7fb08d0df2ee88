"""A fit's verdict and model check, for the page and the report alike."""

from typing import Literal

from markupsafe import Markup

from ...core.calibration.fit import Fit, Grade
from ..markup import legend
from ..palette import ALERT, GENERATED, OBSERVED
from ..units import Units
from .bands import band_list

TONES: dict[Grade, Literal["success", "warning", "error"]] = {
    "good": "success",
    "fair": "warning",
    "poor": "error",
}
CHECK_KEY = legend(
    {"95% of data sets simulated from the fit": GENERATED, "observed, inside": OBSERVED, "outside": ALERT}
)


def check_list(fit: Fit, units: Units) -> Markup:
    return band_list({name: (c.observed, c.lower, c.upper) for name, c in fit.check.items()}, units)
