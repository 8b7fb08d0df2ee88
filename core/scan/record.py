"""What a project remembers of where a plot came from. The points themselves stay in the scan's file."""

from dataclasses import dataclass

from .edits import DiskEdit
from .quality import Quality
from .settings import ScanSettings


@dataclass(frozen=True)
class PlotRecord:
    """The file behind a plot. `settings` and `quality` are None unless it is a scan.

    `source` is "demo", or "folder:" and the file's name within the data folder, or empty for an upload.
    """

    file_name: str
    notes: tuple[str, ...] = ()
    source: str = ""
    file_size: int = 0
    settings: ScanSettings | None = None
    quality: Quality | None = None
    edits: tuple[DiskEdit, ...] = ()
