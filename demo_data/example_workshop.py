"""A workshop of three invented experts, to show what the Experts page does."""

from ..core.elicitation.judgement import Judgement
from ..core.elicitation.workshop import Expert, Workshop


def example_workshop() -> Workshop:
    ecologist = Expert(
        "Fictional ecologist",
        (
            Judgement("cover", 0.12, 0.50, points=(0.24, 0.29, 0.35)),
            Judgement("crown_width", 1.0, 3.2, points=(1.55, 1.8, 2.1)),
            Judgement("clump_size", 4, 20, "range"),
        ),
        reasons="Invented for the example. Remembers oak thickets with grass between them.",
    )
    burn_boss = Expert(
        "Fictional burn boss",
        (
            Judgement("cover", 0.30, 0.70, "roulette", chips=(0, 1, 2, 4, 5, 4, 2, 1, 1, 0)),
            Judgement("crown_width", 1.4, 4.0, "tertiles", (2.2, 2.4, 2.65)),
        ),
        reasons="Invented for the example. Found the unit hard to walk through at the last burn.",
    )
    forester = Expert(
        "Fictional forester",
        (Judgement("cover", 0.10, 0.28, "range"), Judgement("density", 0.06, 0.3, "range")),
        weight=0.5,
        reasons="Invented for the example. Knows only the thinned edge of the unit.",
    )
    return Workshop((ecologist, burn_boss, forester))
