"""Run a kernel on samples. For a few, its scratch is made and its call laid out only once."""

import threading
from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from .._compiled import LANES, EntryPoint, Turn
from .._compiled.entry import Call
from .._variables import Floats
from .samples import Samples

MOST_PREPARED = 32  # calls that a thread keeps, for each use


class Job(NamedTuple):
    """What a kernel is called with."""

    turn: Turn | None  # its first argument, if it works in turns
    arguments: tuple[object, ...]  # the others
    results: tuple[Floats, ...]  # the arrays among them that it fills


class Done(NamedTuple):
    codes: list[int]  # what the kernel returned, in each turn
    results: tuple[Floats, ...]


class _Prepared(NamedTuple):
    call: Callable[[], int]
    inputs: list[Floats]  # the arrays that it reads
    results: tuple[Floats, ...]


class SampleCalls(threading.local):
    """Keeps the prepared calls of one kernel.

    Each thread has its own, since a prepared call has its own scratch.
    """

    def __init__(self) -> None:
        self._prepared: dict[Hashable, _Prepared] = {}

    def run(
        self,
        entry: EntryPoint,
        make_job: Callable[..., Job],
        samples: Samples,
        *arrays: Floats,
        key: Hashable = None,
    ) -> Done:
        """Run the kernel on some samples.

        `make_job` takes the samples and `arrays`. `key` stands for all else that it reads.
        """
        if not 0 < len(samples.T) <= LANES:
            return _run_once(entry, make_job(samples, *arrays))
        given = [samples.p, samples.T, samples.rho, samples.X, samples.reach, *arrays]
        key = entry, key, *[array.shape for array in given[3:]]
        prepared = self._prepared.get(key)
        if prepared is None:
            inputs = [np.array(array, order="C") for array in given]
            p, T, rho, X, reach, *others = inputs
            job = make_job(Samples(p, T, rho, X, samples.position, reach), *others)
            turn = () if job.turn is None else (job.turn,)
            prepared = _Prepared(entry.prepare(*turn, *job.arguments), inputs, job.results)
            if len(self._prepared) == MOST_PREPARED:
                self._prepared.clear()
            if isinstance(prepared.call, Call):  # an interpreted one may yet be compiled
                self._prepared[key] = prepared
        for own, array in zip(prepared.inputs, given, strict=True):
            own[...] = array
        code = prepared.call()
        return Done([code], tuple([result.copy() for result in prepared.results]))


def _run_once(entry: EntryPoint, job: Job) -> Done:
    if job.turn is None:
        return Done([entry(*job.arguments)], job.results)
    return Done(entry.in_turns(job.turn, *job.arguments), job.results)
