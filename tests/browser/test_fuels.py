"""A land manager's journey: a folder of scans through to QUIC-Fire files."""

import json
import shutil
import zipfile

import pytest
from playwright.sync_api import expect
from quicfire_tools.utils import read_dat_file

from midstory.demo_data import demo_path


def test_from_a_folder_of_scans_to_quicfire_files(open_tab, server, tmp_path):
    folder = server.data / "crew scans"
    folder.mkdir()
    for name in ("north.laz", "south.laz"):
        shutil.copy(demo_path("synthetic_scan.laz"), folder / name)
    (folder / "broken.laz").write_bytes(b"LASF")

    tab = open_tab("Observe")
    tab.get_by_label("Choose: Scans or tables").select_option("folder:crew scans")
    expect(tab.get_by_text("Added 2 plots")).to_be_visible()
    expect(tab.get_by_text("broken.laz: ")).to_be_visible()
    tab.get_by_role("button", name="Next: tune").click()
    tab.get_by_role("button", name="Match the plot").click()
    expect(tab.get_by_text("measures are inside their band")).to_be_visible()
    tab.get_by_role("button", name="Next: calibrate").click()
    expect(tab.get_by_text("reproduce your 2 plots")).to_be_visible()
    tab.get_by_role("button", name="Run calibration").click()
    expect(tab.get_by_text("metrics lie inside")).to_be_visible()
    tab.get_by_role("button", name="Use this fit").click()

    tab.get_by_role("tab", name="Landscape").click()
    expect(tab.get_by_text("This unit is synthetic")).to_be_visible()
    tab.get_by_role("button", name="Export", exact=True).click()
    with tab.expect_download() as download:
        tab.get_by_role("button", name="Download", exact=True).click()
    with zipfile.ZipFile(download.value.path()) as archive:
        archive.extractall(tmp_path)
    record = json.loads((tmp_path / "midstory.json").read_text(encoding="utf-8"))
    fuel = read_dat_file(tmp_path / "treesrhof.dat", *record["shape"][::-1])
    assert fuel.sum(dtype=float) * 2 * 2 * 1 == pytest.approx(record["mass_kg"], rel=1e-3)
    true_count = len(demo_path("synthetic_scan_truth.csv").read_text(encoding="utf-8").splitlines()) - 1
    assert record["parameters"]["density"] == pytest.approx(true_count / 900, rel=0.3)
