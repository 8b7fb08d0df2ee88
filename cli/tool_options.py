"""What the hidden, spread and postfire commands share."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from .options import PATH

if TYPE_CHECKING:
    from ..core.project import Project

project_option = click.option(
    "--project", "project_path", type=PATH, help="Keep the result in this .midstory file, new or existing."
)


def open_project(path: Path | None, needed_for_prior: bool = False) -> "Project":
    """The project to add to. It is opened before the work starts, so that a bad file costs no wait."""
    from ..core.project import Project, load_project

    if path is None and needed_for_prior:
        raise click.UsageError("A prior is kept in a project. Give --project FILE.midstory too.")
    return load_project(path) if path and path.exists() else Project()


def refuse_overwrite(output: Path | None, *inputs: Path | None) -> None:
    if (
        output
        and output.exists()
        and any(each and each.exists() and output.samefile(each) for each in inputs)
    ):
        raise click.UsageError(f"{output.name} is also an input, and would be lost. Choose another name.")
