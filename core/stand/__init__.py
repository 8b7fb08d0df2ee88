"""Two estimators of stand density: for plants hidden under larger ones, and for small areas after fire.

Read `hidden.py` for the first and `postfire.py` for the second.
"""
