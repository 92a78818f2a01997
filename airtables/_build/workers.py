"""Run a build's tasks on threads here or on a dask cluster, a few at a time."""

import collections
import contextlib
import os
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple

from .._compiled import stop_this_thread_on
from .._errors import InputError, shorten
from .._variables import Fields
from .cluster import Cluster, connect

_MOST_DEFAULT_THREADS = 8  # the one writer cannot keep up with more


class Workers(NamedTuple):
    submit: Callable[[Callable[[], Fields]], Any]  # it returns a future
    result: Callable[[Any], Fields]
    threads: Callable[[], int]

    def solve(self, tasks: Iterable[Callable[[], Fields]]) -> Generator[Fields, None, None]:
        """Run the tasks on the workers.

        The results in order. Only a few tasks are ever under way, which bounds the memory.
        """
        waiting = collections.deque(tasks)
        running = collections.deque[Any]()
        try:
            while waiting or running:
                window = self.threads() + 1
                while waiting and len(running) < window:
                    running.append(self.submit(waiting.popleft()))
                yield self.result(running[0])
                running.popleft()
        finally:
            for future in running:
                with contextlib.suppress(Exception):  # the cluster may be gone
                    future.cancel()


@contextlib.contextmanager
def start_workers(threads: int | None, client: object, scheduler: str | None) -> Iterator[Workers]:
    if sum(argument is not None for argument in (threads, client, scheduler)) > 1:
        raise InputError("give only one of workers, client and scheduler")
    if scheduler is not None:
        with connect(scheduler) as connected:
            yield _on_cluster(connected)
    elif client is not None:
        if not hasattr(client, "nthreads"):
            raise InputError(f"client: expected a dask.distributed Client, not {shorten(client)}")
        yield _on_cluster(client)
    else:
        count = min(_usable_cores(), _MOST_DEFAULT_THREADS) if threads is None else threads
        if isinstance(count, bool) or not isinstance(count, int) or count < 1:
            raise InputError(f"workers must be a whole number from 1 up, not {shorten(count)}")
        ended = threading.Event()
        with ThreadPoolExecutor(count, "airtables", stop_this_thread_on, (ended,)) as pool:
            try:
                yield Workers(pool.submit, Future.result, lambda: count)
            finally:
                ended.set()


def _on_cluster(client: object) -> Workers:
    cluster = Cluster(client)
    return Workers(cluster.submit, cluster.result, cluster.threads)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
