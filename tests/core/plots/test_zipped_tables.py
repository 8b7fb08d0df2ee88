import zipfile

import pytest

from midstory.core.errors import FileError
from midstory.core.plots.reader import is_plot_table, read_observations


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def test_each_table_in_a_zip_is_read_and_none_is_unpacked_outside(tmp_path):
    files = {
        "a/north.csv": "x,y,r\n1,2,0.5\n",
        "../south.csv": "x;y;crown width\n3;4;3\n",
        "README.txt": "Hi",
    }
    (tmp_path / "in").mkdir()
    path = zipped(tmp_path / "in" / "plots.zip", files)
    plots, _ = read_observations(path, (10, 10))
    assert {plot.name: plot.r.tolist() for plot in plots} == {"north": [0.5], "south": [1.5]}
    assert is_plot_table(path) and list(tmp_path.rglob("*.csv")) == []


def test_a_zipped_scan_is_no_table_and_damage_is_named(tmp_path):
    assert not is_plot_table(zipped(tmp_path / "scan.zip", {"a.csv": "x,y,z,r,g,b\n1,2,3,4,5,6\n"}))
    path = zipped(tmp_path / "plots.zip", {"a.csv": "x,y,r\n1,2,0.5\n"})
    path.write_bytes(path.read_bytes().replace(b"0.5", b"0.9"))
    with pytest.raises(FileError, match=r"plots\.zip: is a damaged"):
        read_observations(path)
