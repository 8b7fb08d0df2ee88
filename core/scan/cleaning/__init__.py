"""Telling what is not shrub in a scan: ground, stems, grass and stray points.

Read `ground.py` first, since the rest work on heights above it. `../slicing.py` applies them in order.
"""
