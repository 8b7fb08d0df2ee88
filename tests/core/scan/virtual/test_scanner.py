import sys

import numpy as np
import pytest

from midstory.core.errors import MissingDependencyError
from midstory.core.model.observations import Mosaic
from midstory.core.model.window import Window
from midstory.core.scan.virtual.scanner import ONE_STATION, scan_scene
from midstory.core.scan.virtual.scene import Scene

SCENE = Scene(Mosaic([9], [6], [1], Window(12, 12), [2.5]), slope=20, trees=0, grass=0, leaf_density=25)


def test_returns_lie_on_the_scene_and_a_dense_shrub_casts_a_shadow():
    pytest.importorskip("open3d", exc_type=ImportError)
    [(x, y, z)] = scan_scene(SCENE, ONE_STATION, step=0.5)
    height = z - SCENE.ground(x - 6, y - 6)
    in_shrub = np.hypot(x - 9, y - 6) < 1.06
    assert np.mean(np.abs(height[~in_shrub]) < 0.03) > 0.995
    assert height[in_shrub].max() == pytest.approx(2.5, abs=0.15)
    behind, open_ground = (np.sum(np.hypot(x - east, y - north) < 0.6) for east, north in ((11, 6), (6, 11)))
    assert behind < open_ground / 20


def test_without_open3d_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "open3d", None)
    with pytest.raises(MissingDependencyError, match="libusb"):
        scan_scene(SCENE)
