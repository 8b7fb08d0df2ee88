import math
import zipfile

import numpy as np
import pyproj
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st

from midstory.core.errors import FileError
from midstory.core.geo.raster_reader import raster_extent, read_raster
from midstory.core.model.window import Window

RAMP = np.arange(12, dtype="float32").reshape(3, 4)
VRT = """<VRTDataset rasterXSize="4" rasterYSize="3"><VRTRasterBand dataType="Float32" band="1"><SimpleSource>
<SourceFilename>{}</SourceFilename><SourceBand>1</SourceBand></SimpleSource></VRTRasterBand></VRTDataset>"""


def at(raster, x, y):
    return raster.sample(np.array([x], float), np.array([y], float))[0]


def test_row_zero_is_south_and_cells_need_not_be_square(raster_file):
    raster = read_raster(raster_file(RAMP, cell=(2, 5)))
    assert raster.window == Window(8, 15, 500_000, 4_000_000, "EPSG:32613")
    assert raster.values[0].tolist() == [8, 9, 10, 11]
    assert at(raster, 500_007, 4_000_014) == 3
    assert math.isnan(at(raster, 499_999.5, 4_000_001))


@pytest.mark.parametrize(
    "transform",
    [
        rasterio.Affine(1, 0, 500_000, 0, 1, 4_000_000),
        rasterio.Affine(-1, 0, 500_040, 0, -1, 4_000_030),
        rasterio.Affine(0.8, 0.6, 500_000, 0.6, -0.8, 4_000_030),
    ],
    ids=["south up", "mirrored", "rotated"],
)
@pytest.mark.parametrize("crs", ["EPSG:32613", None])
def test_any_orientation_lands_where_rasterio_puts_it(raster_file, transform, crs):
    values = np.zeros((30, 40), "float32")
    values[2:9, 28:35] = 7
    raster = read_raster(raster_file(values, transform=transform, crs=crs))
    assert at(raster, *rasterio.transform.xy(transform, 5, 31)) == 7
    assert at(raster, *rasterio.transform.xy(transform, 24, 31)) == 0


@pytest.mark.parametrize(
    ("crs", "cell"), [("EPSG:4326", 1e-5), ("EPSG:3857", 1), ("EPSG:2258", 3), ("EPSG:5070", 1)]
)
def test_other_systems_are_put_on_the_domain(raster_file, crs, cell):
    place = (400_000.0, 3_950_000.0)
    x, y = pyproj.Transformer.from_crs("EPSG:32613", crs, always_xy=True).transform(*place)
    values = np.zeros((200, 200), "float32")
    values[146:154, 46:54] = 1
    path = raster_file(values, corner=(x - 50 * cell, y - 50 * cell), cell=(cell, cell), crs=crs)
    raster = read_raster(path, Window(60, 60, place[0] - 30, place[1] - 30, "EPSG:32613"))
    assert (at(raster, *place), at(raster, place[0] + 8, place[1])) == (1, 0)
    assert "reprojected" in raster.notes[0]


def test_degrees_and_web_mercator_go_to_utm_and_feet_become_metres(raster_file):
    ones = np.ones((100, 100), "float32")
    degrees = read_raster(raster_file(ones, corner=(147, -35), cell=(1e-5, 1e-5), crs="EPSG:4326"))
    assert degrees.window.crs == "EPSG:32755"
    assert degrees.window.height == pytest.approx(110.9, rel=0.01)
    mercator, _ = raster_extent(raster_file(ones, corner=(-11_688_546, 8_399_738), crs="EPSG:3857"))
    assert mercator.width == pytest.approx(50, rel=0.01)  # at 60° north
    feet = read_raster(raster_file(ones, corner=(1_700_000, 1_700_000), crs="EPSG:2258"))
    assert feet.window.width == pytest.approx(100 * 1200 / 3937)


@pytest.mark.parametrize(
    ("mark", "dtype", "declared"),
    [(-1.7e308, "float64", True), (255, "uint8", True), (-9999, "int16", False), (-3.4e38, "float32", False)],
)
def test_nodata_is_never_a_value(raster_file, mark, dtype, declared):
    values = RAMP.astype(dtype)
    values[0, 0] = mark
    raster = read_raster(raster_file(values, nodata=mark if declared else None))
    assert np.isnan(raster.values).sum() == 1
    assert (np.nanmin(raster.values), np.nanmax(raster.values)) == (1, 11)
    assert bool(raster.notes) != declared


def test_ascii_grids_zips_and_world_files(raster_file, tmp_path):
    plain = read_raster(raster_file(RAMP))
    ascii_grid = raster_file(RAMP, "grid.asc", driver="AAIGrid")
    baseline = raster_file(RAMP, "old.tif", profile="BASELINE", tfw="YES")
    with zipfile.ZipFile(tmp_path / "zipped.zip", "w") as archive:
        archive.write(tmp_path / "layer.tif", "folder/Layer.TIF")
    for path in (ascii_grid, baseline, tmp_path / "zipped.zip"):
        raster = read_raster(path)
        assert raster.window == plain.window
        assert np.array_equal(raster.values, plain.values)


ASCII_GRID = "ncols 3\r\nnrows 2\r\nxllcorner 10\r\nyllcorner 20\r\ncellsize 2.5\r\n1.5 {} 3\r\n4 5 6\r\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_ascii_grid_as_notepad_saves_it(tmp_path, encoding):
    data = ASCII_GRID.format("nan").encode(encoding)
    (tmp_path / "a.asc").write_bytes(data)
    np.testing.assert_array_equal(read_raster(tmp_path / "a.asc").values, [[4, 5, 6], [1.5, np.nan, 3]])
    assert (tmp_path / "a.asc").read_bytes() == data


@given(
    st.sampled_from(["NA", "*", "null", ""])
    | st.text("NA/#?é\0", min_size=1, max_size=4).filter(lambda t: "NAN" not in t)
)
def test_a_word_or_a_gap_in_an_ascii_grid_is_not_read_as_zero(tmp_path, word):
    (tmp_path / "a.asc").write_bytes(ASCII_GRID.format(word).encode())
    with pytest.raises(FileError, match=r"a\.asc: "):
        read_raster(tmp_path / "a.asc")


def test_degrees_with_no_crs_are_not_taken_for_metres(raster_file):
    with pytest.raises(FileError, match="seems to be in degrees"):
        read_raster(raster_file(RAMP, corner=(-106, 35), cell=(1e-4, 1e-4), crs=None))


def test_a_layer_elsewhere_is_explained(raster_file):
    with pytest.raises(FileError, match=r"layer\.tif: does not overlap the domain: it lies at x 500000 to"):
        read_raster(raster_file(RAMP), Window(10, 10, 400_000, 4_000_000, "EPSG:32613"))


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize("name", ["link.vrt", "link.tif", "link.asc"])
def test_a_vrt_is_not_followed_under_any_name(raster_file, tmp_path, name):
    (tmp_path / name).write_text(VRT.format(raster_file(RAMP)), encoding="utf-8")
    with rasterio.open(tmp_path / name) as followed:
        assert followed.read(1).max() == 11
    with pytest.raises(FileError, match=name):
        read_raster(tmp_path / name)


def test_a_huge_raster_is_refused_whole_but_read_in_part(tmp_path):
    transform = rasterio.Affine(1, 0, 500_000, 0, -1, 4_050_000)
    shape = {
        "width": 50_000,
        "height": 50_000,
        "count": 1,
        "dtype": "uint8",
        "tiled": True,
        "sparse_ok": True,
    }
    rasterio.open(tmp_path / "huge.tif", "w", crs="EPSG:32613", transform=transform, **shape).close()
    with pytest.raises(FileError, match="2,500,000,000 raster cells is over the limit"):
        read_raster(tmp_path / "huge.tif")
    part = read_raster(tmp_path / "huge.tif", Window(50, 50, 510_000, 4_010_000, "EPSG:32613"))
    assert part.values.shape == (54, 54)


@given(st.integers(0, 450), st.binary(max_size=6), st.booleans())
def test_damage_gives_a_raster_or_one_clear_line(raster_file, place, junk, cut):
    path = raster_file(RAMP)
    data = path.read_bytes()
    path.write_bytes(data[:place] + junk + (b"" if cut else data[place + len(junk) :]))
    try:
        assert read_raster(path).values.ndim == 2
    except FileError as error:
        assert str(error).startswith("layer.tif: ") and "\n" not in str(error)
    path.unlink()
