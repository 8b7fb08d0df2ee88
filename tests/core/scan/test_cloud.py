import numpy as np
import pytest

from midstory.core.errors import FileError, LimitError
from midstory.core.scan import voxels
from midstory.core.scan.cloud import read_cloud
from midstory.core.scan.formats import las
from midstory.core.scan.settings import ScanSettings
from midstory.core.scan.virtual.scanner import write_las


def test_the_voxel_set_agrees_with_numpy_as_it_grows():
    cubes = np.random.default_rng(0).integers(-400, 400, (3, 120_000))
    found = voxels.VoxelSet(np.zeros(3), (-30, -30, 30, 30))
    for part in np.array_split(np.hstack([cubes, cubes[:, ::3]]), 3, axis=1):
        found.add((part + np.array([[0.5], [0.5], [0]])) * voxels.VOXEL, np.ones(3))
    assert sorted(map(tuple, found.voxels().T.tolist())) == sorted(set(map(tuple, cubes.T.tolist())))


def test_only_the_plot_is_held_even_when_the_file_starts_far_from_it(site, tmp_path, monkeypatch):
    monkeypatch.setattr(las, "BLOCK_POINTS", 5000)
    points = site(side=200).ground(2)
    write_las([points[:, np.argsort(points[0])]], tmp_path / "tile.las")
    cloud = read_cloud(tmp_path / "tile.las")
    plot = cloud.survey.plot(ScanSettings())
    assert plot.center == pytest.approx((100, 100), abs=0.1)
    assert cloud.points(area := cloud.area(plot)).shape[1] == pytest.approx(
        area.contains(*points[:2]).sum(), rel=0.01
    )
    assert cloud.voxels.shape[1] < points.shape[1] / 20


def test_too_many_points_are_refused(site, tmp_path, monkeypatch):
    monkeypatch.setattr(voxels, "MAX_POINTS_IN_MEMORY", 1000)
    write_las([site().ground()], tmp_path / "a.las")
    with pytest.raises(LimitError, match="smaller plot"):
        read_cloud(tmp_path / "a.las")


def test_degrees_are_not_taken_for_metres(tmp_path):
    (tmp_path / "a.xyz").write_text("-105.1001 35.2001 2100\n-105.1003 35.2002 2104\n", encoding="utf-8")
    with pytest.raises(FileError, match="degrees"):
        read_cloud(tmp_path / "a.xyz")
