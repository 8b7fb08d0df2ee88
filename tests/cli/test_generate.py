import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
from quicfire_tools.utils import read_dat_file

from midstory.core.calibration.fit import Fit, Verdict
from midstory.core.landscape.landscape import Landscape
from midstory.core.landscape.layers import load_covariate, load_domain
from midstory.core.landscape.tiles import generate_landscape
from midstory.core.model.parameters import Parameters
from midstory.core.model.window import Window
from midstory.core.priors.priors import MODEL_NAMES, Priors
from midstory.core.project import Project, save_project
from midstory.demo_data import demo_path


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def shrubs(path="a.csv"):
    return pd.read_csv(path, usecols=["x", "y", "r", "h"])


def under(raster, table):
    with rasterio.open(raster) as file:
        return file.read(1, masked=True)[rasterio.transform.rowcol(file.transform, table.x, table.y)]


def test_a_layout_carries_its_window_and_follows_its_flags(cli):
    flags = (
        "--size",
        80,
        50,
        "--density",
        0.5,
        "--radius",
        0.4,
        "--radius-sd",
        0,
        "--height",
        2,
        "--seed",
        5,
    )
    count = cli("generate", *flags, "-o", "a.csv", "--json").json["count"]
    table = shrubs()
    assert len(table) == count == pytest.approx(2000, rel=0.07)
    assert (table.r == 0.4).all() and table.h.mean() == pytest.approx(2, abs=0.03)
    assert 0 <= table.x.min() < table.x.max() <= 80 and 0 <= table.y.min() < table.y.max() <= 50
    assert cli("metrics", "a.csv", "--json").json["plots"][0]["count"] == count
    cli("generate", *flags, "--workers", 1, "-o", "b.csv")
    assert table.equals(shrubs("b.csv"))


def test_a_target_cover_is_reached(cli):
    cli("generate", "--size", 100, 100, "--cover", 0.3, "--spacing", 0.3, "-o", "a.csv")
    assert cli("metrics", "a.csv", "--json").json["plots"][0]["cover"] == pytest.approx(0.3, abs=0.003)


def test_an_ensemble_gives_each_layout_its_own_posterior_draw(cli):
    draws = {name: np.full((1, 50), getattr(Parameters, name)) for name in MODEL_NAMES}
    draws["density"] = np.linspace(0.1, 0.3, 50)[None]
    fit = Fit(
        draws, Priors(), "extended", "emulator", "thinned", 0, 1, Window(30, 30), 0, {}, Verdict("good", "")
    )
    save_project(Project(fit=fit), "fit.midstory")
    flags = ("generate", "--from", "fit.midstory", "--size", 40, 40, "--radius", 0.5, "--json")
    layouts = cli(*flags, "--ensemble", 4, "-o", "a.csv").json["layouts"]
    used = pd.DataFrame([each["parameters"] for each in layouts])
    assert used.density.nunique() == 4 and used.density.isin(draws["density"][0]).all()
    assert set(used.radius) == {0.5} and set(used.count_rule) == {"thinned"}
    cli(*flags, "--seed", 2, "-o", "third.csv")
    assert shrubs("a_003.csv").equals(shrubs("third.csv"))
    assert cli(*flags, "--use", "median", "-o", "a.csv").json["parameters"]["density"] == pytest.approx(0.2)


def test_a_saved_landscape_needs_none_of_its_files(cli):
    path = shutil.copy(demo_path("synthetic_canopy.tif"), "canopy.tif")
    window = load_domain(path)[0].window
    landscape = Landscape(window, covariates=(load_covariate(path, window, 4)[0],))
    save_project(Project(landscape=landscape, seed=8), "unit.midstory")
    shutil.move(path, "gone")
    assert cli("generate", "--from", "unit.midstory", "-o", "a.csv").status == 0
    np.testing.assert_allclose(
        shrubs().x, generate_landscape(landscape, Parameters(), 8).x, atol=1e-6, rtol=0
    )


def test_a_record_makes_the_same_files_again(cli, tmp_path):
    shutil.copy(demo_path("synthetic_canopy.tif"), "a=b.tif")
    made = cli(
        "generate",
        "--boundary",
        demo_path("synthetic_boundary.geojson"),
        "--covariate",
        "a=b.tif=2,invert,clip=1",
        "--terrain",
        demo_path("synthetic_terrain.tif"),
        "--northness",
        1.5,
        "--moisture",
        0.6,
        "--seed",
        3,
        "--avoid",
        f"{demo_path('synthetic_road.geojson')}=5,buffer=3",
        "--format",
        "quicfire",
        "-o",
        "one",
        "--json",
    ).json
    assert cli("generate", "--again", "one", "-o", "two").status == 0
    assert len(made["files"]) == 5
    for name in made["files"]:
        assert (tmp_path / "one" / name).read_bytes() == (tmp_path / "two" / name).read_bytes()
    assert json.loads((tmp_path / "two" / "midstory.json").read_text())["covariates"][0]["invert"] is True
    shutil.copy(demo_path("synthetic_terrain.tif"), "a=b.tif")
    assert "has changed since" in cli("generate", "--again", "one", "-o", "three").error


def test_a_size_is_laid_on_the_raster_or_at_its_origin(cli, raster_file):
    flags = (
        "generate",
        "--size",
        20,
        10,
        "--covariate",
        f"{raster_file(np.eye(50, dtype='float32'))}=1",
        "-o",
        "a.csv",
    )
    assert cli(*flags, "--json").json["window"]["x0"] == 500_000
    window = cli(*flags, "--origin", 500_020, 4_000_030, "--json").json["window"]
    assert Window(**window) == Window(20, 10, 500_020, 4_000_030, "EPSG:32613")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--size 0 10", "above 0"),
        ("--size 10 10 --density -1", "density"),
        ("--size 10 10 --density 1 --spacing 1", "jams"),
        ("--size 1e7 1e7", "over the limit of 1,000,000 ha"),
        ("--size 10 10 --cover 30", "such as 0.3"),
        ("--size 10 10 --slope 1", "--terrain"),
        ("--size 10 10 --origin 5 5 --crs 4326", "projected CRS"),
        ("--covariate missing.tif=1", "missing.tif: does not exist"),
        ("--covariate {canopy}=heavy", "'heavy'"),
        ("--covariate {canopy}", "has no weight"),
        ("--covariate {road}=1", "--exclude or --avoid"),
        ("--covariate {canopy}=1 --exclude {road}", "no width"),
        ("--covariate {canopy}=1 --exclude {road}=900", "No ground is left"),
        ("--size 10 10 --exclude {road}=3", "does not overlap"),
        ("--boundary {road}", "no polygon"),
    ],
)
def test_a_mistake_gets_one_line_and_no_file(cli, tmp_path, flags, words):
    files = {"canopy": demo_path("synthetic_canopy.tif"), "road": demo_path("synthetic_road.geojson")}
    assert words in cli("generate", *(each.format(**files) for each in flags.split()), "-o", "a.csv").error
    assert not list(tmp_path.iterdir())


def test_a_killed_process_leaves_no_layout(tmp_path):
    command = [sys.executable, "-m", "midstory.cli", "generate", "--size", "6000", "6000", "-o", "a.csv"]
    with subprocess.Popen(command) as process:
        while process.poll() is None and not any(file.stat().st_size for file in tmp_path.iterdir()):
            time.sleep(0.02)
        process.kill()
    assert {file.suffix for file in tmp_path.iterdir()} == {".partial"}


def test_the_papers_figure_9_is_denser_under_tall_canopy(cli, reference_data):
    canopy = reference_data / "covariates" / "LA_CHM.tif"
    with rasterio.open(canopy) as file:
        tall_share = (file.read(1) > 15).mean()

    def tall_against_low(weight):
        cli(
            "generate",
            "--density",
            0.025,
            "--lengthscale",
            5,
            "--covariate",
            f"{canopy}={weight}",
            "-o",
            "a.csv",
        )
        tall = under(canopy, shrubs()) > 15
        assert len(tall) == pytest.approx(0.025 * 417 * 201, rel=0.07)
        return tall.mean() / tall_share / ((~tall).mean() / (1 - tall_share))

    assert tall_against_low(0) == pytest.approx(1, abs=0.2)
    assert tall_against_low(4.6) > 1.8


def test_no_shrub_and_no_fuel_falls_on_the_j5gr_road(cli, reference_data, tmp_path):
    road, terrain = (
        reference_data / "covariates" / name for name in ("j5gr_centerline_971487.gpkg", "j5gr_dtm.tif")
    )
    cli(
        "generate",
        "--terrain",
        terrain,
        "--slope",
        -2,
        "--exclude",
        f"{road}=8",
        "--density",
        0.03,
        "-o",
        "a.csv",
    )
    lines = shapely.union_all(
        [pyogrio.read_dataframe(road, layer=name).geometry[0] for name in ("original", "corrected")]
    )
    table = shrubs().query("x > 296750")
    assert 8 <= shapely.distance(lines, shapely.points(table.x, table.y)).min() < 8.2
    nz, ny, nx = cli("export", "a.csv", "--format", "quicfire", "-o", "grids", "--json").json["shape"]
    fuel = read_dat_file(tmp_path / "grids" / "treesrhof.dat", nx, ny, nz).sum(0)
    x, y = np.meshgrid(296_001 + 2 * np.arange(nx), 5_499_001 + 2 * np.arange(ny))
    assert not fuel[shapely.contains_xy(lines.buffer(8.9), x, y)].any()
    with rasterio.open(terrain) as file:
        heights = file.read(1)[::-1].reshape(ny, 2, nx, 2).mean((1, 3))
    np.testing.assert_allclose(
        read_dat_file(tmp_path / "grids" / "topo.dat", nx, ny, None), heights, atol=1e-3
    )


def test_the_kootenay_blocks_bound_a_layout_despite_the_nodata(cli, reference_data):
    blocks, canopy = (
        reference_data / "covariates" / name for name in ("kootenayBlocks.shp", "kootenayCHM.tif")
    )
    cli("generate", "--boundary", blocks, "--covariate", f"{canopy}=3", "-o", "a.csv")
    table, polygons = shrubs(), pyogrio.read_dataframe(blocks).geometry
    assert shapely.contains_xy(polygons.union_all(), table.x, table.y).all()
    assert all(shapely.contains_xy(polygon, table.x, table.y).any() for polygon in polygons)
    assert len(table) == pytest.approx(0.25 * polygons.area.sum(), rel=0.06)
    with Path("a.csv.json").open(encoding="utf-8") as file:
        [scale] = json.load(file)["covariates"]
    assert (scale["low"], scale["high"]) == pytest.approx((0.0347, 13.491), abs=1e-3)
