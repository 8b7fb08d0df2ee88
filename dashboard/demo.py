"""The project that a new tab opens with."""

from functools import cache

from ..core.io.observations import read_observations
from ..core.project import Project
from ..demo_data import demo_path


@cache
def demo_project() -> Project:
    observations, _ = read_observations(demo_path("synthetic_plots.csv"))
    return Project(title="Demo", observations=observations)
