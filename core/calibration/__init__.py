"""Bayesian calibration of the model to observed plots, and the check of the fit.

Read `calibrate.py` first: it sets up a `Problem` from the kinds of plot in `observed/`, hands it to one of
the `samplers/`, and returns a `Fit` with a check and a verdict.
"""
