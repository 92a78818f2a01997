"""Run blocks on a dask cluster, whose workers must have this very code."""

import contextlib
import logging
import pickle
from collections.abc import Callable, Iterator
from typing import Any

from .._errors import AirtablesError, InputError, listing, missing_extra, shorten
from .._source import SOURCE_DIGEST
from .._version import __version__

_CONNECT_SECONDS = 4
_log = logging.getLogger("airtables")


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("a scheduler", "cluster", "distributed") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"scheduler {shorten(address)} is not an address: {error}") from None
    except OSError:
        raise AirtablesError(f"no dask scheduler answers at {address}") from None


class Cluster:
    """Solves a table's blocks on dask workers.

    Making one checks every worker. One that joins later is checked with its first task.
    """

    def __init__(self, client: Any) -> None:
        self._client = client
        self._guarded = _guard(__version__, SOURCE_DIGEST)
        with _faults():
            if not client.nthreads():
                _log.info("Waiting for the cluster's first worker.")
                client.wait_for_workers(1)
            complaints = {
                worker: fault for worker, (fault, _) in client.run(self._guarded).items() if fault
            }
        if complaints:
            raise _unfit(listing(complaints), next(iter(complaints.values())))

    def threads(self) -> int:
        with _faults():
            return max(1, sum(self._client.nthreads().values()))

    def submit(self, function: Callable[[], Any]) -> Any:
        # As bytes, the task needs nothing of the scheduler, and of a worker only once checked.
        task = pickle.dumps(function)
        return self._client.submit(self._guarded, task, pure=False)

    @staticmethod
    def result(future: Any) -> Any:
        with _faults():
            complaint, value = future.result()
        if complaint:
            raise _unfit("that joined later", complaint)
        return value


def _guard(version: str, digest: str) -> Callable[..., tuple[str, Any]]:
    """Make the function that a worker runs, which first checks the worker's release.

    A nested function travels by value, so it runs even where the package is missing.
    """

    def solve_rows(task: bytes = b"") -> "tuple[str, Any]":
        import importlib
        import pickle

        try:
            theirs = importlib.import_module("airtables").__version__
            if theirs != version:
                return f"has airtables {theirs}, not {version}", None
            try:
                same = digest == importlib.import_module("airtables._source").SOURCE_DIGEST
            except ModuleNotFoundError:
                same = False
            if not same:
                return f"has another revision of airtables {version}", None
            importlib.import_module("airtables._build.job")
        except Exception as error:
            return f"cannot import airtables ({error!r})", None
        if not task:
            return "", None
        return "", pickle.loads(task)()

    return solve_rows


def _unfit(workers: str, complaint: str) -> AirtablesError:
    return AirtablesError(
        f"the worker {workers} {complaint}; install this same airtables there, and restart it"
    )


@contextlib.contextmanager
def _faults() -> Iterator[None]:
    try:
        yield
    except AirtablesError:
        raise
    except Exception as error:
        if isinstance(error, OSError) or type(error).__module__.startswith("distributed"):
            raise AirtablesError(f"the cluster failed: {error!r}") from error
        raise
