"""What commands do with their flags before any work."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...core.errors import FileError


def given(flags: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: flags[name] for name in names if flags[name] is not None}


def keep_inputs(output: Path | None, inputs: Iterable[Path | None]) -> None:
    if output and any(
        each and each.exists() and output.exists() and output.samefile(each) for each in inputs
    ):
        raise FileError(output, "is also an input, and would be overwritten. Choose another name.")
