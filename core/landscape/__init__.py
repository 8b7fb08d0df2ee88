"""Layouts for a whole burn unit: its domain, covariates, exclusions and terrain.

Read `landscape.py` first, for the value. `layers.py` loads its parts from files, and `tiles.py` fills it,
zone by zone. `template.py` gives each shrub its fuel, and `treatment/` thins the layout.
"""
