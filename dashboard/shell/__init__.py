"""What every page stands on: the frame, a tab's state, background jobs, units and wording.

Read `state.py` first, then `page.py`.
"""
