"""A whole project as one HTML file.

Read `document.py` first. Each section has a file, and is built from `blocks.py`.
"""
