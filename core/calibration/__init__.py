"""Bayesian calibration of the model to observed plots, and the check of the fit."""
