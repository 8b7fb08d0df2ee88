"""Options that the commands on scans share."""

import click

UNITS = click.Choice(["auto", "m", "ft", "us-ft", "cm", "mm"])

units_option = click.option(
    "--units", type=UNITS, default="auto", help="The scan's unit of length [default: as its header says]."
)
z_units_option = click.option(
    "--z-units", type=UNITS, default="auto", help="Its unit of height, if different."
)
