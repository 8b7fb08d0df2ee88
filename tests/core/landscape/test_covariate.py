import numpy as np
import pytest

from midstory.core.errors import ParameterError
from midstory.core.geo.raster import Raster
from midstory.core.landscape.covariate import make_covariate
from midstory.core.landscape.domain import coverage_notes, with_domain
from midstory.core.landscape.landscape import Landscape
from midstory.core.landscape.layers import load_covariate, load_terrain
from midstory.core.landscape.terrain import Terrain, terrain_covariate
from midstory.core.model.window import Window

ROW = Raster(np.array([[10, 20, 30, np.nan]]), Window(4, 1))
CENTRES = np.arange(5) + 0.5, np.full(5, 0.5)
ON_MAP = Window(40, 40, 500_000, 4_000_000, "EPSG:32613")


def test_scaling_runs_from_minus_one_to_one_and_nodata_is_neutral():
    assert make_covariate("a", ROW)(*CENTRES).tolist() == [-1, 0, 1, 0, 0]
    assert make_covariate("a", ROW, invert=True)(*CENTRES).tolist() == [1, 0, -1, 0, 0]


def test_the_scale_comes_from_the_domain_alone():
    covariate = make_covariate("a", ROW, Window(2, 1))
    assert (covariate.low, covariate.high) == (10, 20)
    moved = with_domain(Landscape(Window(2, 1), covariates=(covariate,)), Window(3, 1))
    assert moved.covariates[0].high == 30


def test_clipping_sets_outliers_aside():
    raster = Raster(np.append(np.arange(100.0), 1e6)[None], Window(101, 1))
    clipped = make_covariate("a", raster, clip=2)
    assert (clipped.low, clipped.high) == (2, 98)
    assert clipped.scale(np.array([50, 1e6])).tolist() == [0, 1]


def test_layers_that_say_little_are_explained():
    flat = make_covariate("flat", Raster(np.ones((2, 2)), Window(10, 20)))
    assert not flat(*CENTRES).any()
    notes = coverage_notes(Landscape(Window(20, 20), covariates=(flat,)))
    assert "no data on 50%" in notes[0] and "no effect" in notes[1]
    with pytest.raises(ParameterError, match="no data inside the domain"):
        make_covariate("a", ROW, Window(0.5, 1, 3.25))


def test_a_changed_crs_moves_the_layers(raster_file):
    path = raster_file(np.tile(np.arange(40, dtype="float32"), (40, 1)))
    landscape = Landscape(ON_MAP, covariates=(load_covariate(path, ON_MAP)[0],))
    with pytest.raises(ParameterError, match="does not overlap"):
        with_domain(landscape, Window(40, 40, 500_000, 4_000_000, "EPSG:32612"))
    nad83 = with_domain(landscape, Window(40, 40, 500_000, 4_000_000, "EPSG:26913")).covariates[0]
    assert nad83(np.array([500_020.0]), np.array([4_000_020.0])) == pytest.approx(0, abs=0.12)


@pytest.mark.parametrize("facing", [0, 60, 180, 270, 359])
def test_slope_and_aspect_of_a_plane_on_oblong_cells(facing):
    x, y = np.meshgrid(np.arange(20) * 2.0, np.arange(8) * 5.0)
    east, north = np.sin(np.radians(facing)), np.cos(np.radians(facing))
    terrain = Terrain(Raster(100 - np.tan(np.radians(25)) * (east * x + north * y), Window(40, 40)))
    for kind, expected in {"slope": 25, "northness": north, "eastness": east}.items():
        assert terrain_covariate(terrain, kind, Window(40, 40)).raster.values == pytest.approx(
            expected, abs=1e-3
        )


def test_a_hole_in_the_terrain_is_no_cliff(raster_file):
    heights = np.tile(2000 + 0.1 * np.arange(40), (40, 1))
    heights[10:14, 10:14] = -9999
    terrain, _ = load_terrain(raster_file(heights, nodata=-9999), ON_MAP)
    assert np.nanmax(terrain_covariate(terrain, "slope", ON_MAP).raster.values) < 6
    assert terrain.without_gaps().raster.values.min() == 2000


def test_terrain_on_a_map_in_feet_is_taken_to_be_in_feet(raster_file):
    path = raster_file(
        np.tile(7000.0 + np.arange(40), (40, 1)), corner=(1_700_000, 1_700_000), crs="EPSG:2258"
    )
    foot = 1200 / 3937
    window = Window(40 * foot, 40 * foot, 1_700_000 * foot, 1_700_000 * foot, "EPSG:2258", foot)
    terrain, notes = load_terrain(path, window)
    assert "feet are assumed" in notes[0]
    assert terrain_covariate(terrain, "slope", window).raster.values == pytest.approx(45, abs=0.1)
    assert load_terrain(path, window, 1.0)[0].raster.values.min() == 7000
