"""The Experts page: ask what people know of a site, and make a prior of it.

Read `state.py` first, then `page.py`.
"""
