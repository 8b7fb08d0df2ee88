"""Measurements of disk mosaics, masks and transects."""
