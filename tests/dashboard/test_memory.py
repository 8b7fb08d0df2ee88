import subprocess
import sys

import pytest

SCRIPT = """
from midstory.dashboard.server.memory import allocate_for_return

lists, texts = [[n] for n in range(50_000)], [str(n) for n in range(50_000)]
assert allocate_for_return()
for each in lists:
    each.extend(range(100))  # grown and freed by the new allocator, though made by the old
lists += [[n] for n in range(50_000)]
assert sum(each[0] for each in lists) == 2 * sum(map(int, texts))
del lists, texts
"""


def test_objects_made_before_the_allocator_changes_outlive_it():
    if sys.platform != "linux" or sys.version_info >= (3, 14):
        pytest.skip("The allocator is changed on Linux only, under the Pythons that it was tried on.")
    subprocess.run([sys.executable, "-c", SCRIPT], check=True)
