"""Sharing work among this machine's cores. Kernels release the GIL, so plain threads will do."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def core_count() -> int:
    """The number of cores that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def map_threads(
    function: Callable[[Item], Result], items: Iterable[Item], workers: int | None = None, ahead: int = 2
) -> Generator[Result, None, None]:
    """Yield `function(item)` in order.

    Only `ahead` results for each worker wait at a time, so memory does not grow with the number of items.
    Items not yet started are dropped when the caller stops early.
    """
    workers = workers or core_count()
    pool = ThreadPoolExecutor(workers)
    try:
        for job in run_ahead((pool.submit(function, item) for item in items), ahead * workers):
            yield job.result()
    finally:
        pool.shutdown(cancel_futures=True)


def run_ahead(jobs: Iterator[Item], count: int) -> Iterator[Item]:
    """Start `count` jobs beyond the one that is handed on."""
    waiting: deque[Item] = deque()
    for job in jobs:
        waiting.append(job)
        if len(waiting) > count:
            yield waiting.popleft()
    while waiting:
        yield waiting.popleft()
