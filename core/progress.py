"""Progress reporting and cancellation for long work."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the share done (0 to 1) and a few words. It cancels the work by raising `Cancelled`."""


def silent(done: float, message: str) -> None:
    """Report nothing and never cancel."""


def stage(progress: Progress, start: float, end: float, label: str = "") -> Progress:
    """Give a step of some longer work its own 0-to-1 scale, mapped onto `start` to `end`."""
    return lambda done, message: progress(start + done * (end - start), label or message)
