"""One expert's own prior, for ground that they know better than the group does."""

from dataclasses import replace

from ..errors import ParameterError
from ..priors.priors import Priors
from .pooling import pooled_prior
from .workshop import Workshop


def expert_prior(workshop: Workshop, name: str) -> Priors:
    """The prior of the expert with that name or label, or of the consensus."""
    answered = [pair for pair in zip(workshop.labels, workshop.everyone, strict=True) if pair[1].has_answered]
    for label, expert in answered:
        if name in (label, expert.name):
            return pooled_prior(
                Workshop((replace(expert, weight=1.0),), radius_family=workshop.radius_family)
            )
    labels = ", ".join(label for label, _ in answered)
    fix = f"Choose from {labels}." if labels else "Record some answers first."
    raise ParameterError(f"No expert called {name!r} has answered. {fix}")
