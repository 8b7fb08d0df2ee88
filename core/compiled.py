"""How hot loops are compiled."""

import hashlib
import os
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numba.core import event, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from platformdirs import user_cache_dir

from .arrays import Floats, Ints

Function = TypeVar("Function", bound=Callable[..., Any])

# The numba event that lasts while another process compiles a kernel that this one needs.
WAITING = "midstory:waiting"
# Longer than any kernel takes, so only a process that was suspended is given up on.
PATIENCE_SECONDS = 180
_DECORATING = threading.Lock()
# A pattern, since parsing every file would slow each start.
_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and release the GIL so that threads and the page keep running."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """As `kernel`, for a small helper of an inner loop, where a call would cost more than the work."""
    return _compile(function, inline="always")


class _Kernel(CPUDispatcher):
    """A numba function that is compiled once for its types, and by one process."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # numba would compile a callee again for each constant that it is given, a counter's first 0 included.
        plain = {name: types.unliteral(kind) for name, kind in kws.items()}
        return super().get_call_template(tuple(map(types.unliteral, args)), plain)

    def compile(self, sig: Any) -> Any:
        folder = _cache_folder(Path(self.py_func.__code__.co_filename))
        with global_compiler_lock, _claimed(Path(folder) / f"{self.py_func.__name__}.lock"):
            return super().compile(sig)


@contextmanager
def _claimed(path: Path) -> Iterator[None]:
    """Callers are claimed before their callees, so no two processes wait for each other."""
    from filelock import FileLock, Timeout

    lock = FileLock(path, is_singleton=True)
    with ExitStack() as held:
        with suppress(OSError, NotImplementedError):  # with no lock to be had, both compile
            try:
                held.enter_context(lock.acquire(timeout=0))
            except Timeout:
                with event.trigger_event(WAITING):
                    held.enter_context(lock.acquire(timeout=PATIENCE_SECONDS))
        yield


def _compile(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    folder = _cache_folder(Path(function.__code__.co_filename))
    with _DECORATING:
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder  # type: ignore[attr-defined]
        try:
            compiled = numba.njit(cache=True, **options)(function)
        except RuntimeError:  # no folder is writable
            compiled = numba.njit(**options)(function)
        finally:
            numba.config.CACHE_DIR = theirs  # type: ignore[attr-defined]
    if isinstance(compiled, CPUDispatcher):  # it is the plain function under NUMBA_DISABLE_JIT
        compiled.__class__ = _Kernel
    return cast(Function, compiled)


@cache
def _cache_folder(path: Path) -> str:
    """A folder named for a kernel's file and for every file that it imports from, however indirectly.

    numba watches only a kernel's own file. After an upgrade it would run a kernel with its callee's old code,
    or with the old value of a constant from another file.
    """
    reached, waiting = {path}, [path]
    while waiting:
        found = _read_source(waiting.pop()).imports - reached
        reached |= found
        waiting += found
    digest = hashlib.sha256(b"".join(_read_source(each).digest for each in sorted(reached)))
    base = os.environ.get("NUMBA_CACHE_DIR") or user_cache_dir("midstory", appauthor=False)
    return str(Path(base) / digest.hexdigest()[:12])


class _Source(NamedTuple):
    digest: bytes
    imports: frozenset[Path]


@cache
def _read_source(path: Path) -> _Source:
    text, possible = path.read_bytes(), set()
    for dots, module, names in _RELATIVE_IMPORT.findall(text):
        target = path.parents[len(dots) - 1].joinpath(*module.decode().split("."))
        possible |= {target / f"{name.decode()}.py" for name in re.findall(rb"\w+", names)}
        possible |= {target.with_suffix(".py"), target / "__init__.py"}
    return _Source(hashlib.sha256(text).digest(), frozenset(filter(Path.is_file, possible)))


@kernel
def take(values: Floats, order: Ints) -> Floats:
    """`values[order]`, which numba compiles far sooner written out."""
    taken = np.empty(len(order))
    for i in range(len(order)):
        taken[i] = values[order[i]]
    return taken
