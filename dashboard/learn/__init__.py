"""The Learn page: short live lessons, one to a file, with their texts in `assets/lessons`.

Read `lesson.py` first, then `page.py`.
"""
