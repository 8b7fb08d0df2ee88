"""The Project page's state: opening other work, and keeping and comparing scenarios."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import param

from ...core.errors import ParameterError
from ...core.metrics.measure import measure
from ...core.model.observations import Mosaic
from ...core.model.window import Window
from ...core.progress import Progress
from ...core.project import Project, Scenario, load_project
from ..jobs import Job
from ..server.autosaves import new_key
from .shared import Part, State
from .tune import DEFAULT_WINDOW, layout_of

COMPARED_METRICS = ("cover", "count", "components", "holes", "perimeter")
SIMULATIONS = 40


@dataclass(frozen=True)
class Outcome:
    """A scenario's own layout, and the 5%, 50% and 95% points of each metric over many layouts."""

    scenario: Scenario
    layout: Mosaic
    metrics: dict[str, tuple[float, ...]]


class ProjectState(Part):
    scenario_name = param.String()
    outcomes = param.Parameter(default=())
    removed = param.Parameter(doc="The scenario last removed, which can be brought back.")

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.opening = Job(state)
        self.comparing = Job(state)

    def open_file(self, path: Path) -> None:
        self.opening.start(lambda _: load_project(path), self.leave_for, f"Opening {path.name}")

    def open_autosave(self, key: str) -> None:
        self.opening.start(
            lambda _: self.state.autosaves.load(key), lambda project: self.leave_for(project, key), "Opening"
        )

    def leave_for(self, project: Project, key: str = "") -> None:
        """The present work stays in the list of autosaves."""
        self.state.successor = key or new_key(), project

    def keep_scenario(self) -> None:
        state = self.state
        taken = {scenario.name for scenario in state.scenarios}
        free = next(name for n in range(1, len(taken) + 2) if (name := f"Scenario {n}") not in taken)
        name = self.scenario_name.strip() or free
        if name in taken:
            raise ParameterError(
                f"There is a scenario called {name} already. Choose another name, or remove it."
            )
        state.scenarios = (*state.scenarios, Scenario(name, state.parameters, state.seed))
        self.scenario_name = ""

    def use_scenario(self, scenario: Scenario) -> None:
        self.state.param.update(parameters=scenario.parameters, seed=scenario.seed, page="Tune")

    def remove_scenario(self, scenario: Scenario) -> None:
        self.removed = scenario
        self.state.scenarios = tuple(other for other in self.state.scenarios if other is not scenario)

    def bring_back(self) -> None:
        scenario, self.removed = self.removed, None
        if scenario:
            self.state.scenarios = (*self.state.scenarios, scenario)

    def compare(self) -> None:
        scenarios, known = self.state.scenarios, {outcome.scenario: outcome for outcome in self.outcomes}

        def work(progress: Progress) -> tuple[Outcome, ...]:
            return tuple(known.get(each) or simulate(each, DEFAULT_WINDOW, progress) for each in scenarios)

        self.comparing.start(
            work, lambda outcomes: self.param.update(outcomes=outcomes), "Comparing scenarios"
        )


def simulate(scenario: Scenario, window: Window, progress: Progress) -> Outcome:
    measured = []
    for seed in range(SIMULATIONS):
        progress(seed / SIMULATIONS, f"Simulating {scenario.name}")
        measured.append(measure(layout_of(scenario.parameters, window, seed)))
    metrics = {
        name: tuple(np.quantile([found[name] for found in measured], [0.05, 0.5, 0.95]))
        for name in COMPARED_METRICS
    }
    return Outcome(scenario, layout_of(scenario.parameters, window, scenario.seed), metrics)
