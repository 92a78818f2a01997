"""Run a long kernel in short turns, between which Python can notice Ctrl-C."""

import threading
import time
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._errors import AirtablesError
from .language import LANES

Turn: TypeAlias = NDArray[np.int64]  # the first state of a turn, and the one after its last

_SECONDS = 0.1  # a turn
_FIRST_PACKS = 4
_thread = threading.local()


def whole_turn(states: int) -> Turn:
    return np.array([0, states], np.int64)


def stop_this_thread_on(event: threading.Event) -> None:
    """Let an event stop this thread's kernel between turns.

    Ctrl-C reaches only the main thread, which then sets `event` for its workers.
    """
    _thread.stop = event


def in_turns(call: Callable[[], int], turn: Turn) -> Iterator[int]:
    """The result of each turn. Scratch lasts between them, so their lengths change no value."""
    states = int(turn[1])
    packs = _FIRST_PACKS
    stop = getattr(_thread, "stop", None)
    turn[1] = 0
    while turn[1] < states:
        if stop and stop.is_set():
            raise AirtablesError("interrupted")
        turn[:] = turn[1], min(turn[1] + packs * LANES, states)
        started = time.perf_counter()
        yield call()
        packs = max(1, int(packs * min(64.0, _SECONDS / (time.perf_counter() - started + 1e-9))))
