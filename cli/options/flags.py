"""What commands do with their flags before any work."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ...core.errors import FileError

Command = Callable[..., None]


def with_options(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Several options as one decorator, listed in --help in this order."""

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def flag_name(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def given(flags: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: flags[name] for name in names if flags[name] is not None}


def keep_inputs(output: Path | None, inputs: Iterable[Path | None]) -> None:
    if output and any(
        each and each.exists() and output.exists() and output.samefile(each) for each in inputs
    ):
        raise FileError(output, "is also an input, and would be overwritten. Choose another name.")
