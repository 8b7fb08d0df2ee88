"""The fire spread tool.

Read `state.py` first, then `tool.py`.
"""
