import json
import zipfile

import numpy as np
from playwright.sync_api import expect
from quicfire_tools.utils import read_dat_file

DATA = "name => Bokeh.documents[0].get_model_by_name(name).data"


def type_in(tab, label, value):
    box = tab.get_by_role("textbox", name=label)
    box.fill(str(value))
    box.press("Enter")


def wait_for(tab, source, condition):
    tab.wait_for_function(f"() => (data => {condition})(({DATA})('{source}'))")


def test_from_an_uploaded_raster_to_quicfire_grids(open_tab, raster_file, tmp_path):
    tab = open_tab("Landscape")
    expect(tab.get_by_text("This unit is synthetic")).to_be_visible()
    (tmp_path / "broken.tif").write_bytes(b"II*\0")
    tab.get_by_label("Upload: Map layer").set_input_files(tmp_path / "broken.tif")
    expect(tab.get_by_text("broken.tif: is damaged")).to_be_visible()
    expect(tab.get_by_role("textbox", name="Synthetic canopy β")).to_be_visible()

    eastwards = raster_file(np.tile(np.arange(150, dtype="float32"), (100, 1)), "damp.tif", cell=(2, 2))
    tab.get_by_label("Upload: Map layer").set_input_files(eastwards)
    expect(tab.get_by_text("0 counts as −1, 149 as +1")).to_be_visible()
    type_in(tab, "Damp β", -9)
    wait_for(tab, "responses", "data.ys[0][0] > 4 * data.ys[0].at(-1)")
    wait_for(tab, "shade", "data.image.length == 1")
    tab.get_by_role("button", name="Zoom in").press("Enter")
    wait_for(tab, "landscape shrubs", "data.x.length > 1000")

    tab.get_by_role("button", name="Next: shrubs").click()
    type_in(tab, "Target cover", 20)
    tab.get_by_role("button", name="Set the density for this cover").click()
    expect(tab.get_by_role("textbox", name="Density λ")).not_to_have_value("0.25")

    tab.get_by_role("button", name="Export", exact=True).click()
    with tab.expect_download() as download:
        tab.get_by_role("button", name="Download").click()
    expect(tab.get_by_text("nx 150, ny 100")).to_be_visible()
    with zipfile.ZipFile(download.value.path()) as archive:
        archive.extractall(tmp_path / "grids")
    record = json.loads((tmp_path / "grids" / "midstory.json").read_text(encoding="utf-8"))
    fuel = read_dat_file(tmp_path / "grids" / "treesrhof.dat", 150, 100, record["shape"][0])
    assert record["covariates"][0]["weight"] == -9 and record["parameters"]["density"] < 0.15
    assert fuel[..., :30].sum() > 4 * fuel[..., -30:].sum()


def test_a_large_export_can_be_cancelled_and_the_page_goes_on(open_tab):
    tab = open_tab("Landscape")
    tab.get_by_role("button", name="Clear all").click()
    expect(tab.get_by_text("4 ha", exact=True)).to_be_visible()
    tab.get_by_text("Domain", exact=True).click()
    type_in(tab, "Width", 8000)
    expect(tab.get_by_text("160 ha", exact=True)).to_be_visible()
    type_in(tab, "Height", 8000)
    expect(tab.get_by_text("≈ 16,000,000")).to_be_visible()
    tab.get_by_role("button", name="Export", exact=True).click()
    tab.get_by_role("button", name="Download").click()
    tab.get_by_role("button", name="Cancel").click()
    expect(tab.get_by_role("button", name="Cancel")).to_be_hidden()
    tab.get_by_label("Feet and acres").click()
    expect(tab.get_by_text("15,815 acres", exact=True)).to_be_visible()
    expect(tab.get_by_text("Exported")).to_be_hidden()
