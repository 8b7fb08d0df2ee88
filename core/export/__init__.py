"""Layouts as files for fire simulators and a GIS, each with a record that can make it again.

Read `export.py` first, then `writing.py`. `voxels.py` turns shrubs into fuel on a grid, and `fuel_types.py`
adds the fuel below and above them. `quicfire/`, `fds/` and each `*_writer` are one format.
"""
