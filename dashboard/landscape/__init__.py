"""The Landscape page: fill a burn unit, weigh its layers, and export it.

Read `state.py` first, then `page.py`.
"""
