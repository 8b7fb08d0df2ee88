"""Preparing an ESRI ASCII grid for GDAL, which knows no byte-order mark and reads a word or a gap as 0."""

import math
import re
from pathlib import Path

from ..errors import ParameterError
from ..progress import checkpoint
from ..tables.text import text_encoding

HEADER = re.compile(r"(\s*(ncols|nrows|[xy]ll\w+|cellsize|d[xy]|nodata_value)[ \t]+\S+)*", re.IGNORECASE)
NUMERIC = dict.fromkeys(map(ord, "0123456789+-.,eE \t\r\n\x1a"))
PIECE = 1 << 22


def prepare_ascii_grid(staged: Path) -> None:
    """Check that the values are numbers, and put plain text in the place of a staged file that is not."""
    with staged.open("rb") as file:
        start = file.read(4096)
    encoding = text_encoding(start)
    with staged.open(encoding=encoding, errors="replace") as file:
        text = file.read(PIECE).lstrip("\ufeff")
        header = HEADER.match(text)
        if not (header and header.end()):
            raise ParameterError("is no ESRI ASCII grid: it lacks the header. Export it again from a GIS.")
        plain, text = start[:4] == text[:4].encode(), text[header.end() :]
        count = 0
        while text:
            checkpoint()
            text += file.readline(PIECE)
            if text.lower().replace("nan", "").translate(NUMERIC):
                word = next(
                    (each for each in text.split() if each.lower().replace("nan", "").translate(NUMERIC)), "?"
                )
                raise ParameterError(
                    f"holds {word[:20]!r}, which is no number. Write its NODATA_value there."
                )
            count += len(text.replace("\x1a", "").split())
            text = file.read(PIECE)
    sides = [int(side) for side in re.findall(r"(?i)n(?:cols|rows)\s+(\d{1,12})", header[0])]
    if count != math.prod(sides):
        raise ParameterError(
            f"holds {count:,} values, and its header promises {math.prod(sides):,}. Export it again."
        )
    if not plain:
        copy = staged.with_suffix(".plain")
        with (
            staged.open(encoding=encoding, errors="replace") as source,
            copy.open("w", encoding="utf-8") as target,
        ):
            while text := source.read(PIECE):
                target.write(text.lstrip("\ufeff"))
        copy.replace(staged)  # the link is replaced, and the user's file is left as it is
