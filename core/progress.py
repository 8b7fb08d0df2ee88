"""Progress reporting and cancellation for long work."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Progress = Callable[[float, str], None]
"""Called with the share done (0 to 1) and a few words. It cancels the work by raising `Cancelled`."""

Item = TypeVar("Item")

_CHECK: ContextVar[Callable[[], object]] = ContextVar("check", default=lambda: None)


def silent(done: float, message: str) -> None:
    """Report nothing and never cancel."""


def stage(progress: Progress, start: float, end: float, label: str = "") -> Progress:
    """Give a step of some longer work its own 0-to-1 scale, mapped onto `start` to `end`."""
    return lambda done, message: progress(start + done * (end - start), label or message)


def checkpoint() -> None:
    """Stop here if the work was cancelled. For loops deep in a reader, which have no share to report."""
    _CHECK.get()()


@contextmanager
def cancellable(check: Callable[[], object]) -> Iterator[None]:
    """Have each `checkpoint` in this thread call `check`, which cancels by raising `Cancelled`."""
    token = _CHECK.set(check)
    try:
        yield
    finally:
        _CHECK.reset(token)


def pieces(count: int, size: int) -> Iterator[slice]:
    """Cut `count` items into slices of `size`, and always at least one, with a checkpoint before each."""
    for start in range(0, max(count, 1), size):
        checkpoint()
        yield slice(start, min(start + size, count))


def checked(items: Iterable[Item]) -> Iterator[Item]:
    """The items, with a checkpoint before every thousand."""
    for number, item in enumerate(items):
        if number % 1000 == 0:
            checkpoint()
        yield item
