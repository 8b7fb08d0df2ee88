"""What all tabs share: the web server, file transfer, the data folder and autosaves.

Read `start.py` first, then `tab.py`.
"""
