import os
import shutil
import subprocess
import sys
from pathlib import Path

import midstory.core

CALLEE = "from .compiled import kernel\n\n@kernel\ndef inner():\n    return {}\n"
CALLER = (
    "from .callee import inner\nfrom .compiled import kernel\n\n@kernel\ndef outer():\n    return inner()\n"
)


def test_a_cached_kernel_follows_a_change_in_another_file(tmp_path):
    package = tmp_path / "engine"
    package.mkdir()
    for name in ("compiled.py", "arrays.py"):
        shutil.copy(Path(midstory.core.__file__).with_name(name), package)
    (package / "caller.py").write_text(CALLER, encoding="utf-8")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for value in ("1", "22"):
        (package / "callee.py").write_text(CALLEE.format(value), encoding="utf-8")
        command = [sys.executable, "-c", "from engine.caller import outer; print(outer())"]
        assert subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip() == value
    assert list((tmp_path / "cache").rglob("caller.outer*"))
