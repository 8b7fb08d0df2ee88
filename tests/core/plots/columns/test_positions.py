import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from midstory.core.errors import MidstoryError


@pytest.mark.parametrize(
    ("titles", "values"),
    [
        ("Distance,Azimuth", "2,135"),
        ("dist_cm,azimuth_deg,r_m", "200,135"),
        ("Distance from plot center (m),Bearing (°)", "2,135°"),
        ("HD,Azimuth (gon)", "2,150"),
        ("distance,bearing_rad", "2,2.35619449"),
        ("distance,direction", "2,SE"),
        ("distance,bearing", "2,S 45° E"),
    ],
)
def test_bearings_run_clockwise_from_north(read, titles, values):
    titles += "" if "r_m" in titles else ",r"
    [plot], notes = read(f"{titles}\n{values},0.5\n", circle=5)
    assert (*plot.x, *plot.y, *plot.r, notes) == (pytest.approx(2**0.5), pytest.approx(-(2**0.5)), 0.5, ())


@settings(max_examples=20, deadline=None)
@given(st.lists(st.complex_numbers(min_magnitude=0.1, max_magnitude=7), min_size=1, max_size=4))
def test_polar_and_plain_positions_agree(read, places):
    rows = "".join(f"{abs(z):.9f},{(90 - np.angle(z, deg=True)) % 360:.9f},0.5\n" for z in places)
    [plot], _ = read("dist,az,r\n" + rows, (14, 14), (100, 200))
    assert plot.x + 1j * plot.y == pytest.approx(np.array(places) + (100 + 200j), abs=1e-6)
    assert plot.window.center == (100, 200)


def test_the_plot_is_about_its_centre(read):
    text = "dist,az,r\n0,,0.5\n7.2,270,0.5\n"
    [plot], [note] = read(text)
    assert (plot.outline.radius, plot.count) == (7.5, 2) and "--circle" in note
    assert read(text, (20, 20)).observations[0].window.bounds == (-10, -10, 10, 10)
    with pytest.raises(MidstoryError, match="1 of 2 shrubs lie outside"):
        read(text, circle=5)
    text = "Easting,Northing,Dist (ft),Az,r,Plot radius\n" + "".join(
        f"4e5,4e6,{d},10,2,24\n" for d in (3, 9, 20)
    )
    [plot], _ = read(text)
    assert (plot.outline.radius, plot.count, len(set(plot.x))) == (pytest.approx(7.3152), 3, 3)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2,390,1\n", "more than a full turn"),
        ("2,,1\n", "column az: the cell has no value"),
        ("2,up,1\n", "not a bearing"),
        ("2,1.5,1\n" * 6, "as radians are"),
    ],
)
def test_refusals(read, rows, cause):
    with pytest.raises(MidstoryError, match=cause):
        read("dist,az,r\n" + rows, circle=5)
