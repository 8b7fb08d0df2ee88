"""The record of a workshop: who said what, and how it is to be combined."""

from dataclasses import dataclass, field
from typing import Literal

from ..errors import ParameterError
from .choices import Choice
from .judgement import Judgement
from .quantities import QuantityName

CONSENSUS = "Consensus"
MAX_WEIGHT = 1000
MAX_CHOICES = 100


@dataclass(frozen=True)
class Expert:
    """One person's answers.

    Attributes
    ----------
    weight
        Their share of the pool is this over the sum of the weights. 0 leaves them out.
    basis
        Whether the `judgements` or the `choices` between pictures make their prior. Both come from the
        same memory of the site, so multiplying the two would count it twice.
    """

    name: str
    judgements: tuple[Judgement, ...] = ()
    weight: float = 1.0
    reasons: str = ""
    choices: tuple[Choice, ...] = ()
    basis: Literal["numbers", "pictures"] = "numbers"

    def __post_init__(self) -> None:
        object.__setattr__(self, "judgements", tuple(self.judgements))
        object.__setattr__(self, "choices", tuple(self.choices))
        if not self.name.strip():
            raise ParameterError("An expert has no name. Type one; names can be hidden later.")
        if not 0 <= self.weight <= MAX_WEIGHT:
            raise ParameterError(f"The weight is {self.weight:g}. Give a number from 0 to {MAX_WEIGHT:,}.")
        if len(self.choices) > MAX_CHOICES:
            raise ParameterError(f"{self.name} has over {MAX_CHOICES} choices by picture. Start them again.")
        if len({judgement.quantity for judgement in self.judgements}) < len(self.judgements):
            raise ParameterError(f"{self.name} has two judgements of one quantity. Keep one.")

    def judgement(self, quantity: QuantityName) -> Judgement:
        """Their judgement of `quantity`, blank if they have given none."""
        return next((given for given in self.judgements if given.quantity == quantity), Judgement(quantity))

    @property
    def has_answered(self) -> bool:
        if self.basis == "pictures":
            return bool(self.choices)
        return any(judgement.is_complete for judgement in self.judgements)


@dataclass(frozen=True)
class Workshop:
    """The experts, and the answers that they agreed on, which stand for the group if `pooling` says so."""

    experts: tuple[Expert, ...] = ()
    consensus: Expert = field(default_factory=lambda: Expert(CONSENSUS))
    pooling: Literal["linear", "consensus"] = "linear"
    hide_names: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "experts", tuple(self.experts))

    @property
    def everyone(self) -> tuple[Expert, ...]:
        """The experts, then the consensus."""
        return (*self.experts, self.consensus)

    @property
    def is_empty(self) -> bool:
        return not self.experts and self.consensus == Expert(CONSENSUS)

    @property
    def labels(self) -> list[str]:
        """What to call each of `everyone` in front of others."""
        names = [
            f"Expert {number}" if self.hide_names else expert.name
            for number, expert in enumerate(self.experts, 1)
        ]
        return [*names, CONSENSUS]
