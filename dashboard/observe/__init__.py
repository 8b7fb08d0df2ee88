"""The Observe page: load scans and tables, see the disks over the points, and correct them.

Read `state.py` first, then `page.py`.
"""
