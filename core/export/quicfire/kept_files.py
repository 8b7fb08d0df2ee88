"""Carrying a user's deck over to the merged grids, changed only where it would no longer describe them."""

import math
import shutil
from pathlib import Path

from ..record import FOLDER_RECORD
from .existing import ExistingFuel
from .stated import FUELLIST, GRIDLIST, METADATA, read_text, with_setting
from .user_deck import FIRE_FILE, MATCHING_GRIDS

LAYER_SETTINGS = {GRIDLIST: "l", FUELLIST: "nz", METADATA: "nz"}


def keep_files(existing: ExistingFuel, folder: Path, layers: int, types: int, fuel_top: float) -> list[str]:
    """Copy all that `folder` lacks, for grids whose new fuel reaches `fuel_top`. Returns notes."""
    grids = {grid.path for each in existing.types for grid in each.values()}
    written = {FOLDER_RECORD, *(file.name.lower() for file in folder.iterdir())}
    kept = {name: path for name, path in existing.files.items() if name not in written and path not in grids}
    texts = {name: read_text(kept[name]) for name in (*LAYER_SETTINGS, FIRE_FILE.lower()) if name in kept}
    changed, notes = dict(texts), []
    if layers > existing.layers:
        notes.append(f"The grids grew from {existing.layers} to {layers} layers.")
    for name in texts.keys() & LAYER_SETTINGS.keys() if layers > existing.stated.nz else ():
        changed[name] = with_setting(texts[name], LAYER_SETTINGS[name], layers)
    if GRIDLIST in texts and types != len(existing.types):
        changed[GRIDLIST] = with_setting(changed[GRIDLIST], "nfuel", types)
    if existing.deck:
        changed[FIRE_FILE.lower()] = _adjusted_deck(existing, layers, fuel_top, notes)
    for name, path in kept.items():
        if changed.get(name) == texts.get(name):
            shutil.copyfile(path, folder / path.name)
        else:
            (folder / path.name).write_text(changed[name], encoding="utf-8")
    return notes


def _adjusted_deck(existing: ExistingFuel, layers: int, fuel_top: float, notes: list[str]) -> str:
    deck = existing.deck
    assert deck
    nz = deck.nz
    if not deck.tops:
        followed = (
            deck.nz == existing.layers and not existing.stated.tops and deck.dz == existing.stated.cell[2]
        )
        nz = layers if followed else max(nz, math.ceil(round(fuel_top / deck.dz, 6)))
    elif fuel_top > deck.height:
        notes.append(f"{FIRE_FILE} ends at {deck.height:g} m, below the tallest fuel. Give it more layers.")
    if nz != deck.nz:
        notes.append(f"{FIRE_FILE} now has {nz} layers instead of {deck.nz}, to hold the fuel.")
    if deck.reads_elsewhere:
        notes.append(f"{FIRE_FILE} named another folder for its grids, and now reads those beside it.")
    if deck.fuel_flag < MATCHING_GRIDS:
        notes.append(f"{FIRE_FILE} has fuel flag {deck.fuel_flag}, so it reads no grids. Set it to 3 or 4.")
    elif deck.markers not in (None, existing.markers):
        form = (
            "have record markers. Set it to 2" if existing.markers else "have no record markers. Set it to 1"
        )
        notes.append(f"{FIRE_FILE} gives the wrong file format: the grids {form}.")
    return deck.adjusted(nz)
