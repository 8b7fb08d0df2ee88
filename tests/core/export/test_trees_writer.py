import f90nml

from midstory.core.export.export import export_landscape, export_layout
from midstory.core.export.options import ExportOptions
from midstory.core.landscape.landscape import Landscape
from midstory.core.model.observations import Mosaic
from midstory.core.model.parameters import Parameters
from midstory.core.model.window import Window

LAYOUT = Mosaic([5], [5], [1], Window(21, 12), [1.3])


def settings(path):
    return f90nml.reads(f"&list\n{path.read_text(encoding='utf-8')}/")["list"]


def test_the_fuellist_has_uniform_layers_and_one_to_spare(tmp_path):
    record = export_layout(LAYOUT, tmp_path / "Jo's list.txt", ExportOptions("trees", cell=(3, 2, 0.5)))
    found = settings(tmp_path / "fuellist")
    assert [found[name] for name in ("nx", "ny", "nz", "dx", "dy", "dz", "aa1")] == [7, 6, 4, 3, 2, 0.5, 1]
    assert (found["itrees"], found["treefile"], found["singlefuel"]) == (2, "Jo's list.txt", 1)
    assert record.shape == (4, 6, 7) and record.files == ("Jo's list.txt", "fuellist")


def test_a_fuellist_that_the_user_edited_is_left_alone(tmp_path):
    for name in ("a.txt", "b.txt"):
        export_layout(LAYOUT, tmp_path / name)
    with (tmp_path / "fuellist").open("a") as file:
        file.write("verbose = 1\n")
    record = export_layout(LAYOUT, tmp_path / "c.txt")
    assert settings(tmp_path / "fuellist")["treefile"] == "b.txt"
    assert settings(tmp_path / "c.txt.fuellist")["treefile"] == "c.txt" and "Rename" in record.notes[0]


def test_each_member_of_an_ensemble_has_a_fuellist(tmp_path):
    export_landscape(Landscape(LAYOUT.window), [(Parameters(), 1), (Parameters(), 2)], tmp_path / "a.txt")
    names = [settings(path)["treefile"] for path in sorted(tmp_path.glob("*fuellist"))]
    assert names == ["a_001.txt", "a_002.txt"]
