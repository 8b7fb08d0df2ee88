"""What the text files beside a user's grids say of their shape and place. The grids themselves do not."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

import numpy as np

from ...errors import FileError, ParameterError
from ...geo.frames import Frame, own_frame
from ...model.window import Pair, Window
from ...tables.text import text_encoding
from ..record import FOLDER_RECORD, read_record
from .user_deck import MATCHING_GRIDS, NUMBER, WIND_FILE, UserDeck, fortran_number, opening_numbers

GRIDLIST, FUELLIST, METADATA, ORIGIN = "gridlist", "fuellist", "metadata.json", "rasterorigin.txt"
# What LANL Trees takes where its fuellist is silent.
TREES_DEFAULTS = {"nx": "200", "ny": "200", "nz": "41", "dx": "2", "dy": "2", "dz": "15", "aa1": "0.1"}
SETTING = re.compile(r"""(\w+)\s*=\s*('[^'\n]*'|"[^"\n]*"|[^\s,/]+)""")
MOST_TEXT_BYTES = 5_000_000
MOST_LAYERS = 10_000
UTM_BANDS = "CDEFGHJKLMNPQRSTUVWX"

Files = Mapping[str, Path]
"""A user's files, by their names in lower case."""


@dataclass(frozen=True)
class Stated:
    """The grid that the file `source` describes.

    Attributes
    ----------
    cell, aa1
        With `aa1` other than 1, dz is only the mean thickness of layers that end at `tops`.
    exact
        Whether the grids must hold all `nz` layers. Some programs leave out the empty ones on top.
    types
        The number of fuel types, where it is stated.
    terrain
        The file of the ground under which LANL Trees or FIRETEC squeezed the layers.
    """

    source: str
    nx: int
    ny: int
    nz: int
    cell: tuple[float, float, float]
    tops: tuple[float, ...] = ()
    aa1: float = 1.0
    exact: bool = True
    types: int = 0
    terrain: str = ""

    def __post_init__(self) -> None:
        sides = (*self.cell, *np.diff((0, *self.tops)))
        if min(self.nx, self.ny, self.nz) < 1 or not all(0.01 <= side <= 1000 for side in sides):
            raise FileError(self.source, "gives a grid with no cells, or cells of no real size. Correct it.")

    def agrees(self, other: "Stated", layers: int) -> bool:
        own, theirs = ((*each.cell[:2], *each._tops(layers)) for each in (self, other))
        same_counts = (self.nx, self.ny, len(own)) == (other.nx, other.ny, len(theirs))
        return same_counts and np.allclose(own, theirs, rtol=1e-3, atol=0)

    def _tops(self, layers: int) -> tuple[float, ...]:
        return self.tops[:layers] or tuple(self.cell[2] * np.arange(1, layers + 1))

    def __str__(self) -> str:
        dx, dy, dz = self.cell
        layers = f"stretched layers from {self.tops[0]:.4g} m" if self.tops else f"layers of {dz:g} m"
        return f"{self.nx} × {self.ny} × {self.nz} cells of {dx:g} × {dy:g} m, in {layers}"


@dataclass(frozen=True)
class Place:
    """The grids' south-west corner in metres, as `source` gives it."""

    source: str
    corner: Pair
    frame: Frame = field(default_factory=Frame)

    def window(self, stated: Stated) -> Window:
        return Window(stated.nx * stated.cell[0], stated.ny * stated.cell[1], *self.corner, *self.frame)


def read_text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(MOST_TEXT_BYTES)
    return (
        data.decode(text_encoding(data), "replace").lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    )


def makers_statements(files: Files) -> list[Stated]:
    """What the programs that make grids say of them."""
    readers = {METADATA: _from_metadata, GRIDLIST: _from_gridlist, FUELLIST: _from_fuellist}
    found = []
    for name, reader in readers.items():
        try:
            found.append(reader(read_text(files[name])) if name in files else None)
        except (LookupError, TypeError, ValueError, ArithmeticError, RecursionError) as error:
            raise FileError(name, "gives a grid that cannot be read. Correct or remove it.") from error
    return [each for each in found if each]


def fallback_statements(files: Files, deck: UserDeck | None) -> list[Stated]:
    """A deck's fire grid, to which QUIC-Fire can interpolate other grids, and our own export's record."""
    found = []
    if deck and WIND_FILE.lower() in files:
        numbers = opening_numbers(read_text(files[WIND_FILE.lower()]))[:5]
        if len(numbers) < 5 or max(map(abs, numbers)) > 1e6:
            raise FileError(WIND_FILE, "does not open with nx, ny, nz, dx and dy. Correct it.")
        (nx, ny, _, dx, dy), (across, along) = numbers, deck.ratios
        cell = (dx / across, dy / along, deck.dz)
        # Grids that the deck interpolates may have any layers, so only a full match is evidence.
        exact = deck.fuel_flag != MATCHING_GRIDS
        found.append(
            Stated(WIND_FILE, int(nx * across), int(ny * along), deck.nz, cell, deck.tops, exact=exact)
        )
    if FOLDER_RECORD in files and (record := read_record(files[FOLDER_RECORD])).format == "quicfire":
        found.append(Stated(FOLDER_RECORD, *record.shape[::-1], record.cell))
    return found


def stated_place(files: Files) -> Place | None:
    """Where the grids lie. A corner at zero is what decks hold when nobody gave one."""
    if METADATA in files and (place := _place_in_metadata(_fire_grid(read_text(files[METADATA])))):
        return place
    if FOLDER_RECORD in files and not (record := read_record(files[FOLDER_RECORD])).merged_into:
        window = record.window
        if window.crs or window.x0 or window.y0:
            return Place(FOLDER_RECORD, (window.x0, window.y0), Frame.of(window))
    text = read_text(files[WIND_FILE.lower()]) if WIND_FILE.lower() in files else ""
    x, y, zone, band, turn = (
        _commented(text, words)
        for words in ("UTM ?X", "UTM ?Y", "UTM zone(?! letter)", "zone letter", "rotation")
    )
    frame = Frame()
    if 1 <= zone <= 60 and 1 <= band <= 26 and (letter := chr(ord("A") + int(band) - 1)) in UTM_BANDS:
        frame = Frame(f"EPSG:{(32600 if letter >= 'N' else 32700) + int(zone)}")
    origin = opening_numbers(read_text(files[ORIGIN]))[:2] if ORIGIN in files else []
    source, corner = (ORIGIN, origin) if len(origin) == 2 and any(origin) else (WIND_FILE, [x, y])
    if any(corner) and turn % 360:
        raise FileError(
            WIND_FILE, f"turns the domain by {turn:g}°, and layouts face north. Give grids that do."
        )
    return Place(source, (corner[0], corner[1]), frame) if any(corner) else None


def _commented(text: str, words: str) -> float:
    found = re.search(rf"(?im)^[ \t]*({NUMBER})[ \t]*![^\n]*{words}", text)
    return fortran_number(found[1]) if found else 0.0


def _settings(text: str) -> dict[str, str]:
    """The `name = value` pairs of a list file. As in LANL Trees, the first of a name counts."""
    pairs = SETTING.findall(re.sub(r"!.*", "", text))
    return {name.lower(): value.strip("'\"").strip() for name, value in reversed(pairs)}


def _from_gridlist(text: str) -> Stated | None:
    settings = _settings(text)
    settings = {
        new: settings[old] for old, new in zip("nml", ("nx", "ny", "nz"), strict=True) if old in settings
    } | settings
    return _listed(GRIDLIST, settings, exact=False) if settings.keys() >= TREES_DEFAULTS.keys() else None


def _from_fuellist(text: str) -> Stated | None:
    settings = _settings(text)
    if settings.get("doubleprec") == "1":
        raise FileError(FUELLIST, "asks for 8-byte values. Run LANL Trees again with doubleprec = 0.")
    return _listed(FUELLIST, TREES_DEFAULTS | settings, settings.get("lreduced") != "1") if settings else None


def _listed(source: str, settings: dict[str, str], exact: bool) -> Stated:
    """On flat ground, layer k ends at aa1·s + (1 − aa1)·s³ / (nz·dz)², where s = k·dz."""
    nx, ny, nz, dx, dy, dz, aa1 = (fortran_number(settings[name]) for name in TREES_DEFAULTS)
    if not 1 <= nz <= MOST_LAYERS:
        raise ValueError(nz)
    steps = dz * np.arange(1, int(nz) + 1)
    with np.errstate(all="ignore"):
        tops = () if aa1 in (0, 1) else tuple((aa1 * steps + (1 - aa1) * steps**3 / (nz * dz) ** 2).tolist())
    terrain = PureWindowsPath(settings.get("topofile", "")).name
    terrain = "" if aa1 == 0 or terrain.lower() == "flat" else terrain
    types = int(settings.get("nfuel", 0))
    return Stated(source, int(nx), int(ny), int(nz), (dx, dy, dz), tops, aa1 or 1.0, exact, types, terrain)


def _fire_grid(text: str) -> dict:  # type: ignore[type-arg]
    """FastFuels' part of a metadata.json. Other programs write files of that name too."""
    data = json.loads(text)
    return dict(data.get("fire_grid", {})) if isinstance(data, dict) else {}


def _from_metadata(text: str) -> Stated | None:
    if not (grid := _fire_grid(text)):
        return None
    _place_in_metadata(grid)
    cell = (float(grid["dx"]), float(grid.get("dy", grid["dx"])), float(grid["dz"]))
    return Stated(METADATA, int(grid["nx"]), int(grid["ny"]), int(grid["nz"]), cell)


def _place_in_metadata(grid: dict) -> Place | None:  # type: ignore[type-arg]
    if not grid.get("transform"):
        return None
    _, shear_x, west, shear_y, step_y, edge = map(float, grid["transform"][:6])
    if shear_x or shear_y or not math.isfinite(west + edge + step_y):
        raise FileError(METADATA, "gives a turned grid, and layouts face north. Give grids that do.")
    try:
        frame = own_frame(str(grid.get("crs") or ""))
    except ParameterError as error:
        raise FileError(METADATA, str(error)) from error
    south = edge + min(step_y, 0) * int(grid["ny"])
    return Place(METADATA, (west * frame.metres_per_unit, south * frame.metres_per_unit), frame)


def with_setting(text: str, name: str, value: int) -> str:
    """A gridlist, fuellist or metadata.json with another whole number for `name`, if it has one."""
    return re.sub(rf'(?im)^([^!\n]*?(?<!\w){name}(?:\s*=|"\s*:)\s*)\d+', rf"\g<1>{value}", text, count=1)
