"""The post-fire density tool.

Read `state.py` first, then `tool.py`.
"""
