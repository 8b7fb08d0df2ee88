"""The one writer of CSV, which keeps users' text from running as a formula in a spreadsheet."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ..atomic import atomic_path
from ..paths import PathName
from .cells import FORMULA_STARTS


def csv_cell(value: object) -> str:
    """One field. Text that starts like a formula gets a leading apostrophe, which `read_table` drops."""
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else repr(float(value))
    if value is None or isinstance(value, int | np.integer):
        return "" if value is None else str(value)
    text = str(value).replace("\0", "")
    if text.lstrip("' ").startswith(FORMULA_STARTS):
        text = "'" + text.lstrip(" ")
    # Semicolons and tabs are quoted too: Excel splits on them in many countries.
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"\t\r\n') else text


def csv_line(cells: Iterable[object]) -> str:
    return ",".join(map(csv_cell, cells)) + "\n"


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """A whole CSV file in UTF-8. None and NaN are blank cells."""
    text = csv_line(header) + "".join(map(csv_line, rows))
    return text.encode(csv_encoding(text), "replace")


def csv_encoding(text: str) -> str:
    """Excel needs a byte-order mark to show accents. Plain ASCII goes without, to suit simpler readers."""
    return "utf-8" if text.isascii() else "utf-8-sig"


def write_csv(path: PathName, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with atomic_path(path) as scratch:
        scratch.write_bytes(csv_bytes(header, rows))
