"""The Calibrate page: fit the model to the plots, and see whether the fit is any good.

Read `state.py` first, then `page.py`.
"""
