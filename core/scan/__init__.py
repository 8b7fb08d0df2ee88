"""From a laser scan to a mosaic of disks.

Read `extract.py` first. It reads a `cloud.py` from one of the `formats/`, cuts a slice (`slicing.py`, with
`cleaning/`), outlines it (`footprint.py`) and fits disks (`mixture.py`).
"""
