"""The Panel dashboard: one folder for each page, and five for what the pages share.

Read `shell/app.py` first, then `tune/`, the simplest page.
"""
