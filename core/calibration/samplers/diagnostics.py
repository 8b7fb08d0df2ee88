"""Handing draws to ArviZ, for R-hat and effective sample size."""

import warnings
from types import ModuleType

import numpy as np

from ..fit import Diagnostic
from ..working_scale import Values


def import_arviz() -> ModuleType:
    """ArviZ takes seconds to import, and greets its importer with a notice meant for programmers."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        import arviz
    return arviz


def diagnose(chains: Values) -> dict[str, Diagnostic]:
    arviz = import_arviz()
    with np.errstate(divide="ignore", invalid="ignore"):  # a chain that never moved
        return {name: Diagnostic(float(arviz.rhat(c)), float(arviz.ess(c))) for name, c in chains.items()}
