"""Running many independent jobs, on this machine's cores or on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from .compiled import core_count
from .errors import MidstoryError, MissingDependencyError

Item = TypeVar("Item")
Result = TypeVar("Result")

CONNECT_SECONDS = 10
WAIT_FOR_WORKER_SECONDS = 120


def map_jobs(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    workers: int | None = None,
    scheduler: str | None = None,
) -> Generator[Result, None, None]:
    """Yield `function(item)` in order, on threads or on the Dask cluster at the address `scheduler`.

    Only a few results wait at a time, so memory does not grow with the number of items, and jobs not yet
    started are dropped when the caller stops early. On a cluster `function` must pickle, and is sent once.
    """
    if scheduler:
        yield from _on_cluster(function, items, scheduler)
        return
    workers = workers or core_count()
    pool = ThreadPoolExecutor(workers)
    try:
        for job in _run_ahead((pool.submit(function, item) for item in items), 2 * workers):
            yield job.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _run_ahead(jobs: Iterator[Any], count: int) -> Iterator[Any]:
    """Start `count` jobs beyond the one that is handed on."""
    waiting: deque[Any] = deque()
    for job in jobs:
        waiting.append(job)
        if len(waiting) > count:
            yield waiting.popleft()
    while waiting:
        yield waiting.popleft()


def _on_cluster(function: Callable[[Item], Result], items: Iterable[Item], address: str) -> Iterator[Result]:
    try:
        import distributed
    except ImportError as error:
        raise MissingDependencyError(
            'Running on a cluster needs Dask. In the Midstory folder, run: pip install ".[cluster]"'
        ) from error
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise MidstoryError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, or check the address."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=WAIT_FOR_WORKER_SECONDS)
            # As a task, not scattered data, it is remade when the only worker that holds it dies.
            shared = client.submit(_Held, function, pure=False)
            jobs = (client.submit(_Held.call, shared, _Held(item), pure=False) for item in items)
            for job in _run_ahead(jobs, 2 * sum(client.nthreads().values())):
                yield job.result()
        except (distributed.KilledWorker, TimeoutError, distributed.client.FutureCancelledError) as error:
            raise MidstoryError(
                f"The Dask cluster at {address} has no workers or keeps losing them. "
                "Start workers with Midstory installed and enough memory."
            ) from error


class _Held:
    """A value that Dask passes on as it is, without looking in it for tasks."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def call(self, item: "_Held") -> Any:
        return self.value(item.value)
