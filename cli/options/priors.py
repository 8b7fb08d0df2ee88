"""The flags that set priors."""

import re
from collections.abc import Sequence
from typing import cast

from ...core.errors import ParameterError
from ...core.priors.distribution import SHAPES, Distribution, Family
from ...core.priors.priors import STAND_PRIOR, WEIGHT_PREFIX, WEIGHT_PRIOR, Priors

# Where a prior that has no default is cut, unless its own limits are given.
OPTIONAL_RANGES = {"stand_sd": STAND_PRIOR, "height": Distribution("uniform", lower=0.02, upper=30)}


def edited_priors(priors: Priors, edits: Sequence[str], fixes: Sequence[str], side: float) -> Priors:
    """Apply each NAME=FAMILY(NUMBERS) of `edits` and each NAME=VALUE of `fixes`."""
    for text in (*edits, *fixes):
        match = re.fullmatch(r"\s*([^=]+?)\s*=\s*([a-z_]*)\s*[(:]?([^()]*)\)?\s*", text)
        try:
            numbers = [float(number) for number in match[3].split(",")] if match else []
        except ValueError:
            numbers = []
        if not match or not numbers:
            raise ParameterError(f"Cannot read {text!r}. Write it like radius=normal(1,0.2) or spacing=0.4.")
        name = match[1] if match[1].startswith(WEIGHT_PREFIX) else match[1].replace("-", "_")
        usual = (OPTIONAL_RANGES | priors.completed(side).marginals).get(name, WEIGHT_PRIOR)
        priors = priors.replacing(name, _distribution(match[2] or "fixed", numbers, usual))
    return priors


def _distribution(family: str, numbers: list[float], usual: Distribution) -> Distribution:
    if family not in SHAPES:
        raise ParameterError(f"{family!r} is not a distribution. Choose from {', '.join(SHAPES)}.")
    shape = SHAPES[family]
    if family == "fixed" and len(numbers) == 1:
        return Distribution.fixed(numbers[0])
    if shape and len(numbers) == len(shape):
        numbers = [*numbers, usual.lower, usual.upper]
    if len(numbers) != len(shape) + 2 or family == "fixed":
        wanted = ", ".join(shape) + " and, if you like, lower, upper" * (len(shape) > 1) or "lower, upper"
        raise ParameterError(f"A {family} prior takes these numbers: {wanted}.")
    a, b = numbers[:2] if shape else (0.0, 0.0)
    return Distribution(cast(Family, family), a, b, *numbers[-2:])
