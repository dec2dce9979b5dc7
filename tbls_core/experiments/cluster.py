"""The same tasks on a Dask cluster."""

from collections.abc import Iterable, Iterator
from itertools import islice
from threading import local
from typing import Any

from tbls_core.experiments.own_rules import RuleSettings
from tbls_core.experiments.rows import Row
from tbls_core.experiments.tasks import Task, perform
from tbls_core.experiments.worker_pool import WorkerPool
from tbls_core.model.errors import InputError, shown

_CONNECT_SECONDS = 10
_TASKS_FOR_EACH_THREAD = 8  # sent ahead, so that no thread waits and a large plan is never held whole


class _ThisThread(local):
    def __init__(self) -> None:
        self.pool = WorkerPool(1)  # which starts its process only when it is given a task


_thread = _ThisThread()


def _rows_of(task: Task) -> list[Row]:
    """Perform a task on one of Dask's threads.

    A user's rule gets a process of its own, since Dask's other threads would draw on its global random numbers.
    """
    if any(isinstance(settings, RuleSettings) for settings in task.contenders):
        return list(_thread.pool.submit([task]))
    return list(perform(task))


def on_cluster(address: str, tasks: Iterable[Task]) -> Iterator[Row]:
    """Rows as they are finished. Every worker needs this release installed. Raises InputError on any failure."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. In a clone, run: pip install ".[cluster]"') from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {shown(address)}: {error}") from None
    with client:
        waiting, finished = iter(tasks), dask.as_completed(loop=client.loop)

        def send_more() -> int:
            room = _TASKS_FOR_EACH_THREAD * max(sum(client.nthreads().values()), 1) - finished.count()
            futures = [client.submit(_rows_of, task, pure=False) for task in islice(waiting, max(room, 0))]
            finished.update(futures)
            return len(futures)

        under_way = send_more()
        while under_way:
            try:
                batch = finished.next_batch()
                for rows in client.gather(batch):
                    yield from rows
                under_way += send_more() - len(batch)
            except InputError:  # as from a user's rule
                raise
            except Exception as error:
                raise InputError(
                    f"The cluster failed ({type(error).__name__}: {error}). The runs that were finished are kept. "
                    "Is this release of tbls installed on every worker?"
                ) from None
