"""What the states of the three tools share."""

from typing import Any, ClassVar

import param

from ...core.project import Project
from ..shell.jobs import Job
from ..shell.state import Part, State


class ToolsState(Part):
    tool = param.String(default="hidden")

    saved = ("tool",)


class ToolState(Part):
    """A tool opens on its demo, which joins the project only once the user has changed something."""

    result = param.Parameter(doc="What the `Project` field named `field` keeps.")

    field: ClassVar[str]
    saved: ClassVar[tuple[str, ...]] = ("result",)

    def __init__(self, state: State, heavy: bool = False) -> None:
        super().__init__(state)
        self.job = Job(state, heavy)
        self.is_demo = True

    def restore(self, project: Project) -> None:
        self.result = getattr(project, self.field)
        self.is_demo = self.result is None

    def save(self) -> dict[str, Any]:
        return {self.field: None if self.is_demo else self.result}

    def keep(self, result: object, demo: bool = False) -> None:
        self.is_demo = demo
        self.result = result
