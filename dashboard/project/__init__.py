"""The Project page: save and open the work, go back to an autosave, and compare scenarios.

Read `state.py` first, then `page.py`.
"""
