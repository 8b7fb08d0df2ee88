"""The scenarios kept for comparison."""

from markupsafe import Markup

from ...core.progress import Progress
from ...core.project import Project
from ..markup import join
from ..plots.scenarios import scenario_table
from ..state.scenarios import SIMULATIONS, simulate
from ..state.tune import DEFAULT_WINDOW
from ..units import LENGTH
from .pieces import block, paragraph

SIDE_BY_SIDE = 4


def scenario_section(project: Project, progress: Progress) -> Markup:
    if not project.scenarios:
        return Markup()

    outcomes = [simulate(scenario, DEFAULT_WINDOW, progress) for scenario in project.scenarios]
    groups = (outcomes[first : first + SIDE_BY_SIDE] for first in range(0, len(outcomes), SIDE_BY_SIDE))
    side = LENGTH.text(DEFAULT_WINDOW.width, project.units, 2)
    return join(block("", scenario_table(group, project.units)) for group in groups) + paragraph(
        f"Measures are the median and the 5–95% range over {SIMULATIONS} square plots of {side}.", "hint"
    )
