"""Observed plots to and from files: tables of disks, crown outlines, masks and transects.

Read `reader.py` first: it picks the reader for a file.
"""
