import numpy as np
import pandas as pd
import pyogrio
import pyproj
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from midstory.core.errors import MidstoryError
from midstory.core.geo.frames import Frame
from midstory.core.model.observations import Mosaic
from midstory.core.model.outline import Outline
from midstory.core.model.window import Window
from midstory.core.plots.disk_table import write_disks
from midstory.core.plots.ground import Ground
from midstory.core.plots.outline_reader import read_outlines
from midstory.core.plots.reader import read_observations

FEET = Window(1, 1, crs="EPSG:2258", metres_per_unit=1200 / 3937)
ELL = [(0, 0), (20, 0), (20, 10), (10, 10), (10, 20), (0, 20)]


def table(tmp_path, text, name="plot.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def disks(points, **columns):
    return pd.DataFrame(points, columns=["x", "y"]).assign(r=0.5, **columns).to_csv(index=False)


def planted(outline, name, source=""):
    window = outline.window(FEET)
    x, y = np.random.default_rng(1).uniform(window.bounds[:2], window.bounds[2:], (200, 2)).T
    plot = Mosaic(x, y, np.full(200, 0.4), window, None, name, outline, source)
    return plot.select(plot.contains(x, y))


def test_outlines_and_sources_outlive_a_spreadsheet(tmp_path):
    angles = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    reach = 12 + np.sin(9 * angles)
    plots = [
        planted(Outline.circle((500_000.3, 4e6), 11.28), "round", "scan"),
        planted(Outline.rectangle((500_100, 4e6), (10, 25), 8), "turned", "intelimon"),
        planted(Outline(500_200 + reach * np.cos(angles), 4e6 + reach * np.sin(angles)), "wavy"),
        planted(Outline.circle((500_300, 4e6), 5), "empty", "scan").select(np.zeros(0, int)),
        Mosaic([1], [2], [0.5], Window(5, 5), name="plain"),
    ]
    write_disks(plots, path := tmp_path / "plots.csv")
    frame = pd.read_csv(path)
    assert frame.plot_outline.str.len().max() < 32_767
    frame[5:].sort_values("x").to_csv(
        edited := tmp_path / "edited.csv", sep=";", decimal=",", float_format="%.11g"
    )
    for file in (path, edited):
        found, notes = read_observations(file)
        assert [note for note in notes if ".seen" not in note] == []
        for plot in plots:
            [same] = [each for each in found if each.name == plot.name]
            assert (same.source, same.window.crs) == (plot.source, plot.window.crs)
            assert (
                Ground.of(same).polygon.symmetric_difference(Ground.of(plot).polygon).area < 2e-4 * plot.area
            )
            assert (same.outline and same.outline.radius) == (plot.outline and plot.outline.radius)


@pytest.mark.parametrize(("center", "noted"), [((0, 0), False), ((10, 10), True), ((4e5, 3.9e6), True)])
def test_a_circle_is_put_where_the_shrubs_are(tmp_path, center, noted):
    points = np.array([(9.9, 0), (-9.9, 0), (0, 9.9), (1, -2)]) + center
    for text, choices in ((disks(points), {"circle": 10}), (disks(points, plot_radius=10), {})):
        [plot], notes = read_observations(table(tmp_path, text), **choices)
        assert (plot.count, plot.area, bool(notes)) == (4, pytest.approx(100 * np.pi), noted)
        assert plot.outline.center == pytest.approx(center, abs=1e-6)


@settings(max_examples=25, deadline=None)
@given(turn=st.floats(1, 359), x=st.floats(-500, 500))
def test_a_turned_plot_is_the_rectangle_that_geos_turns(tmp_path_factory, turn, x):
    true = shapely.affinity.rotate(shapely.box(x - 5, 80, x + 5, 120), -turn)
    corners = shapely.get_coordinates(true)[:4]
    folder = tmp_path_factory.mktemp("turned")
    columns = {"plot_width": 10, "plot_length": 40, "plot_bearing": turn, "plot_x": x, "plot_y": 100}
    for text, choices in (
        (disks(corners), {"size": (10, 40), "turn": turn}),
        (disks(corners, **columns), {}),
    ):
        [plot], _ = read_observations(table(folder, text), **choices)
        assert shapely.hausdorff_distance(Ground.of(plot).polygon, true) < 1e-6


def test_a_bearing_beside_positions_along_the_plots_sides_turns_nothing(tmp_path):
    text = disks([(0.5, 0.5), (9.5, 39), (9, 1)], plot_width=10, plot_length=40, plot_bearing=70)
    [plot], _ = read_observations(table(tmp_path, text))
    assert (plot.window, plot.outline) == (Window(10, 40), None)


def test_an_outline_cuts_a_map_and_says_what_it_left_out(tmp_path):
    shrubs = table(tmp_path, disks([(5, 5), (15, 15), (10.3, 15), (18, 2)]))
    corners = table(tmp_path, "x,y\n" + "".join(f"{x},{y}\n" for x, y in ELL), "corners.csv")
    for outline in (corners, ELL):
        [plot], [note] = read_observations(shrubs, outline=outline)
        assert (plot.area, plot.x.tolist()) == (300, [5, 10.3, 18])
        assert "1 shrubs beyond the plot" in note
    [square], _ = read_observations(shrubs, outline=[(0, 20), (20, 20), (0, 0), (20, 0)])
    assert (square.window, square.outline) == (Window(20, 20), None)


def test_a_shape_cuts_the_window_that_a_file_carries(tmp_path):
    write_disks(Mosaic([115, 101], [215, 201], [1, 1], Window(30, 30, 100, 200)), path := tmp_path / "a.csv")
    [plot], _ = read_observations(path, circle=15)
    assert (plot.count, plot.outline.radius, plot.outline.center) == (1, 15, pytest.approx((115, 215)))
    [plot], [note] = read_observations(path, circle=30)
    assert (plot.count, plot.area) == (2, 900) and "reaches past" in note


def test_each_plot_takes_its_own_polygon_from_a_map_in_degrees(tmp_path):
    squares = [shapely.Point(x, 3.9e6).buffer(10, quad_segs=1) for x in (4e5, 4e5 + 100)]
    move = pyproj.Transformer.from_crs(32613, 4326, always_xy=True).transform
    degrees = shapely.to_wkb(shapely.transform(squares, move, interleaved=False))
    names = [np.array(["B", "other"], object)], ["plot"]
    pyogrio.raw.write(
        str(path := tmp_path / "p.gpkg"), degrees, *names, geometry_type="Polygon", crs="EPSG:4326"
    )
    text = disks([(4e5 + 101, 3.9e6), (4e5, 3.9e6)], plot=["A", "B"])
    plots, _ = read_observations(table(tmp_path, text), outline=path)
    assert [(plot.window.x0, plot.area) for plot in plots] == [
        pytest.approx((4e5 + 90, 200), abs=1e-3),
        pytest.approx((4e5 - 10, 200), abs=1e-3),
    ]
    in_feet = shapely.polygons(read_outlines(path).corners("b", Frame.of(FEET)))
    expected = pyproj.Transformer.from_crs(32613, 2258, always_xy=True).transform(4e5, 3.9e6)
    assert in_feet.centroid.coords[0] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"circle": 2}, "do not fit in a circle of 2 m"),
        ({"circle": 0}, "radius is 0 m"),
        ({"circle": 5, "size": (9, 9)}, "two shapes"),
        ({"turn": 8}, "Only a rectangle can be turned"),
        ({"circle": 5, "center": (900, 900)}, "away from the plot given"),
        ({"outline": [(0, 0), (9, 9)]}, "at least 3 corners"),
        ({"outline": [(0, 0), (9, 9), (9, 0), (0, 9), (2, 5)]}, "crosses itself"),
    ],
)
def test_refusals(tmp_path, choices, cause):
    with pytest.raises(MidstoryError, match=cause):
        read_observations(table(tmp_path, disks([(1, 1), (9, 9)])), **choices)
