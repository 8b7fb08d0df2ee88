"""Layouts as files for fire simulators and a GIS, each with a record that can make it again.

Read `export.py` first. `voxels.py` turns shrubs into fuel on a grid, and each `*_writer` is one format.
"""
