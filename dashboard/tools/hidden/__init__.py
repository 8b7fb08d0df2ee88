"""The hidden-plant tool.

Read `state.py` first, then `tool.py`.
"""
