"""The one reader and the one writer of users' tables.

Read `reader.py` first. It returns the `Table` of `columns.py`, which gives numbers, lengths and labels.
"""
