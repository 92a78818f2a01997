"""Timing on a noisy machine: contenders take turns, and each keeps its best."""

import time
from collections.abc import Callable
from typing import NamedTuple

ROUNDS = 9


class Row(NamedTuple):
    work: str
    ours: str
    peer: str = ""
    ratio: float | None = None
    sense: str = "times as fast"


def best_times(
    *contenders: Callable[[], object],
    rounds: int = ROUNDS,
    clock: Callable[[], float] = time.process_time,
) -> list[float]:
    """Seconds for each, after one untimed call that lets it compile and fill its caches."""
    best = [float("inf")] * len(contenders)
    for round_number in range(rounds + 1):
        for index, run in enumerate(contenders):
            start = clock()
            run()
            if round_number:
                best[index] = min(best[index], clock() - start)
    return best


def duration(seconds: float) -> str:
    for scale, unit in (1e-6, "ns"), (1e-3, "µs"), (1.0, "ms"):
        if seconds < 0.9995 * scale:
            return f"{seconds / scale * 1000:.3g} {unit}"
    return f"{seconds:.3g} s"


def faster(work: str, ours: float, peer_name: str, peer: float) -> Row:
    return Row(work, duration(ours), f"{peer_name} {duration(peer)}", peer / ours)
