"""Maps, charts and small pictures that several pages, or a page and the report, share.

Read `chart.py` first for the live ones, and `svg_chart.py` for the static ones.
"""
