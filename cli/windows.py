"""What a Unix shell and terminal do for a command, and those of Windows leave to it."""

import codecs
import glob
import os
import sys
import unicodedata
from pathlib import Path

import click

SPELLINGS = {"−": "-", "–": "-", "—": "-", "×": "x", "≈": "~", "≤": "<=", "≥": ">=", "→": "->", "±": "+/-"}
SPELLINGS |= {"λ": "lambda", "°": " deg", "·": ".", "‘": "'", "’": "'", "“": '"', "”": '"', "⁄": "/"}


def expand_paths(words: list[str], command: click.Command) -> list[str]:
    """The words after a command's name, with `~`, `*` and `?` replaced as a shell would.

    An option's value is never taken for a pattern, so `-o *.csv` overwrites nothing.
    """
    takes = {
        flag: option.nargs
        for option in command.params
        if isinstance(option, click.Option) and not option.is_flag
        for flag in option.opts
    }
    expanded, values_left = [], 0
    for word in map(_as_meant, words):
        expanded += [word] if values_left or word.startswith("-") else _matches(word)
        values_left = values_left - 1 if values_left else takes.get(word, 0)
    return expanded


def _as_meant(word: str) -> str:
    # In "C:\My scans\" the last backslash escapes the quote, which then arrives in its place.
    if word.endswith('"') and word.count('"') == 1 and os.path.isdir(word[:-1]):  # noqa: PTH112
        word = word[:-1]
    return os.path.expanduser(word) if word.startswith(("~/", "~\\")) else word  # noqa: PTH111


def _matches(word: str) -> list[str]:
    if not {"*", "?"} & set(word) or os.path.lexists(word):
        return [word]
    # Brackets are ordinary letters in names on Windows, and Office keeps a ~$ twin of each open file.
    found = glob.glob(word.replace("[", "[[]"), recursive=True)  # noqa: PTH207
    return sorted(name for name in found if not Path(name).name.startswith("~$")) or [word]


def spell_out_symbols() -> None:
    """Have output in a legacy code page, as when it is redirected to a file, spell out what that lacks."""
    codecs.register_error("midstory.spell", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="midstory.spell")


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(letter: str) -> str:
    parts = letter if letter in SPELLINGS else unicodedata.normalize("NFKD", letter)
    text = "".join(SPELLINGS.get(part, part) for part in parts if not unicodedata.combining(part))
    if len(text) == 1 and (name := unicodedata.name(text, "")).startswith("GREEK"):
        return name.split()[-1].lower()
    return text.encode("ascii", "backslashreplace").decode()
