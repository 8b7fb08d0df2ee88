import zipfile

import numpy as np
import pyproj
import pytest
import rasterio

from midstory.core.errors import FileError
from midstory.core.geo.raster_reader import raster_extent, read_raster
from midstory.core.landscape.layers import load_terrain
from midstory.core.model.window import Window

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
RAMP = np.arange(1, 13, dtype="float32").reshape(3, 4)
ARCINFO = "Projection UTM\nZone 13\nDatum NAD83\nSpheroid GRS80\nUnits METERS\nZunits {}\nParameters\n"


def first_height(path):
    return load_terrain(path, raster_extent(path)[0])[0].raster.values[-1, 0]


def test_a_plain_tiff_has_cells_of_a_metre(raster_file):
    raster = read_raster(raster_file(RAMP, crs=None, transform=None))
    assert raster.window == Window(4, 3) and "not georeferenced" in raster.notes[0]


@pytest.mark.parametrize("world", ["a.tfw", "a.tifw", "a.wld", "A.TFW"])
def test_world_files_and_the_prj_beside_them(raster_file, tmp_path, world):
    path = raster_file(RAMP, "a.tif", crs=None, transform=None)
    (tmp_path / world).write_text("2\n0\n0\n-2\n380001\n3970019\n", encoding="utf-8")
    assert read_raster(path).window == Window(8, 6, 380_000, 3_970_014)
    (tmp_path / "a.prj").write_text(pyproj.CRS("EPSG:26913").to_wkt("WKT1_ESRI"), encoding="utf-8")
    assert read_raster(path).window.crs == "EPSG:26913"


def test_a_mask_beside_the_file_or_in_its_zip(raster_file, tmp_path):
    path = raster_file(RAMP)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False), rasterio.open(path, "r+") as file:
        file.write_mask(RAMP > 4)
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        for name in ("layer.tif", "layer.tif.msk"):
            archive.write(tmp_path / name, f"maps\\{name}")
    for each in (path, tmp_path / "both.zip"):
        np.testing.assert_array_equal(np.isnan(read_raster(each).values[::-1]), RAMP <= 4)
    assert not np.isnan(read_raster(path, content=None).values).any()


def test_a_mask_or_an_overview_leads_nowhere(raster_file, tmp_path, unvisited):
    path = raster_file(RAMP)
    item = f'<MDI key="OVERVIEW_FILE">/vsicurl/{unvisited}/a.tif</MDI>'
    (tmp_path / "layer.tif.aux.xml").write_text(
        f'<PAMDataset><Metadata domain="OVERVIEWS">{item}</Metadata></PAMDataset>', encoding="utf-8"
    )
    assert read_raster(path).values.max() == 12
    with rasterio.open(raster_file((RAMP > 4).astype("uint8"), "layer.tif.msk"), "r+") as mask:
        mask.update_tags(INTERNAL_MASK_FLAGS_1=2)
        mask.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=f"/vsicurl/{unvisited}/b.tif")
    assert np.isnan(read_raster(path).values).sum() == 4
    (tmp_path / "layer.tif.msk").write_text('<VRTDataset rasterXSize="4" rasterYSize="3"/>', encoding="utf-8")
    with pytest.raises(FileError, match="no TIFF mask"):
        read_raster(path)


@pytest.mark.parametrize("options", [{}, {"compressed": "YES"}, {"use_spill": "YES"}])
def test_erdas_imagine(raster_file, options):
    raster = read_raster(raster_file(RAMP, "canopy.img", driver="HFA", nodata=1, **options))
    assert raster.window == Window(4, 3, 500_000, 4_000_000, "EPSG:32613")
    np.testing.assert_array_equal(raster.values[::-1], np.where(RAMP == 1, np.nan, RAMP))


def test_an_imagine_file_cannot_name_cells_in_another_folder(raster_file):
    path = raster_file(RAMP, "canopy.img", driver="HFA", use_spill="YES")
    path.write_bytes(path.read_bytes().replace(b"canopy.ige", b"../opy.ige"))
    with pytest.raises(FileError, match="another folder"):
        read_raster(path)


@pytest.mark.parametrize(
    ("unit", "metres"),
    [("centimeter", 0.01), ("mm", 0.001), ("Decimetres", 0.1), ("Foot_US", 1200 / 3937), ("height in m", 1)],
)
def test_a_bands_unit_of_height(raster_file, unit, metres):
    with rasterio.open(path := raster_file(RAMP), "r+") as file:
        file.units = (unit,)
    assert first_height(path) == pytest.approx(metres, rel=2e-7)


@pytest.mark.parametrize(
    ("projection", "metres"),
    [
        (ARCINFO.format("FEET"), 0.3048),
        (ARCINFO.format("3.28084"), 0.3048),
        (ARCINFO.format("100.0"), 0.01),
        (ARCINFO.format("NO"), 1),
        (pyproj.CRS("EPSG:26913+6360").to_wkt("WKT1_ESRI"), 1200 / 3937),
    ],
    ids=["feet", "feet by number", "centimetres by number", "none", "vertical system"],
)
def test_the_unit_of_height_in_a_prj(raster_file, projection, metres):
    path = raster_file(RAMP, "dem.asc", driver="AAIGrid")
    path.with_suffix(".prj").write_text(projection, encoding="utf-8")
    assert first_height(path) == pytest.approx(metres, rel=2e-7)
