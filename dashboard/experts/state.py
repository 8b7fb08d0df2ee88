"""The Experts page's state: the workshop, whose turn it is, and what the answers imply."""

from dataclasses import replace
from typing import Any, NamedTuple

import param

from ...core.elicitation.belief import expert_belief
from ...core.elicitation.choices import ROUNDS
from ...core.elicitation.gallery import typical_parameters
from ...core.elicitation.judgement import IncoherentError, Judgement
from ...core.elicitation.pictures import PictureRound, picture_round
from ...core.elicitation.pooling import Opinion, opinions, pool, pooled_prior
from ...core.elicitation.quantities import QUANTITIES
from ...core.elicitation.workshop import Expert, Workshop
from ...core.errors import ParameterError
from ..charts.beliefs import Implied, imply
from ..shell.jobs import Job, Live
from ..shell.state import Part, State

LAYOUTS = 6
OPENING_LAYOUTS = 8


class Feedback(NamedTuple):
    """What some answers imply, or the `problem` that keeps them from implying anything."""

    implied: Implied | None = None
    notes: tuple[str, ...] = ()
    problem: str = ""


class ExpertsState(Part):
    workshop = param.Parameter()
    turn = param.Integer(doc="Whose answers are in view, as an index of `workshop.everyone`.")
    step: Any = param.Selector(objects=["ask", "pool"])
    quantity: Any = param.Selector(objects=list(QUANTITIES))
    removed = param.Parameter(doc="The place and the expert last removed, for undoing that.")

    own = param.Parameter(default=Feedback())
    pooled = param.Parameter(default=Feedback())
    opinions = param.Parameter(default=())
    pictures = param.Parameter(doc="The choices so far, and the `PictureRound` that follows them.")

    saved = ("workshop",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.answering, self.pooling, self.picturing = Live(state), Live(state), Live(state)
        self.handover = Job(state)

    @property
    def expert(self) -> Expert:
        return self.workshop.everyone[self.turn]

    @property
    def is_consensus(self) -> bool:
        return self.turn == len(self.workshop.experts)

    @property
    def judgement(self) -> Judgement:
        return self.expert.judgement(self.quantity)

    def arrange(self, **changes: Any) -> None:
        self.workshop = replace(self.workshop, **changes)

    def add_expert(self) -> None:
        experts = self.workshop.experts
        taken = {expert.name for expert in experts}
        name = next(
            name for n in range(1, len(experts) + 2) if (name := f"Expert {len(experts) + n}") not in taken
        )
        self._seat((*experts, Expert(name)), len(experts), quantity="cover", step="ask")

    def remove_expert(self) -> None:
        experts, turn = self.workshop.experts, self.turn
        if not self.is_consensus:
            self._seat(experts[:turn] + experts[turn + 1 :], max(turn - 1, 0), removed=(turn, self.expert))

    def undo_removal(self) -> None:
        (turn, expert), experts = self.removed, self.workshop.experts
        self._seat((*experts[:turn], expert, *experts[turn:]), turn, removed=None)

    def ask_the_group(self) -> None:
        self.param.update(turn=len(self.workshop.experts), step="ask")

    def _seat(self, experts: tuple[Expert, ...], turn: int, **more: Any) -> None:
        self.param.update(workshop=replace(self.workshop, experts=experts), turn=turn, **more)

    def edit(self, **changes: Any) -> None:
        """Change the expert whose turn it is."""
        everyone = list(self.workshop.everyone)
        everyone[self.turn] = replace(self.expert, **changes)
        self.arrange(experts=everyone[:-1], consensus=everyone[-1])

    def answer(self, **changes: Any) -> None:
        """Change their judgement of the quantity in view. Incoherent answers are kept, to be explained."""
        self.edit(judgements=(*self._other_judgements(), replace(self.judgement, **changes)))

    def clear_answer(self) -> None:
        self.edit(judgements=self._other_judgements())

    def _other_judgements(self) -> tuple[Judgement, ...]:
        return tuple(given for given in self.expert.judgements if given.quantity != self.quantity)

    def move_chip(self, place: int, change: int) -> None:
        chips = list(self.judgement.chips)
        chips[place] = max(0, chips[place] + change)
        self.answer(chips=tuple(chips))

    def pick_picture(self, index: int) -> None:
        # A second click on pictures that are about to be replaced is no answer to the next ones.
        if shown := self.current_pictures:
            self.edit(choices=(*self.expert.choices, shown.pick(index)))

    @property
    def current_pictures(self) -> PictureRound | None:
        return self.pictures[1] if self.pictures and self.pictures[0] == self.expert.choices else None

    def refresh(self) -> None:
        workshop, expert = self.workshop, self.expert
        if self.step == "pool" and not workshop.is_empty:
            self.pooling.request(
                lambda: group_feedback(workshop),
                lambda new: self.param.update(opinions=new[0], pooled=new[1]),
            )
            return
        if expert.basis == "pictures" and len(expert.choices) < ROUNDS:
            self.picturing.request(
                lambda: picture_round(expert.choices),
                lambda new: self.param.update(pictures=(expert.choices, new)),
            )
        self.answering.request(
            lambda: own_feedback(expert, even_if_silent=workshop.is_empty),
            lambda new: self.param.update(own=new),
        )

    def use_for_calibration(self) -> None:
        workshop = self.workshop

        def hand_over(priors: object) -> None:
            self.state.param.update(priors=priors, page="Calibrate")
            self.state.notify("The calibration now starts from the experts' prior.")

        self.handover.start(lambda _: pooled_prior(workshop), hand_over, "Pooling the answers")

    def use_without_data(self) -> None:
        """Put a typical draw on the sliders, and the whole prior where an ensemble can draw from it."""
        workshop, now = self.workshop, self.state.parameters

        def hand_over(result: Any) -> None:
            priors, typical = result
            parameters = replace(typical, height=now.height, height_sd=now.height_sd)
            self.state.change(landscape_uses="priors")
            self.state.param.update(priors=priors, parameters=parameters, page="Landscape")
            self.state.notify(
                "Layouts are now drawn from the experts' prior. The sliders hold a typical draw."
            )

        self.handover.start(
            lambda _: (pooled_prior(workshop), typical_parameters(pool(workshop).draws)),
            hand_over,
            "Pooling the answers",
        )


def own_feedback(expert: Expert, even_if_silent: bool) -> Feedback:
    try:
        belief = expert_belief(expert)
    except IncoherentError as error:
        return Feedback(problem=str(error))
    if expert.has_answered:
        return Feedback(imply(belief.draws, LAYOUTS), belief.notes)
    return Feedback(imply(belief.draws, OPENING_LAYOUTS)) if even_if_silent else Feedback()


def group_feedback(workshop: Workshop) -> tuple[list[Opinion], Feedback]:
    heard = opinions(workshop)
    try:
        pooled = pool(workshop)
    except ParameterError as error:
        return heard, Feedback(problem=str(error))
    return heard, Feedback(imply(pooled.draws, LAYOUTS), pooled.notes)
