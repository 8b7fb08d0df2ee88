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
