"""A project: all the work on one site as one frozen value, and the `.midstory` file that holds it.

Read `value.py` first. `archive.py` is the file.
"""

from .value import Project, Scenario, load_project, project_source, save_project

__all__ = ["Project", "Scenario", "load_project", "project_source", "save_project"]
