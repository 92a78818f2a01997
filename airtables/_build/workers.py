"""Run a table's blocks as dask tasks, on threads here or on a cluster, a few at a time."""

import collections
import contextlib
import logging
import os
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import dask

from .._errors import AirtablesError, InputError, shorten
from .._variables import Fields
from .job import Job

_MOST_DEFAULT_THREADS = 8  # the one writer cannot keep up with more
_CONNECT_SECONDS = 4
_log = logging.getLogger("airtables")


class Workers(NamedTuple):
    submit: Callable[[Any], Any]  # a dask task in, a future out
    threads: Callable[[], int]

    def solve(self, jobs: Iterable[Job]) -> Generator[tuple[slice, Fields], None, None]:
        """The jobs' blocks in order. Only a few are ever under way, which bounds the memory."""
        waiting = collections.deque((job, rows) for job in jobs for rows in job.blocks())
        running: collections.deque[tuple[slice, Any]] = collections.deque()
        try:
            while waiting or running:
                window = self.threads() + 1
                while waiting and len(running) < window:
                    job, rows = waiting.popleft()
                    task = dask.delayed(job.solve_rows, name="solve-rows", pure=False)(rows)
                    running.append((rows, self.submit(task)))
                yield running[0][0], _result(running[0][1])
                running.popleft()
        finally:
            for _, future in running:
                with contextlib.suppress(Exception):  # the cluster may be gone
                    future.cancel()


@contextlib.contextmanager
def start_workers(threads: int | None, client: Any, scheduler: str | None) -> Iterator[Workers]:
    if sum(one is not None for one in (threads, client, scheduler)) > 1:
        raise InputError("give only one of workers, client and scheduler")
    if scheduler is not None:
        with _connect(scheduler) as connected:
            yield _on_cluster(connected)
    elif client is not None:
        if not hasattr(client, "nthreads"):
            raise InputError(f"client: expected a dask.distributed Client, not {shorten(client)}")
        yield _on_cluster(client)
    else:
        count = min(_usable_cores(), _MOST_DEFAULT_THREADS) if threads is None else threads
        if isinstance(count, bool) or not isinstance(count, int) or count < 1:
            raise InputError(f"workers must be a whole number from 1 up, not {shorten(count)}")
        with ThreadPoolExecutor(count, "airtables") as pool:
            yield Workers(lambda task: pool.submit(task.compute, scheduler="sync"), lambda: count)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise AirtablesError(
            'a scheduler needs the cluster extra: pip install ".[cluster]"'
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"scheduler {shorten(address)} is not an address: {error}") from None
    except OSError:
        raise AirtablesError(f"no dask scheduler answers at {address}") from None


def _on_cluster(client: Any) -> Workers:
    def count() -> int:
        with _cluster_faults():
            return max(1, sum(client.nthreads().values()))

    with _cluster_faults():
        if not client.nthreads():
            _log.info("Waiting for the cluster's first worker.")
    return Workers(client.compute, count)


def _result(future: Any) -> Fields:
    with _cluster_faults():
        return future.result()


@contextlib.contextmanager
def _cluster_faults() -> Iterator[None]:
    try:
        yield
    except AirtablesError:
        raise
    except Exception as error:
        if isinstance(error, OSError) or type(error).__module__.startswith("distributed"):
            raise AirtablesError(f"the cluster failed: {error!r}") from error
        raise
