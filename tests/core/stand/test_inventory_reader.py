import numpy as np
import pandas as pd
import pyproj
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from midstory.core.errors import MidstoryError
from midstory.core.stand.inventory_reader import read_postfire_data
from midstory.core.stand.postfire import estimate_postfire
from midstory.demo_data import demo_path

SAMPLE = """state,x,y,year,burn_year,lag,density
OR,1000,2000,2010,2005,5,300
OR,1500,2000,2011,2005,6,0
ID,9,9,2011,,,4
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("inventory") / "plots.csv"

    def read_(text, *maps, **options):
        path.write_text(text, encoding="utf-8")
        return read_postfire_data(path, *maps, **options)

    return read_


@pytest.mark.parametrize(
    ("title", "area"),
    [
        ("TPA", 4046.856),
        ("Trees per acre", 4046.856),
        ("stems/ha", 1e4),
        ("Density (per m²)", 1),
        ("density", 1e4),
    ],
)
def test_the_unit_is_read_from_the_header(read, title, area):
    assert read(f"region,{title}\na,5\n").inventory.per_square_metres == pytest.approx(area)


def test_years_are_found_in_dates(read):
    dates = ["2005", "2005.0", "2005-07-30", "7/30/2005", "30.07.2005", "20050730", "2005/07/30 00:00:00"]
    assert (
        read("date,density\n" + "".join(f"{date},1\n" for date in dates)).inventory.year.tolist()
        == [2005] * 7
    )


def test_plots_in_degrees_land_on_the_same_burns(read):
    maps = demo_path("synthetic_burns.geojson"), demo_path("synthetic_regions.geojson")
    frame = pd.read_csv(demo_path("synthetic_inventory.csv"))
    mover = pyproj.Transformer.from_crs(32612, 4326, always_xy=True)
    frame["lon"], frame["lat"] = mover.transform(frame.x, frame.y)
    moved = read(frame.drop(columns=["x", "y"]).to_csv(), *maps).inventory
    np.testing.assert_allclose([moved.x, moved.y], [frame.x, frame.y], rtol=0, atol=0.01)
    with pytest.raises(MidstoryError, match="no plot lies in any outline"):
        read(frame.to_csv(), *maps, crs="EPSG:32611")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("region,biomass\na,1\n", "Choose the one to estimate"),
        ("density\n-9999\n", "below 0"),
        ("density,year\n5,7/30/05\n", "is not a year"),
        ("density,year,burn_year\n5,2001,2005\n", "after the measurement"),
        ("density,year,burn_year,lag\n5,2010,2005,4\n", "not the year less the burn year"),
        ("density (per plot)\n5\n", "not a known area"),
        ("density,lon,lat\n5,45,-120\n", "no place on a map"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(MidstoryError, match=f"^plots.csv: .*{cause}"):
        read(text)


@settings(max_examples=100)
@given(st.integers(0, len(SAMPLE)), st.integers(0, 10), st.text(',\n"-.e09 a', max_size=4))
def test_damaged_inventories_are_estimated_or_refused(read, at, lost, added):
    try:
        study = estimate_postfire(read(SAMPLE[:at] + added + SAMPLE[at + lost :]))
    except MidstoryError as error:
        assert "\n" not in str(error)
    else:
        assert study.rows
