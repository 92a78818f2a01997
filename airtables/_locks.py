"""A lock that a forked process does not inherit as held."""

import os
import threading
import weakref


class ForkSafeLock:
    """A lock that a forked child finds open.

    The thread that held a lock does not exist in a child, which would wait for it for ever.
    """

    def __init__(self) -> None:
        self.renew()
        _LOCKS.add(self)

    def renew(self) -> None:
        self._lock = threading.RLock()

    def __enter__(self) -> None:
        self._lock.acquire()

    def __exit__(self, *_: object) -> None:
        self._lock.release()


_LOCKS = weakref.WeakSet[ForkSafeLock]()


def _renew_all() -> None:
    for lock in _LOCKS:
        lock.renew()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_all)
