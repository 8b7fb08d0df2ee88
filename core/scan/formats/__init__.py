"""One reader for each scan format. Each yields its points in blocks, so memory does not follow the file.

Read `scan_file.py` first: it picks the reader. `base.py` says what a reader offers.
"""
