"""The Tune page: move the model's parameters and see a layout follow.

Read `state.py` first, then `page.py`.
"""
