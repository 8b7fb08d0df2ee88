"""What is believed about the parameters before any plot is seen.

Read `priors.py` first. `distribution.py` is one parameter's prior, and `joint.py` ties several together.
"""
