import pytest
from hypothesis import given
from hypothesis import strategies as st

from midstory.core.errors import FileError
from midstory.dashboard.server.data_folder import DataFolder
from midstory.dashboard.server.transfer import safe_name
from midstory.dashboard.shell.state import State
from midstory.dashboard.widgets.file_source import FileSource


@pytest.fixture
def folder(tmp_path):
    for name in (
        "data/a.csv",
        "data/site/B.CSV",
        "data/site/c.csv",
        "data/.hidden/d.csv",
        "data-other/e.csv",
    ):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    return DataFolder(tmp_path / "data")


@pytest.fixture
def link(folder):
    def make(name, target):
        try:
            (folder.root / name).symlink_to(folder.root.parent / target)
        except OSError:
            pytest.skip("This account cannot make links.")

    return make


def test_files_are_listed_nearest_first(folder):
    assert folder.names([".csv"]) == ["a.csv", "site/B.CSV", "site/c.csv"]
    assert folder.path("site\\c.csv") == folder.root / "site" / "c.csv"


@pytest.mark.parametrize(
    "name",
    [
        "../data-other/e.csv",
        "..\\data-other\\e.csv",
        "{outside}",
        "C:a.csv",
        ".hidden/d.csv",
        "site",
        "",
        "a\0",
    ],
)
def test_no_path_leads_outside(folder, name):
    with pytest.raises(FileError, match="not a file in the data folder"):
        folder.path(name.format(outside=folder.root.parent / "data-other" / "e.csv"))


def test_no_link_leads_outside(folder, link):
    link("out.csv", "data-other/e.csv")
    link("away", "data-other")
    link("loop.csv", "data/loop.csv")
    link("in.csv", "data/a.csv")
    assert folder.names([".csv"]) == ["a.csv", "in.csv", "site/B.CSV", "site/c.csv"]
    for name in ("out.csv", "away/e.csv", "loop.csv"):
        with pytest.raises(FileError):
            folder.path(name)


def test_no_sidecar_leads_outside(folder, link):
    (folder.root / "road.shp").touch()
    link("ROAD.dbf", "data-other/e.csv")
    with pytest.raises(FileError, match=r"ROAD\.dbf: is a link to outside"):
        folder.path("road.shp")


def test_a_file_source_gives_whole_folders_and_explains_a_lone_shapefile(folder):
    (folder.root / "road.shp").touch()
    received = []
    source = FileSource(State(folder=folder), "Files", [".csv", ".shp"], received.extend, multiple=True)
    source._handle_msg({"action": "choose", "value": "file:road.shp"})
    assert "needs its .shx" in source.error
    source._handle_msg({"action": "choose", "value": "folder:site"})
    assert ([path.name for path in received], source.error) == (["B.CSV", "c.csv"], "")


@given(st.text(max_size=400) | st.sampled_from(["..", "NUL.csv", "a/../b", "C:\\x", "é" * 300]))
def test_any_text_becomes_one_plain_file_name(tmp_path_factory, text):
    folder = tmp_path_factory.mktemp("names")
    (folder / safe_name(f"{text}.csv")).touch()
    [made] = folder.iterdir()
    assert made.name.endswith("csv") and made.stem.upper() != "NUL" and not set(made.name) & set('\\:*?"<>|')


def test_a_geodatabase_is_one_file_and_a_lock_file_is_none(folder):
    (folder.root / "fire.gdb").mkdir()
    (folder.root / "~$a.csv").touch()
    received = []
    source = FileSource(State(folder=folder), "Map", [".csv", ".gdb", ".tif"], received.extend)
    assert folder.names([".csv", ".gdb"])[:2] == ["a.csv", "fire.gdb"] and {".wld", ".msk"} < set(
        source.accept
    )
    source._handle_msg({"action": "choose", "value": "file:fire.gdb"})
    assert received == [folder.root / "fire.gdb"]
