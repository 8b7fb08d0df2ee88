import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from midstory.core import Landscape, Parameters, ShrubTemplate, Window, Zone, generate_landscape, load_zones
from midstory.core.errors import FileError
from midstory.core.geo.region import pack_shapes
from midstory.core.landscape import tiles
from midstory.core.landscape.domain import coverage_notes, with_domain
from midstory.core.landscape.summary import landscape_density_for_cover, summarise
from midstory.core.landscape.zones import zone_numbers

WINDOW = Window(150, 100)
SHAPES = {
    "thicket": shapely.Polygon([(0, 0), (70, 0), (50, 100), (0, 100)]),
    "meadow": shapely.Point(100, 30).buffer(15),
    "slope": shapely.box(90, 60, 160, 110),
}
THICKET = Parameters(density=0.6, radius=0.5, radius_sd=0.01, amplitude=1)
HEAVY = ShrubTemplate(mass_coefficient=2, moisture=0.5)
UNIT = Landscape(
    WINDOW,
    zones=(
        Zone("thicket", pack_shapes(SHAPES["thicket"]), THICKET, HEAVY),
        Zone("meadow", pack_shapes(SHAPES["meadow"]), bare=True),
        Zone("slope", pack_shapes(SHAPES["slope"])),
    ),
)
OPEN = Parameters(density=0.1, radius=1.2, radius_sd=0.01, amplitude=1)


def zone_file(folder, *features):
    listed = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": own} for shape, own in features
    ]
    (folder / "zones.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": listed}))
    return folder / "zones.geojson"


def test_each_zone_is_filled_with_its_own_shrubs_whatever_the_tiles(monkeypatch):
    layout = generate_landscape(UNIT, OPEN, 4)
    own = shapely.contains_xy(SHAPES["thicket"], layout.x, layout.y)
    assert np.array_equal(own, layout.r < 0.8)
    assert not shapely.contains_xy(SHAPES["meadow"], layout.x, layout.y).any()
    rest = WINDOW.area - 6000 - SHAPES["meadow"].area
    assert (own.sum() / 6000, (~own).sum() / rest) == pytest.approx((0.6, 0.1), rel=0.08)
    monkeypatch.setattr(tiles, "TILE_CANDIDATES", 1500)
    assert sorted(generate_landscape(UNIT, OPEN, 4, workers=3).x) == sorted(layout.x)


def test_a_zone_map_alone_changes_no_shrub():
    named = replace(UNIT, zones=[Zone(each.name, each.shapes, template=HEAVY) for each in UNIT.zones])
    assert np.array_equal(generate_landscape(named, OPEN).x, generate_landscape(Landscape(WINDOW), OPEN).x)


def test_a_zone_of_specks_far_apart_gets_its_density():
    specks = [shapely.box(0, 0, 10, 10), shapely.box(1990, 1990, 2000, 2000)]
    unit = Landscape(Window(2000, 2000), zones=[Zone("specks", pack_shapes(specks), THICKET)])
    assert generate_landscape(unit, Parameters(density=0)).count == pytest.approx(120, rel=0.3)


def test_figures_by_zone_agree_with_geos_and_add_up_to_the_unit():
    placement = tiles.plan_placement(UNIT, OPEN, 4)
    layout, found = placement.layout(), summarise(placement)
    thicket, meadow, slope, rest = found.zones
    own = layout.select(layout.r < 0.8)
    assert thicket.load == pytest.approx((2 * np.pi * own.r**2 * own.h).sum() / 6000)
    near = layout.select((layout.x > 85) & (layout.y > 55))
    crowns = shapely.union_all(shapely.buffer(shapely.points(near.x, near.y), near.r))
    assert (slope.area, slope.cover) == pytest.approx(
        (2400, (crowns & shapely.box(90, 60, 150, 100)).area / 2400), rel=0.01
    )
    assert meadow.count == 0 and sum(each.count for each in found.zones) == found.count
    assert sum(each.load * each.area for each in found.zones) == pytest.approx(found.load * found.area)
    assert f"{rest.area / WINDOW.area:.0%} of the ground is in no zone" in coverage_notes(UNIT)[0]


def test_a_target_cover_is_for_the_ground_that_takes_the_units_density():
    density = landscape_density_for_cover(UNIT, OPEN, 0.2)
    *_, slope, rest = summarise(tiles.plan_placement(UNIT, replace(OPEN, density=density))).zones
    assert np.average([slope.cover, rest.cover], weights=[slope.area, rest.area]) == pytest.approx(
        0.2, abs=0.01
    )


@given(st.integers(0, 10**6))
def test_points_are_in_the_zone_that_geos_says_even_by_a_border(seed):
    rng = np.random.default_rng(seed)
    borders = [shapely.get_coordinates(each.boundary.segmentize(1)) for each in SHAPES.values()]
    points = np.concatenate([*borders, rng.uniform(-50, 200, (300, 2))])
    x, y = (points + rng.normal(0, 0.1, points.shape)).T
    inside = [shapely.intersects_xy(each, x, y) for each in SHAPES.values()]
    assert np.array_equal(zone_numbers(UNIT.zones, x, y), np.select(inside, range(3), -1))


def test_polygons_are_grouped_by_name_and_an_island_is_cut_from_the_zone_around_it(tmp_path):
    path = zone_file(
        tmp_path,
        (shapely.box(0, 0, 50, 100), {"id": 1, "Veg_Type": "Oak"}),
        (shapely.box(50, 0, 100, 100), {"id": 2, "Veg_Type": "oak "}),
        (shapely.box(10, 10, 20, 20), {"id": 3, "Veg_Type": "Rock"}),
        (shapely.box(500, 0, 600, 9), {"id": 4, "Veg_Type": "Far"}),
    )
    zones, notes = load_zones(path, WINDOW)
    assert [(each.name, each.region.area) for each in zones] == [("Oak", 9900), ("Rock", 100)]
    assert "field Veg_Type" in notes[0] and "overlap on 100 m²" in notes[1]
    assert [each.name for each in load_zones(path, WINDOW, field="ID")[0]] == ["1", "2", "3"]
    with pytest.raises(FileError, match=r"no field 'kind'\. Choose one of: id, Veg_Type"):
        load_zones(path, WINDOW, field="kind")
    with pytest.raises(FileError, match="Name one of: a, b"):
        load_zones(zone_file(tmp_path, (shapely.box(0, 0, 9, 9), {"a": 1, "b": 2})), WINDOW)


def test_a_raster_of_classes_gives_zones_in_place_and_a_continuous_one_is_refused(raster_file):
    classes = np.full((6, 8), 7080, "int16")
    classes[:2, :3], classes[5, 7], classes[3, 3] = 122, -9999, 9999
    window = Window(240, 180, 500_000, 4_000_000, "EPSG:32613")
    zones, _ = load_zones(raster_file(classes, cell=(30, 30), nodata=-9999), window)
    assert {each.name: each.region.area for each in zones} == {"122": 5400, "7080": 36_000, "9999": 900}
    assert zones[0].region.parts[0].bounds == (500_000, 4_000_120, 500_090, 4_000_180)
    assert with_domain(Landscape(window, zones=zones), replace(window, width=90)).zones[0].name == "122"
    with pytest.raises(FileError, match="as a covariate"):
        load_zones(raster_file(np.random.default_rng(0).random((20, 20))), window)
