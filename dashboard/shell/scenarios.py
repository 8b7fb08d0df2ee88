"""What a kept scenario gives, to set it beside the others."""

from dataclasses import dataclass

import numpy as np

from ...core.metrics.measure import measure
from ...core.model.observations import Mosaic
from ...core.model.window import Window
from ...core.progress import Progress
from ...core.project import Scenario
from .plots import layout_of

COMPARED_METRICS = ("cover", "count", "components", "holes", "perimeter")


SIMULATIONS = 40


@dataclass(frozen=True)
class Outcome:
    """A scenario's own layout, and the 5%, 50% and 95% points of each metric over many layouts."""

    scenario: Scenario
    layout: Mosaic
    metrics: dict[str, tuple[float, ...]]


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
