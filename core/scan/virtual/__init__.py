"""Scans whose truth is known, for the demo, the tests and the benchmarks.

Read `scene.py` first. `scanner.py` casts rays into it.
"""
