import pytest

from midstory.core.errors import MidstoryError


def shrub(read, titles, values, **choices):
    [plot], notes = read(f"x,y,{titles}\n1,2,{values}\n4,5,{values}\n", (10, 10), **choices)
    return plot, notes


@pytest.mark.parametrize(
    ("titles", "values"),
    [
        ("ht_cm,d1_cm,d2_cm", "60,125,80"),
        ("Crown diameter 1 (cm),Crown diameter 2", "125,80"),
        ("Crown width (N-S),Crown width (E-W)", "1.25,0.8"),
        ('"Crown (N-S, cm)","Crown (E-W, cm)"', "125,80"),
        ("CW_NS,CW_EW,DBH", "1.25,0.8,4"),
        ("CanopyLengthCm,CanopyWidthCm", "125,80"),
        ("Length,Width", "1.25,0.8"),
        ("Max diameter,Perp. diameter", "1.25,0.8"),
        ("Crown diameter,Crown diameter perpendicular", "1.25,0.8"),
        ("stemDiameter,maxCrownDiameter,ninetyCrownDiameter", "4,1.25,0.8"),
        ("major_axis,minor_axis", "1.25,0.8"),
        ("crown_diam_x,crown_diam_y", "1.25,0.8"),
        ("r1,r2", "0.625,0.4"),
        ("r_n,r_e,r_s,r_w", "0,0.6,0.9,0.5"),
        ("Basal diameter (cm),Stem diam,Canopy diameter", "4,3,1"),
        ("r,crown_area,crown_width", "0.5,0.79,1"),
        ("r,area", "0.5,100"),
        ("r,crown_width", "0.5,"),
        ("r,rep_note,width", "0.5,a,wide"),
    ],
)
def test_sizes_that_leave_no_choice_give_no_note(read, titles, values):
    plot, notes = shrub(read, titles, values)
    assert (plot.r.tolist(), notes) == (pytest.approx([0.5, 0.5]), ())


@pytest.mark.parametrize(
    ("titles", "values", "said"),
    [
        (
            "Diameter (cm),Crown width (m)",
            "4,1",
            "'Crown width (m)' was read as the crown's size, and not 'Diameter (cm)'",
        ),
        ("radius,Canopy area (m2)", "0.03,0.785398", "and not 'radius'"),
        ("Diameter (cm),Width", "4,1", "'Width' was read"),
        ("diam_cm,d1,d2", "4,1.25,0.8", "'d1' and 'd2' was read"),
        ("crown_length,crown_width", "1.6,0.625", "two widths"),
        ("d1,d2", "1,", "taken to be round"),
        ("d", "1", "'d' was taken to be the crown's diameter"),
        ("diameter,units", "100,cm", "read in cm"),
        ("r,h,Max height", "0.5,1,2", "and not 'Max height'"),
    ],
)
def test_a_choice_is_said(read, titles, values, said):
    plot, [note] = shrub(read, titles, values)
    assert plot.r == pytest.approx([0.5, 0.5], abs=1e-6) and said in note


def test_the_user_chooses_columns_and_units_and_hears_what_was_read(read):
    readings = []
    columns = {"diameter": "A,B", "height": "top (cm)"}
    plot, notes = shrub(
        read, "crown_width,A,B,top,h", "9,1.25,0.8,80,7", columns=columns, on_reading=readings.append
    )
    assert (*plot.r, *plot.h, notes) == (pytest.approx(0.5), pytest.approx(0.5), 0.8, 0.8, ())
    assert str(*readings) == (
        "field.csv: read 'x' as x (m); 'y' as y (m); 'A' and 'B' as diameter (m); 'top' as height (cm). "
        "Not read: 'crown_width', 'h'."
    )
    assert shrub(read, "r,height", "0.5,80", columns={"height": ""})[0].h is None
    assert shrub(read, "r,h (cm),h (m)", "0.5,80,2", columns={"height": "h (m)"})[0].h[0] == 2


@pytest.mark.parametrize(
    ("titles", "values", "columns", "cause"),
    [
        ("r,height", "0.5,80", None, "column 'height'.* 80 m tall.* centimetres"),
        ("crown_width,h", "120,1", None, "column 'crown_width'.* 120 m wide.* centimetres"),
        ("stem_diameter,h", "4,1", None, "size of stems, in 'stem_diameter', but none of crowns"),
        ("d1,d2", "1,-1", None, "column d2: '-1' is not above 0"),
        ("d1,d2", "1,0", None, "column d2: '0' is not above 0"),
        ("r", "1", {"radius": "size"}, "no column named 'size'. Its columns are x, y, r"),
        ("r", "1", {"girth": "r"}, "No column is read as 'girth'"),
    ],
)
def test_refusals(read, titles, values, columns, cause):
    with pytest.raises(MidstoryError, match=cause):
        shrub(read, titles, values, columns=columns)


def test_a_stated_unit_is_believed_with_a_note(read):
    plot, [note] = shrub(read, "r,height (m)", "0.5,80")
    assert plot.h[0] == 80 and "centimetres" in note
    assert "only 2 cm wide" in shrub(read, "Diameter (cm)", "2")[1][0]


def test_real_plots_raise_only_the_doubts_that_they_should(reference_data):
    from midstory.core import read_observations

    for name in ("donana", "lodgepole", "portal_transects"):
        assert read_observations(reference_data / "field" / f"{name}.csv").notes == ()
    for name, piled in (("intelimon_shrubs", False), ("intelimon_tree_crowns", True)):
        notes = " ".join(read_observations(reference_data / "field" / f"{name}.csv").notes)
        assert ("piled at a cut-off of 3 m" in notes) == piled


def test_crs_is_a_radius_only_beside_those_to_other_sides(read):
    def radii(text):
        return read(text, (10, 10)).observations[0].r.tolist()

    ground = "window_x0,window_y0,window_width_m,window_height_m,crs,metres_per_unit"
    assert radii(f"x,y,r,plot,{ground}\n,,,1,500000,4000000,10,10,EPSG:32613,1\n") == []
    assert radii("x,y,r,crs\n1,2,0.5,32613\n") == [0.5]
    assert radii("x,y,CRN,CRE,CRS,CRW\n1,2,1,1,3,1\n") == [1.5]
