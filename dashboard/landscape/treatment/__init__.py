"""The Landscape page's Treat step: writing a prescription, and seeing before beside after.

Read `state.py` first.
"""
