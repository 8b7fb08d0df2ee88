"""Maps, charts and small pictures that several pages, or a page and the report, share.

Read `disk_map.py` first for the maps, and `rendering.py` for the HoloViews charts.
"""
