"""The zoomed map and the strip, on a scene whose every point is known."""

import numpy as np
import pytest
import shapely

from midstory.core.model.observations import Mosaic
from midstory.core.model.window import Window
from midstory.core.project import Project
from midstory.core.scan.slicing import Kind
from midstory.dashboard.observe import returns
from midstory.dashboard.observe.close_ups import CloseUps
from midstory.dashboard.observe.cloud_pictures import COLOUR_OF
from midstory.dashboard.observe.state import ObserveState
from midstory.dashboard.observe.strip import Strip
from midstory.dashboard.shell.state import State

EAST, NORTH, LEVEL = 400_000, 4_000_000, 2000
# x, y, radius and height of two domes, on ground that rises eastward.
SHRUBS = ((3, 3, 1.0, 1.0), (9, 9, 1.2, 2.0))
SLOPE = 0.2
# Two returns in one 5 cm cube, high over the ground.
TWIGS = np.array([[6.005, 6.045], [2.005, 2.045], [4.0, 4.0]])


def scene():
    rng = np.random.default_rng(0)
    parts = [np.vstack([rng.uniform(0, 12, (2, 30_000)), np.zeros(30_000)]), TWIGS]
    for x, y, radius, height in SHRUBS:
        ball = rng.uniform([-1, -1, 0], 1, (15_000, 3)).T
        parts.append(ball[:, (ball**2).sum(axis=0) < 1] * [[radius], [radius], [height]] + [[x], [y], [0]])
    x, y, z = np.hstack(parts)
    return np.array([x, y, z + SLOPE * x])


def opened(path, points):
    np.savetxt(path, points.T, "%.4f", header="x y z", comments="")
    own = State(Project()).part(ObserveState)
    own.load([path])
    close = CloseUps(own)
    close.follow(whole=False)
    return close


@pytest.fixture
def close(tmp_path):
    return opened(tmp_path / "scan.xyz", scene() + np.array([[EAST], [NORTH], [LEVEL]]))


def places(picture, chosen):
    west, south, east, north = picture.bounds
    rows, columns = np.nonzero(chosen)
    height, width = picture.pixels.shape
    return west + (columns + 0.5) * (east - west) / width, south + (rows + 0.5) * (north - south) / height


def assert_twigs_are_apart(close, east, north):
    close.follow(whole=True)
    close.look_at((east + 5.9, north + 1.9, east + 6.15, north + 2.15))
    x, y = places(close.above, close.above.pixels == close.above.pixels.max())
    gaps = np.hypot(x[:, None] - east - TWIGS[0], y[:, None] - north - TWIGS[1])
    assert gaps.min(axis=0).max() < 0.001 and gaps.min(axis=1).max() < 0.003


def test_zooming_shows_each_return_where_it_is(close):
    close.look_at((EAST + 1, NORTH + 1, EAST + 5, NORTH + 5))
    x, y = places(close.above, close.above.pixels == COLOUR_OF[Kind.SHRUB])
    assert np.hypot(x - EAST - 3, y - NORTH - 3).max() == pytest.approx(1, abs=0.04)
    assert_twigs_are_apart(close, EAST, NORTH)
    for bounds in ((EAST, NORTH, EAST + 12, NORTH + 12), (0, 0, 1, 1)):
        close.look_at(bounds)
        assert close.above is None
    assert not close.drawing.error and not close.reading.error


def test_a_large_scan_is_held_in_part_and_one_with_y_up_is_turned(tmp_path, monkeypatch):
    monkeypatch.setattr(returns, "MOST_HELD", 5_000)
    x, y, z = scene()
    close = opened(tmp_path / "phone.xyz", np.array([x, z, -y]))
    close.look_at((0, 0, 9, 9))
    assert close._returns.share < 1 and close._returns.points.shape[1] <= 5_000
    assert_twigs_are_apart(close, 0, 0)


def test_a_strip_shows_what_it_crosses_from_its_start_even_without_the_file(close):
    def shrub_top(start, end):
        close.cut((EAST + start[0], NORTH + start[1]), (EAST + end[0], NORTH + end[1]))
        along, up = places(close.side, close.side.pixels == COLOUR_OF[Kind.SHRUB])
        return (along.min() + along.max()) / 2, up.max()

    assert shrub_top((0, 0), (6, 6)) == pytest.approx((np.hypot(3, 3), 1), abs=0.1)
    assert shrub_top((9, 11), (9, -5)) == pytest.approx((2, 2), abs=0.1)
    close.follow(whole=True)
    close.cut((EAST, NORTH + 6), (EAST + 12, NORTH + 6))
    assert np.polyfit(*places(close.side, close.side.pixels > 0), 1)[0] == pytest.approx(SLOPE, abs=0.01)

    close.own.view.path.unlink()
    close = CloseUps(close.own)
    close.follow(whole=False)
    assert shrub_top((12, 9), (0, 9)) == pytest.approx((3, 2), abs=0.1)
    assert "scan.xyz" in close.reading.error


def test_the_crowns_in_a_strip_agree_with_geos():
    rng = np.random.default_rng(1)
    plot = Mosaic(
        *rng.uniform(4, 16, (2, 40)), rng.uniform(0.3, 2, 40), Window(20, 20), rng.uniform(1, 2, 40)
    )
    strip = Strip((-2, 1), (22, 19), 1.5)
    line = shapely.LineString([strip.start, strip.end])
    cut = shapely.buffer(shapely.points(plot.x, plot.y), plot.r, quad_segs=256) & line.buffer(
        0.75, cap_style="flat"
    )
    met = ~shapely.is_empty(cut)
    along = [line.project(shapely.points(shapely.get_coordinates(part))) for part in cut[met]]
    crowns = strip.crowns(plot)
    assert 5 < met.sum() < 40 and crowns["top"].tolist() == plot.h[met].tolist()
    assert crowns["left"] == pytest.approx([each.min() for each in along], abs=1e-3)
    assert crowns["right"] == pytest.approx([each.max() for each in along], abs=1e-3)
