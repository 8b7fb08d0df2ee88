"""Running many independent jobs, on this machine's cores or on a Dask cluster."""

from collections.abc import Callable, Generator, Iterable
from typing import Any

from .errors import MidstoryError, MissingDependencyError
from .threads import Item, Result, map_threads, run_ahead

CONNECT_SECONDS = 10
WAIT_FOR_WORKER_SECONDS = 120


def map_jobs(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    workers: int | None = None,
    scheduler: str | None = None,
) -> Generator[Result, None, None]:
    """As `map_threads`, or on the Dask cluster at the address `scheduler`.

    On a cluster `function` must pickle, and is sent once.
    """
    return _on_cluster(function, items, scheduler) if scheduler else map_threads(function, items, workers)


def _on_cluster(
    function: Callable[[Item], Result], items: Iterable[Item], address: str
) -> Generator[Result, None, None]:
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
            for job in run_ahead(jobs, 2 * sum(client.nthreads().values())):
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
