"""A fit's verdict and model check, for the page and the report alike."""

from dataclasses import replace
from typing import Literal

from ...core.calibration.fit import Fit, Grade, Verdict
from ..shell.units import Units
from ..shell.wording import page_words

TONES: dict[Grade, Literal["success", "warning", "error"]] = {
    "good": "success",
    "fair": "warning",
    "poor": "error",
}


def shown_verdict(fit: Fit, units: Units) -> Verdict:
    covariates = list(fit.weights())
    findings, warnings = (
        tuple(page_words(sentence, units, covariates) for sentence in sentences)
        for sentences in (fit.verdict.findings, fit.verdict.warnings)
    )
    return replace(fit.verdict, findings=findings, warnings=warnings)
