"""The Tools page: three companion methods, each in its own folder.

Read `page.py` first.
"""
