"""Options that several commands share, and what turns them into the engine's values.

Read `common.py` first.
"""
