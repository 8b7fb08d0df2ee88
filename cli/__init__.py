"""The `midstory` command: one thin module for each subcommand, imported when it is called.

Read `main.py` first.
"""
