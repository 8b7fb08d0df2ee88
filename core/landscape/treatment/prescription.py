"""What a manager asks for: an ordered list of steps, each over some of the ground."""

from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from ...errors import ParameterError
from ...geo.frames import Frame, move_shapes
from ...geo.region import pack_shapes, unpack_shapes
from .scope import Scope

Action = Literal["cover", "share", "gap", "under", "over", "shorten", "burn"]
Order = Literal["smallest", "largest", "random"]

MAX_STEPS = 20
MOST_METRES = 200.0
MOST_HEIGHTS = 20.0
PATCH_RANGE = (1.0, 5_000.0)
SHARE_ACTIONS = {"cover": "The cover to thin to", "share": "The share to cut", "burn": "The share to burn"}
ORDER_WORDS = {"smallest": "smallest first", "largest": "largest first", "random": "at random"}


@dataclass(frozen=True)
class Step:
    """One thing to do to the shrubs in `scope`.

    Attributes
    ----------
    action, amount
        "cover": thin until crowns cover this share of the scope. "share": cut this share at random.
        "gap": leave crowns this many metres apart. "under", "over": cut all under or over this height.
        "shorten": cut taller shrubs down to this height. "burn": burn this share of the cover, in patches.
    order
        Which shrubs go first, by the width of their crowns, in thinning to a cover or leaving a gap.
    per_height
        The gap is `amount` times the height of the taller of two shrubs.
    clump
        The gap lies between clumps up to this many metres wide. With 0, shrubs are left singly.
    patch
        About how far across burnt patches are, in metres.
    masticate
        What is cut goes to the surface layer, and is not taken away. What burns is always gone.
    """

    action: Action
    amount: float
    scope: Scope = field(default_factory=Scope)
    order: Order = "smallest"
    per_height: bool = False
    clump: float = 0.0
    patch: float = 30.0
    masticate: bool = False

    def __post_init__(self) -> None:
        for what, choice, choices in (("action", self.action, Action), ("order", self.order, Order)):
            if choice not in get_args(choices):
                raise ParameterError(f"The {what} is {choice!r}. Choose from {', '.join(get_args(choices))}.")
        for name in ("amount", "clump", "patch"):
            object.__setattr__(self, name, float(getattr(self, name)))
        if self.action in SHARE_ACTIONS:
            if not 0 <= self.amount <= 1:
                raise ParameterError(
                    f"{SHARE_ACTIONS[self.action]} is {self.amount:g}. "
                    "Give a share from 0 to 1, such as 0.2 for 20%."
                )
        elif self.action == "gap" and self.per_height:
            _check("gap", self.amount, 0, MOST_HEIGHTS, "times the height")
        else:
            least = 0.01 if self.action == "shorten" else 0
            _check("gap" if self.action == "gap" else "height", self.amount, least, MOST_METRES)
        _check("width of a clump", self.clump, 0, MOST_METRES)
        _check("size of a patch", self.patch, *PATCH_RANGE)

    @property
    def leaves_mulch(self) -> bool:
        return self.masticate and self.action != "burn"

    @property
    def words(self) -> str:
        """The step as a sentence, in metres."""
        share, metres, order = f"{100 * self.amount:.3g}%", f"{self.amount:.3g} m", ORDER_WORDS[self.order]
        left = f"clumps up to {self.clump:.3g} m wide" if self.clump else "crowns"
        gap = f"{self.amount:.3g} times their height" if self.per_height else metres
        deed = {
            "cover": f"Thin to {share} cover, {order},",
            "share": f"Cut {share} of the shrubs at random",
            "gap": f"Leave {left} {gap} apart, cutting {order},",
            "under": f"Cut all shrubs under {metres}",
            "over": f"Cut all shrubs over {metres}",
            "shorten": f"Cut shrubs down to {metres}",
            "burn": f"Burn {share} of the cover in patches about {self.patch:.3g} m across,",
        }[self.action]
        return f"{deed} {self.scope.words}{', and masticate' if self.leaves_mulch else ''}."


@dataclass(frozen=True)
class Prescription:
    """Each step works on what the last one left. `seed` fixes what is left to chance."""

    steps: tuple[Step, ...] = ()
    name: str = ""
    seed: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "steps", tuple(self.steps))
        if len(self.steps) > MAX_STEPS:
            raise ParameterError(f"The prescription has {len(self.steps)} steps. Give at most {MAX_STEPS}.")

    @property
    def leaves_mulch(self) -> bool:
        return any(each.leaves_mulch for each in self.steps)

    @property
    def has_outlines(self) -> bool:
        """Whether any step works on ground whose border a map can draw."""
        return any(each.scope.kind in ("zone", "shapes") for each in self.steps)

    def moved(self, source: Frame, target: Frame) -> "Prescription":
        """The same, with its shapes in other coordinates."""

        def move(scope: Scope) -> Scope:
            shapes = scope.shapes and pack_shapes(move_shapes(unpack_shapes(scope.shapes), source, target))
            return replace(scope, shapes=shapes)

        return replace(self, steps=tuple(replace(each, scope=move(each.scope)) for each in self.steps))


def _check(what: str, value: float, lowest: float, highest: float, unit: str = "m") -> None:
    if not lowest <= value <= highest:
        raise ParameterError(
            f"The {what} is {value:g} {unit}. Give one from {lowest:g} to {highest:g} {unit}."
        )
