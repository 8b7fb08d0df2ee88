import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import midstory.core

KERNEL = "from .compiled import kernel\n{}\n\n@kernel\ndef {}():\n    return {}\n"
CHANGES = {
    "a kernel": ("from .changed import inner", "inner()", KERNEL.format("", "inner", "{}")),
    "a constant passed on": ("from .between import CELL", "CELL", "CELL = {}\n"),
    "a module's constant": ("from . import changed", "changed.CELL", "CELL = {}\n"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_cached_kernel_follows_a_change_in_another_file(change, tmp_path):
    imports, result, changed = CHANGES[change]
    package = tmp_path / "engine"
    package.mkdir()
    for name in ("compiled.py", "arrays.py"):
        shutil.copy(Path(midstory.core.__file__).with_name(name), package)
    (package / "caller.py").write_text(KERNEL.format(imports, "outer", result), encoding="utf-8")
    (package / "between.py").write_text("from .changed import CELL\n", encoding="utf-8")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for value in ("1", "22"):
        (package / "changed.py").write_text(changed.format(value), encoding="utf-8")
        command = [sys.executable, "-c", "from engine.caller import outer; print(outer())"]
        assert subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip() == value
    assert list((tmp_path / "cache").rglob("caller.outer*"))


SHARED = """from numba.core import event
from .compiled import kernel

@kernel
def inner(step):
    return step + 1

@kernel
def outer():
    return inner(1) + inner(2)

input('?')
with event.install_recorder("numba:compile") as heard:
    assert outer() == 5
print(sum(each.is_start for _, each in heard.buffer))
"""


def test_two_processes_compile_each_kernel_once_between_them_whatever_its_constants(tmp_path):
    (tmp_path / "engine").mkdir()
    for name in ("compiled.py", "arrays.py"):
        shutil.copy(Path(midstory.core.__file__).with_name(name), tmp_path / "engine")
    (tmp_path / "engine" / "shared.py").write_text(SHARED, encoding="utf-8")
    options = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}}
    options |= {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    both = [subprocess.Popen([sys.executable, "-m", "engine.shared"], **options) for _ in range(2)]
    assert [each.stdout.read(1) for each in both] == [b"?", b"?"]
    for each in both:
        each.stdin.write(b"\n")
    assert sorted(int(each.communicate()[0]) for each in both) == [0, 2]
