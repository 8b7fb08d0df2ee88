"""The room in which experts answer on their own phones: a plain page of its own, outside Panel.

Read `core/elicitation/room.py` first for the rules, then `handlers.py`. The page's script is in assets/room.
"""
