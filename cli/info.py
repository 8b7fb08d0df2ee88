"""`midstory info`: what a scan holds."""

from dataclasses import asdict
from pathlib import Path

import click

from ..core.geo.frames import Frame, frame_name
from ..core.scan.formats.scan_file import scan_info
from ..core.scan.formats.units import UnitName, unit_words
from ..core.scan.settings import UpAxis
from .options.common import PATH, json_option
from .options.scans import units_option, up_option, z_units_option
from .output import print_json, print_notes, progress_bar


@click.command()
@click.argument("scan", type=PATH)
@units_option
@z_units_option
@up_option
@json_option
def command(scan: Path, units: UnitName, z_units: UnitName, up: UpAxis, as_json: bool) -> None:
    """Describe a laser scan: LAS, LAZ, COPC, E57, PTX, PTS, PLY, PCD, XYZ, CSV, OBJ or GLB, zipped or not."""
    with progress_bar() as progress:
        info = scan_info(scan, units, z_units, progress, up)
    print_notes(info.notes)
    if as_json:
        print_json(asdict(info))
        return
    across, upward = map(unit_words, info.metres_per_unit)
    click.echo(f"{scan.name}: {info.format}, {info.points:,} points")
    for axis, low, high, unit in zip("xyz", info.min, info.max, (across, across, upward), strict=True):
        click.echo(f"{axis}: {low:.3f} to {high:.3f} {unit}")
    click.echo(f"Coordinate system: {frame_name(Frame(info.crs)) if info.crs else 'not stated'}")
    for position in info.scanners:
        click.echo("Scanner at " + ", ".join(f"{value:.3f}" for value in position))
