"""A user's QUIC_fire.inp of version 3, 5 or 6: its fire grid, and how it reads fuel.

quicfire-tools reads neither version 3 nor custom layers, and would rewrite every line.
"""

import re
from dataclasses import dataclass
from itertools import accumulate

from ...errors import FileError

FIRE_FILE, WIND_FILE = "QUIC_fire.inp", "QU_simparams.inp"
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
# Each part of the file opens with a comment, whose wording differs between versions.
SECTIONS = re.compile(
    r"^[ \t]*![^\n]*FIRE GRID[^\n]*\n(?P<grid>.*?)"
    r"^[ \t]*![^\n]*(?:FILE|FOLDER|PATH)[^\n]*\n(?P<path>[^\r\n]*)(?P<form>.*?)"
    r"^[ \t]*![ \t]*FUEL[^\n]*\n(?P<fuel>[^\n]*)",
    re.IGNORECASE | re.MULTILINE | re.DOTALL,
)
# Fuel flags: grids that match the fire grid, and the least flag that reads any grids.
MATCHING_GRIDS = 3


def fortran_number(text: str) -> float:
    return float(text.lower().replace("d", "e"))


def opening_numbers(text: str) -> list[float]:
    """The numbers that open each line, before its comment."""
    runs = re.findall(rf"(?m)^[ \t]*((?:{NUMBER}(?![\w.])[ \t,]*)+)", text)
    return [fortran_number(number) for run in runs for number in re.findall(NUMBER, run)]


@dataclass(frozen=True)
class UserDeck:
    """`ratios` are the fire cells in each wind cell, along x and y. `tops` are those of custom layers."""

    text: str
    nz: int
    dz: float
    tops: tuple[float, ...]
    ratios: tuple[int, int]
    fuel_flag: int
    markers: bool | None

    @classmethod
    def parse(cls, text: str) -> "UserDeck":
        found = SECTIONS.search(text)
        numbers = opening_numbers(found["grid"]) if found else []
        if found and len(numbers) >= 3 and max(numbers) < 1e6 and (fuel := opening_numbers(found["fuel"])):
            nz, form = int(numbers[0]), opening_numbers(found["form"])
            # Version 3 gives the two ratios between nz and the stretching flag.
            for ratios, (stretched, *sizes) in [
                ([1.0, 1.0], numbers[1:]),
                (numbers[1:3], numbers[3:] or [-1]),
            ]:
                whole = (stretched, len(sizes)) in ((0, 1), (1, nz))
                if whole and min(nz, *ratios) >= 1 and min(sizes) > 0 and abs(fuel[0]) < 1e6:
                    tops = tuple(accumulate(sizes)) if len(set(sizes)) > 1 else ()
                    markers = form[1] == 2 if len(form) > 1 else None
                    return cls(
                        text, nz, sizes[0], tops, (int(ratios[0]), int(ratios[1])), int(fuel[0]), markers
                    )
        raise FileError(FIRE_FILE, "has no fire grid that can be read. Give a deck of QUIC-Fire 3, 5 or 6.")

    @property
    def height(self) -> float:
        return self.tops[-1] if self.tops else self.nz * self.dz

    @property
    def reads_elsewhere(self) -> bool:
        """Whether it names a folder for its grids, and so would pass over those beside it."""
        return self._sections["path"].split("!")[0].strip(" \t\"'") not in ("", "./", ".\\")

    def adjusted(self, nz: int) -> str:
        """The text with `nz` layers, reading the grids beside it. All else is as it was."""
        found, text = self._sections, self.text
        if self.reads_elsewhere:
            text = text[: found.start("path")] + '""' + text[found.end("path") :]
        grid = found["grid"]
        if nz != self.nz:
            if opening_numbers(grid)[-2] != 0:  # a list of equal layers, which must grow too
                grid += f"{self.dz:g}\n" * (nz - self.nz)
            grid = re.sub(rf"(?m)^([ \t]*){NUMBER}", rf"\g<1>{nz}", grid, count=1)
        return text[: found.start("grid")] + grid + text[found.end("grid") :]

    @property
    def _sections(self) -> re.Match[str]:
        found = SECTIONS.search(self.text)
        assert found
        return found
