"""The generative model, and the values that the rest of the engine passes about.

Read `parameters.py` first, then `placement.py`, which makes a layout from `field.py`, `candidates.py` and
`spacing.py`. `observations.py` holds what is seen of a plot.
"""
