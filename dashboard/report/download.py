"""The button that makes a report of the work as it stands."""

from pathlib import Path

from ...core.progress import Progress
from ..shell.state import State
from ..widgets.download import Download, Writer


def report_download(state: State, label: str = "Report") -> Download:
    def prepare() -> tuple[str, Writer]:
        project = state.project()

        def write(path: Path, progress: Progress) -> None:
            from .document import write_report  # it loads something of every page

            write_report(project, path, progress)

        return f"{project.title.strip() or 'project'} report.html", write

    return Download(state, label, prepare)
