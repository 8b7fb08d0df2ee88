"""What Windows does differently, emulated: no shell expands a pattern, and output has a legacy code page."""

import io
import sys

import click
import pytest

from midstory.cli import demo
from midstory.cli.main import run
from midstory.cli.output import print_notes
from midstory.cli.windows import expand_paths, spell_out_symbols


def test_a_pattern_names_its_files(cli, tmp_path):
    (folder := tmp_path / "Plots [2024]").mkdir()
    for name in ("b", "a", "~$a"):
        (folder / f"{name}.csv").write_text("x,y,r\n5,5,0.5\n", encoding="utf-8")
    plots = cli("metrics", "--json", folder / "*.csv", "--size", 10, 10).json["plots"]
    assert [plot["name"] for plot in plots] == ["a", "b"]
    assert "*.txt" in cli("metrics", folder / "*.txt", "--size", 10, 10).error


def test_only_arguments_are_patterns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "a.csv").touch()
    (tmp_path / "My scans").mkdir()
    command = click.Command("any", params=[click.Option(["-o"])])
    words = ["-o", "*.csv", "?.csv", "~/b.csv", 'My scans"']
    assert expand_paths(words, command) == ["-o", "*.csv", "a.csv", f"{tmp_path}/b.csv", "My scans"]


@pytest.mark.parametrize(("page", "area"), [("cp1252", "m²"), ("cp1251", "m2"), ("cp850", "m²")])
def test_a_legacy_code_page_loses_no_meaning(monkeypatch, page, area):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), page, write_through=True))
    spell_out_symbols()
    print_notes(["λ ≈ −0.1 per m², ρ, β₀, 森"])
    assert (
        sys.stderr.buffer.getvalue().decode(page).strip()
        == f"Note: lambda ~ -0.1 per {area}, rho, beta0, \\u68ee"
    )
    assert run(["generate", "--help"]) == 0 and b"weight beta" in sys.stdout.buffer.getvalue()


def test_a_locked_file_is_one_line_wherever_it_is_met(cli, tmp_path, monkeypatch):
    def locked():
        raise PermissionError(13, "The file is being used by another process", "plots.csv")

    monkeypatch.setattr(demo, "demo_files", locked)
    assert "plots.csv is locked" in cli("demo", tmp_path).error
