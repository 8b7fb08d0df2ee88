"""The scan on the Observe page: each step of its extraction, redone only when a setting touches it."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...core.arrays import Bools
from ...core.errors import LimitError
from ...core.model.observations import Mosaic
from ...core.progress import Progress, silent, stage
from ...core.scan.cloud import Cloud, read_cloud
from ...core.scan.extract import Extraction, describe, fit_disks
from ...core.scan.settings import ScanSettings
from ...core.scan.slicing import Slice, cut_slice
from .cloud_pictures import CloudPictures, draw_cloud

# How far the plot can be moved, in metres, before the file has to be read again.
ROOM = 20.0


@dataclass(frozen=True, eq=False)
class ScanView:
    path: Path
    cloud: Cloud
    settings: ScanSettings
    cut: Slice
    pictures: CloudPictures
    fitted: Mosaic
    neighbours: Bools

    def can_follow(self, settings: ScanSettings) -> bool:
        """Whether the points in memory are enough for these settings."""
        same_units = all(
            getattr(settings, k) == getattr(self.settings, k) for k in ("units", "z_units", "up")
        )
        return same_units and self.cloud.holds(self.cloud.survey.plot(settings))

    def following(self, settings: ScanSettings) -> "ScanView":
        if settings == self.settings:
            return self
        if replace(settings, typical_radius=self.settings.typical_radius) != self.settings:
            return _view(self.path, self.cloud, settings, silent)
        fitted, neighbours = fit_disks(self.cloud, self.cut, settings)
        return replace(self, settings=settings, fitted=fitted, neighbours=neighbours)

    def judge(self, mosaic: Mosaic) -> Extraction:
        return describe(self.cloud, self.cut, mosaic, self.neighbours, self.settings)


def open_scan(path: Path, settings: ScanSettings, progress: Progress) -> ScanView:
    try:
        cloud = read_cloud(path, settings, ROOM, stage(progress, 0, 0.8))
    except LimitError:
        cloud = read_cloud(path, settings, 0, stage(progress, 0, 0.8))
    return _view(path, cloud, settings, stage(progress, 0.8, 1))


def _view(path: Path, cloud: Cloud, settings: ScanSettings, progress: Progress) -> ScanView:
    cut = cut_slice(cloud, settings, progress)
    return ScanView(path, cloud, settings, cut, draw_cloud(cloud, cut), *fit_disks(cloud, cut, settings))
