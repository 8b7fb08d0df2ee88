"""The kinds of observation: how each is simulated, and what of it the model must match.

Read `group.py` first, for what every kind offers. `simulate.py` makes the layouts that they all look at.
"""
