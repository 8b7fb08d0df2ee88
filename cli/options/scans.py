"""Options that the commands on scans share."""

from typing import get_args

import click

from ...core.scan.formats.units import UnitName
from ...core.scan.settings import UpAxis

UNITS = click.Choice(get_args(UnitName))

up_option = click.option(
    "--up", type=click.Choice(get_args(UpAxis)), default="auto", help="The axis that points up."
)
units_option = click.option(
    "--units", type=UNITS, default="auto", help="The scan's unit of length [default: as its header says]."
)
z_units_option = click.option(
    "--z-units", type=UNITS, default="auto", help="Its unit of height, if different."
)
