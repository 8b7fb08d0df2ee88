"""Each command's --json still holds the keys that a release gave. Running this file adds those of today."""

import contextlib
import io
import json
import tempfile
from pathlib import Path

import pytest

from midstory.cli.main import COMMANDS, run
from midstory.demo_data import demo_path

RECORD = Path(__file__).parent / "fixtures" / "json_keys.json"
LAYOUT = "generate --size 40 40 --density 0.1 -o layout.csv"
# A word that starts with @ is a demo file. The last command of each is the one whose keys are held.
RUNS = {
    "demo": ["demo copy"],
    "info": ["info @scan.laz"],
    "extract": ["extract @scan.laz missing.laz --size 12 12 -o plot.csv"],
    "metrics": ["metrics @plots.csv"],
    "calibrate": [LAYOUT, "calibrate layout.csv --model basic -o fit.midstory"],
    "calibrate by mcmc": [
        LAYOUT,
        "calibrate layout.csv --model basic --method mcmc --steps 80 -o f.midstory",
    ],
    "generate": ["generate --covariate @canopy.tif=2 --density 0.02 --ensemble 2 -o unit.csv"],
    "treat": [LAYOUT, "treat layout.csv --to-cover 0.1 -o treated.csv"],
    "export": [LAYOUT, "export layout.csv --format quicfire -o grids"],
    "report": ["report @project.midstory -o report.html"],
    "hidden": ["hidden @crowns.csv --resamples 39"],
    "spread": [LAYOUT, "spread layout.csv --even --runs 20 --target 30 30 -o burn.tif"],
    "postfire": ["postfire @inventory.csv --burns @burns.geojson --regions @regions.geojson --lag 8"],
}


def key_paths(value, path=""):
    """Every key, with the way to it: `plots[].cover`."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, f"{path}[]")}
    if not isinstance(value, dict):
        return set()
    places = {f"{path}.{key}".lstrip("."): item for key, item in value.items()}
    return set(places).union(*(key_paths(item, place) for place, item in places.items()))


def printed_keys(lines, folder):
    for line in lines:
        words = [str(demo_path(f"synthetic_{word[1:]}")) if word[0] == "@" else word for word in line.split()]
        with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
            run([*words, "--json"])
    return key_paths(json.loads(printed.getvalue()))


def recorded():
    return json.loads(RECORD.read_text(encoding="utf-8")) if RECORD.exists() else {}


@pytest.mark.parametrize("name", recorded())
def test_released_keys_are_all_there(name, tmp_path):
    assert set(recorded()[name]) - printed_keys(RUNS[name], tmp_path) == set()


def test_every_command_that_prints_json_has_a_run():
    assert set(COMMANDS) - set(RUNS) == {"serve"}


if __name__ == "__main__":
    keys = recorded()
    for name, lines in RUNS.items():
        with tempfile.TemporaryDirectory() as folder:
            keys[name] = sorted(printed_keys(lines, folder).union(keys.get(name, ())))
    RECORD.write_text(json.dumps(keys, indent=1) + "\n", encoding="utf-8")
