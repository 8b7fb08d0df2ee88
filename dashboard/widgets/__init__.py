"""Controls, text and layout that all pages share.

Read `layout.py` first. `component.py` is the base of those with a script of their own.
"""
