"""QUIC-Fire and FIRETEC: fuel grids, the input deck, and adding shrubs to a user's own.

Read `folder.py` first. `grids.py` and `deck.py` write; `existing.py` opens a user's grids, and `stated.py`
and `user_deck.py` read the text files that say what shape those have.
"""
