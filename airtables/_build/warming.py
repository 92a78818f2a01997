"""Compile kernels side by side, by giving each a call on no states before it is needed."""

import functools
import os
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from .._engine.engine import Engine
from .._gas.gas import Gas, engine_of
from .._lookup.warming import look_up_calls
from .._variables import VARIABLES
from .suspects import add_differences

_Call = Callable[[], object]


def warm_up_build(engine: Engine, fields: Collection[str]) -> None:
    _run([*engine.warm_up_calls(fields), *look_up_calls(with_points=False), _screen_nothing])


def compile_everything() -> None:
    from .._relaxation.profile import relaxation  # builds have no use for SciPy's integrators

    gases = [
        Gas("air11"),
        *(Gas(mixture="CO", condensed=True, eos=eos) for eos in ("real", "ideal")),
        Gas("air"),
    ]
    calls = [
        one for gas in gases for one in engine_of(gas).warm_up_calls(VARIABLES, with_modes=True)
    ]
    _run(
        [
            *calls,
            *look_up_calls(with_points=True),
            _screen_nothing,
            functools.partial(gases[0].log_kp, "O2 = 2 O", 3000),
            functools.partial(gases[0].vibrational_times, p=1e5, T=3000),
            functools.partial(relaxation, gases[0], u=5000, p=100, T=300),
            functools.partial(relaxation, gases[0], u=5000, p=100, T=300, temperatures=1),
        ]
    )


def _run(calls: list[_Call]) -> None:
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        try:
            list(pool.map(lambda call: call(), calls))
        finally:
            pool.shutdown(cancel_futures=True)


def _screen_nothing() -> None:
    values, starts = np.empty((0, 0, 0, 0)), np.zeros(1, np.int64)
    add_differences(starts[None], np.empty((0, 0, 0)), starts, values, values, values)
