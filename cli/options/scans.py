"""Options that the commands on scans share."""

from typing import get_args

import click

from ...core.scan.formats.units import UnitName

UNITS = click.Choice(get_args(UnitName))

units_option = click.option(
    "--units", type=UNITS, default="auto", help="The scan's unit of length [default: as its header says]."
)
z_units_option = click.option(
    "--z-units", type=UNITS, default="auto", help="Its unit of height, if different."
)
