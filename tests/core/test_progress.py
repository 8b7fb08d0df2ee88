"""Readers work in pieces so that they can be cancelled. That must not change what they read."""

import itertools
import zipfile

import numpy as np
import openpyxl
import pytest
import shapely

from midstory.core import Cancelled, Landscape, Window, load_exclusion, load_terrain, read_observations
from midstory.core.export.zip_writer import zip_folder
from midstory.core.geo import raster, vector_layers
from midstory.core.geo.raster_reader import read_raster
from midstory.core.geo.vector_reader import read_vector
from midstory.core.landscape.terrain import terrain_covariate
from midstory.core.progress import cancellable, silent
from midstory.demo_data import demo_path

GROUND = Window(60, 50, 500_000, 4_000_000, "EPSG:32613")
HILLS = np.add.outer(np.sin(np.arange(50) / 7), np.cos(np.arange(60) / 9)).astype("float32")


def cancel_at(number):
    calls = itertools.count()

    def check():
        if next(calls) == number:
            raise Cancelled

    return cancellable(check)


def lines(count):
    rng = np.random.default_rng(1)
    starts = rng.uniform(GROUND.bounds[:2], GROUND.bounds[2:], (count, 1, 2))
    return shapely.linestrings(starts + rng.normal(0, 0.4, (count, 3, 2)))


def test_every_reader_stops_at_each_checkpoint_without_blaming_the_file(tmp_path, raster_file, vector_file):
    book = openpyxl.Workbook()
    for row in (("x", "y", "r"), (1, 2, 0.5)):
        book.active.append(row)
    book.save(tmp_path / "plot.xlsx")
    with zipfile.ZipFile(tmp_path / "hills.zip", "w") as archive:
        archive.write(raster_file(HILLS, "hills.asc", driver="AAIGrid"), "hills.asc")
    mask, shapes = raster_file((HILLS > 1).astype("uint8")), vector_file(lines(5))
    for read in (
        lambda: read_observations(demo_path("synthetic_plots.csv")),
        lambda: read_observations(tmp_path / "plot.xlsx"),
        lambda: read_vector(demo_path("synthetic_regions.geojson")),
        lambda: load_terrain(tmp_path / "hills.zip", GROUND),
        lambda: load_exclusion(mask, GROUND),
        lambda: load_exclusion(shapes, GROUND, 1),
    ):
        passed = []
        with cancellable(lambda passed=passed: passed.append(1)):
            read()
        assert passed
        for number in range(len(passed)):
            with cancel_at(number), pytest.raises(Cancelled):
                read()


def test_a_raster_in_strips_is_the_raster_whole(raster_file, monkeypatch):
    path = raster_file(np.where(HILLS > 1.9, -9999, HILLS), crs="EPSG:3857", corner=(-1.17e7, 4.3e6))

    def read():
        warped = read_raster(path)
        terrain, _ = load_terrain(raster_file(HILLS, "hills.tif"), GROUND)
        return warped.notes, warped.values, terrain_covariate(terrain, "slope", GROUND).raster.values

    whole = read()
    monkeypatch.setattr(raster, "CELLS_AT_ONCE", 400)
    np.testing.assert_equal(read(), whole)


def test_a_shapefile_in_pieces_has_each_live_record_once(vector_file, monkeypatch):
    path = vector_file(lines(10), "roads.shp")
    table = bytearray(path.with_suffix(".dbf").read_bytes())
    header, record = (int.from_bytes(table[at : at + 2], "little") for at in (8, 10))
    table[header + record] = ord("*")  # dBase's mark for a deleted record
    path.with_suffix(".dbf").write_bytes(table)
    monkeypatch.setattr(vector_layers, "FEATURES_AT_ONCE", 3)
    assert read_vector(path).geometries.tolist() == np.delete(lines(10), 1).tolist()


@pytest.mark.parametrize(("count", "buffer"), [(3000, 0.02), (700, 1.5), (700, 4)])
def test_ground_left_by_many_shapes_is_that_of_one_union(vector_file, count, buffer):
    outlines = shapely.buffer(lines(count), buffer, quad_segs=3)
    exclusion, _ = load_exclusion(vector_file(outlines), GROUND)
    left = shapely.box(*GROUND.bounds).difference(shapely.union_all(outlines))
    assert Landscape(GROUND, exclusions=(exclusion,)).allowed.area == pytest.approx(left.area, abs=1e-5)
    assert shapely.is_valid(shapely.multipolygons(exclusion.region(GROUND).parts))


def test_a_zipped_folder_holds_every_file_and_can_be_cancelled(tmp_path):
    (tmp_path / "grids" / "a").mkdir(parents=True)
    contents = {"a/rhof.dat": bytes(range(256)) * 20_000, "empty.txt": b""}
    for name, data in contents.items():
        (tmp_path / "grids" / name).write_bytes(data)
    with zipfile.ZipFile(zip_folder(tmp_path / "grids", silent)) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == contents

    def cancel(*_):
        raise Cancelled

    with pytest.raises(Cancelled):
        zip_folder(tmp_path / "grids", cancel)
