"""Measurements of disk mosaics, masks and transects, and the cover that a setting of the model gives.

Read `measure.py` first. `arcs.py` holds the exact geometry under the metrics of disks.
"""
