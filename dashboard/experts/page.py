"""Experts: ask what people know of a site, show the shrubland that it implies, and pool it into a prior."""

from typing import Any

from ...core.elicitation.belief import Belief
from ...core.elicitation.pooling import Opinion
from ...core.elicitation.quantities import QUANTITIES
from ...demo_data.example_workshop import example_workshop
from ..charts.beliefs import comparison_key, opinion_table
from ..charts.palette import PRIOR
from ..shell.page import Page
from ..shell.state import State
from ..widgets.inputs import Control, button, toggle
from ..widgets.job_bar import JobBar
from ..widgets.layout import card, page_layout, row, section, stack
from ..widgets.text import Text
from .answers import NumbersForm, PicturesForm
from .controls import AskingControls, PoolingControls
from .state import ExpertsState, Feedback
from .views import BeliefChart, FeedbackView

FIRST = "Turn what people know about a site into a prior. Add an expert to begin."
GUIDES = {
    "ask": "Ask each expert on their own. Nobody else's answers show here, so they cannot sway anyone.",
    "pool": "Talk over the differences, let people revise, then choose the prior that stands for the group.",
}
WELCOME = (
    "Each expert judges cover, density, crown width and clump size, or just picks pictures that look like "
    "the site. They see at once the shrubland that their answers imply. The pooled answers can start a "
    "calibration, or make layouts where there are no data at all."
)


class ExpertsPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.own = own = state.part(ExpertsState)
        self.steps = Control(
            toggle({"1. Ask": "ask", "2. Compare": "pool"}), lambda step: own.param.update(step=step)
        )
        self.asking_controls, self.pooling_controls = AskingControls(self, own), PoolingControls(self, own)
        self.numbers, self.pictures = NumbersForm(self, own), PicturesForm(self, own)
        self.guide, self.question_title, self.pooled_title = (
            Text(),
            Text(kind="heading"),
            Text(kind="heading"),
        )
        self.own_view = FeedbackView(3, "Layouts appear here as soon as there is a whole, coherent answer.")
        self.pooled_view = FeedbackView(3, "Pooling the answers…")
        self.own_chart, self.group_chart = BeliefChart(state, 130), BeliefChart(state)
        self.own_curve = stack(self.own_chart.figure)
        self.key, self.table = Text(), Text()
        self.compared = Control(
            toggle({about.label: name for name, about in QUANTITIES.items()}),
            lambda name: own.param.update(quantity=name),
        )

        self.beginning = section(
            "No experts yet",
            Text(WELCOME),
            button("Add expert", own.add_expert, primary=True),
            button("Show an example", self._show_example),
            Text("The example has three fictional experts.", "hint"),
        )
        self.vague_view = FeedbackView(4, "Drawing layouts…")
        self.welcome = card(
            "Until someone answers, the site could be any of these",
            JobBar(own.answering),
            *self.vague_view.parts,
        )
        self.asking = row(
            card(self.question_title, self.numbers.view, self.pictures.view),
            card("What these answers imply", JobBar(own.answering), *self.own_view.parts, self.own_curve),
            height=1,
        )
        self.pooling = stack(
            row(
                card("Everyone compared", self.compared.view, self.key, self.group_chart.figure),
                card(self.pooled_title, JobBar(own.pooling), *self.pooled_view.parts),
                height=0.7,
            ),
            card("Each prior, as the ranges that hold 9 chances in 10", self.table),
        )
        mine, units = own.param, state.param.units
        self.watch(self._arrange, mine.workshop, mine.turn, mine.step)
        self.watch(self._show_own, mine.own, mine.quantity, units)
        self.watch(self._show_group, mine.opinions, mine.pooled, mine.quantity, units)
        self.watch(own.refresh, mine.workshop, mine.turn, mine.step)

    def __panel__(self) -> Any:
        controls = [self.beginning, self.steps.view, self.asking_controls.view, self.pooling_controls.view]
        return page_layout(self.guide, controls, [self.welcome, self.asking, self.pooling])

    def _show_example(self) -> None:
        self.own.param.update(workshop=example_workshop(), turn=0, step="ask")

    def _arrange(self) -> None:
        own, workshop = self.own, self.own.workshop
        step = "" if workshop.is_empty else own.step
        self.steps.show(own.step, visible=bool(step))
        self.guide.value = GUIDES.get(step, FIRST)
        self.welcome.visible = self.beginning.visible = not step
        self.asking.visible = step == "ask"
        self.pooling.visible = self.pooling_controls.view.visible = step == "pool"
        self.asking_controls.view.visible = step != "pool"
        by_picture = own.expert.basis == "pictures"
        self.numbers.view.visible, self.pictures.view.visible = not by_picture, by_picture
        columns = f"minmax(0, {1.6 if by_picture else 1}fr) minmax(0, 1fr)"
        self.asking.styles = self.asking.styles | {"grid-template-columns": columns}
        self.question_title.value = (
            f"Questions for {'the group' if own.is_consensus else workshop.labels[own.turn]}"
        )
        self.pooled_title.value = (
            "The pooled prior" if workshop.pooling == "linear" else "The consensus prior"
        )

    def _show_own(self) -> None:
        feedback = self.own.own
        if self.own.workshop.is_empty:
            self.vague_view.show(feedback, self.state, "error")
            feedback = Feedback()
        if feedback.problem.startswith(f"{QUANTITIES[self.own.quantity].label}:"):
            feedback = Feedback()  # the form explains it already, beside the answer
        self.own_view.show(feedback, self.state, "error")
        self.own_curve.visible = feedback.implied is not None
        if feedback.implied:
            self.own_chart.show(self.own.quantity, [Opinion("", 1, Belief(feedback.implied.draws))], PRIOR)

    def _show_group(self) -> None:
        heard = self.own.opinions
        self.pooled_view.show(self.own.pooled, self.state, "warning")
        self.compared.show(self.own.quantity)
        self.group_chart.show(self.own.quantity, heard)
        self.key.value, self.table.value = comparison_key(heard), opinion_table(heard, self.state.units)
