"""What `generate` and `export` share: how to write a layout, and what to say when it is written."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click

from ...core.export.options import SUFFIXES, ExportOptions, format_for
from ...core.export.record import Record
from ..output import print_notes
from .common import PATH
from .flags import given
from .fuel import FUEL_OPTIONS, chosen_template
from .treatment import print_treatment, treatment_outcome

OPTIONS = [
    click.option("-o", "--output", type=PATH, required=True, help="A file, or a folder for quicfire."),
    click.option("--format", type=click.Choice(list(SUFFIXES)), help="[default: by the output's ending]"),
    click.option(
        "--cell", nargs=3, type=float, metavar="DX DY DZ", help="Grid cell in metres [default: 2 2 1]."
    ),
    click.option("--layers", type=click.IntRange(1, 10_000), help="Pad QUIC-Fire grids to this many layers."),
    click.option(
        "--merge", type=PATH, help="Add the shrubs to a copy of the QUIC-Fire grids in this folder."
    ),
    *FUEL_OPTIONS,
]


def export_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(OPTIONS):
        command = option(command)
    return command


def chosen_options(flags: dict[str, Any], earlier: ExportOptions) -> ExportOptions:
    """The `earlier` options of a project or a record, with the flags that were given laid over them."""
    template = chosen_template(flags, earlier.template)
    chosen = flags["format"] or ("quicfire" if flags["merge"] else format_for(flags["output"]))
    return replace(earlier, format=chosen, template=template, **given(flags, ("cell", "layers")))


def relative_folders(folders: Iterable[Path], output: Path, options: ExportOptions) -> tuple[str, ...]:
    """`folders` as the record of `output` will see them."""
    home, found = output if options.format == "quicfire" else output.parent, []
    for folder in folders:
        with suppress(ValueError):  # on another Windows drive
            found.append(Path(os.path.relpath(folder, home)).as_posix())
    return tuple(dict.fromkeys(found))


def outcome(record: Record, path: Path) -> dict[str, Any]:
    """One export's part of the JSON result."""
    names = ("format", "count", "shape", "cell", "mass_kg", "cleared_kg", "seed", "files", "notes")
    parameters = asdict(record.parameters) if record.parameters else None
    own = {name: getattr(record, name) for name in names}
    return {"output": str(path), **own, "parameters": parameters} | treatment_outcome(record)


def print_outcome(record: Record, path: Path) -> None:
    print_notes(record.notes)
    click.echo(f"{path}: {record.count:,} shrubs, {record.mass_kg / 1000:,.2f} t of fuel.")
    if record.format in ("quicfire", "trees"):
        (nz, ny, nx), (dx, dy, dz) = record.shape, record.cell
        click.echo(f"Grid: nx {nx}, ny {ny}, nz {nz}; dx {dx:g}, dy {dy:g}, dz {dz:g} m.")
    if record.cleared_kg:
        click.echo(
            f"{record.cleared_kg / 1000:,.2f} t was cleared from excluded cells and beyond the boundary."
        )
    print_treatment(record)
