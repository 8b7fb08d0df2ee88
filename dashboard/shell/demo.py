"""The project that a new tab opens with."""

from functools import cache

from ...core.project import Project, load_project
from ...demo_data import demo_path


@cache
def demo_project() -> Project:
    # Not read from the table of the same plots, since importing pandas would slow the start.
    return load_project(demo_path("synthetic_project.midstory"))
