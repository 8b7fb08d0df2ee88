from pathlib import Path

import numpy as np
import pytest
import rasterio
import shapely
from quicfire_tools.utils import read_dat_file

from midstory.demo_data import demo_path


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def density(result, folder="out"):
    nz, ny, nx = result["shape"]
    return read_dat_file(Path(folder, "treesrhof.dat"), nx, ny, nz)


def test_a_plain_table_exports_with_a_size(cli):
    Path("a.csv").write_text("x,y,r\n3,17,1\n", encoding="utf-8")
    flags = ("export", "a.csv", "--size", 30, 20, "--json", "--bulk-density", 1, "--crown-base", 0.5)
    outcome = cli(*flags, "--format", "quicfire", "--cell", 3, 2, 0.5, "-o", "out")
    assert "given 1.5 m" in outcome.err
    assert (outcome.json["shape"], outcome.json["mass_kg"]) == ([3, 10, 10], pytest.approx(np.pi / 2))
    assert density(outcome.json)[:, 8, :2].sum() * 3 == pytest.approx(np.pi / 2)
    trees = cli(*flags, "--format", "trees", "-o", "list").json
    assert (trees["shape"], trees["mass_kg"]) == ([3, 10, 15], pytest.approx(np.pi / 2))


@pytest.mark.parametrize("name", ["a.csv", "a.gpkg"])
def test_exporting_a_generated_layout_equals_generating_the_grids(cli, name):
    flags = (
        "generate",
        "--boundary",
        demo_path("synthetic_boundary.geojson"),
        "--density",
        0.05,
        "--moisture",
        1.2,
        "--exclude",
        f"{demo_path('synthetic_road.geojson')}=3",
    )
    direct = cli(*flags, "--format", "quicfire", "-o", "direct", "--json").json
    cli(*flags, "-o", name)
    Path("a.gpkg.json").unlink(missing_ok=True)  # a GeoPackage holds its own record
    exported = cli("export", name, "--format", "quicfire", "-o", "out", "--json").json
    assert exported["parameters"] == direct["parameters"] and exported["cleared_kg"] > 0
    np.testing.assert_allclose(density(exported), density(direct, "direct"), atol=2e-3)
    cli("export", name, "-o", "a.tif")
    with rasterio.open("a.tif") as file:
        load = file.read(3, masked=True)
    assert load.mask[0, 0] and load.sum() * 4 == pytest.approx(exported["mass_kg"], rel=1e-4)


def test_a_new_exclusion_removes_shrubs_from_a_list(cli):
    Path("a.csv").write_text("x,y,r,h\n3,3,1,1\n15,15,1,1\n", encoding="utf-8")
    Path("pond.geojson").write_text(shapely.to_geojson(shapely.box(10, 10, 20, 20)), encoding="utf-8")
    cli("export", "a.csv", "--size", 20, 20, "--exclude", "pond.geojson", "-o", "list.txt")
    assert np.loadtxt("list.txt")[:3].tolist() == [1, 3, 3]


def test_the_record_of_other_ground_or_of_an_edited_layout_is_not_claimed(cli):
    cli("generate", "--size", 20, 20, "-o", "a.csv")
    Path("a.csv").write_text("x,y,r,h\n3,3,1,1\n", encoding="utf-8")
    for side in (20, 30):
        assert cli("export", "a.csv", "--size", side, side, "-o", "a.txt", "--json").json["seed"] is None


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--format quicfire -o out", "holds 2 plots"),
        ("--plot 3 --format quicfire -o out", "has no plot '3'"),
        ("--plot 1 -o out", "does not say what to write"),
        ("--plot 1 -o a.csv", "also an input"),
        ("--plot 1 --moisture 80 -o a.txt", "80% is 0.8"),
        ("--plot 1 --cell 0 2 1 --format quicfire -o out", "Give sides from"),
        ("--plot 1 --cell 1 2 1 -o a.tif", "square"),
        ("--plot 1 --merge . -o out", "holds no treesrhof.dat"),
        ("--plot 1 -o nowhere/a.txt", "does not exist"),
    ],
)
def test_a_mistake_gets_one_line_and_no_file(cli, tmp_path, flags, words):
    Path("a.csv").write_text("x,y,r,plot\n3,3,1,1\n4,4,1,2\n", encoding="utf-8")
    assert words in cli("export", "a.csv", "--size", 10, 10, *flags.split()).error
    assert [file.name for file in tmp_path.iterdir()] == ["a.csv"]
