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
    # Builds have no use for SciPy's integrators.
    from .._processes.cone import cone
    from .._relaxation.nozzle import kinetic_nozzle
    from .._relaxation.profile import relaxation

    gases = [
        Gas("air11"),
        *(Gas(mixture="CO", condensed=True, eos=eos) for eos in ("real", "ideal")),
        Gas("air"),
    ]
    calls = [
        call for gas in gases for call in engine_of(gas).warm_up_calls(VARIABLES, with_modes=True)
    ]
    through_nozzle = functools.partial(
        kinetic_nozzle, gases[0], p=1e6, T=6000, throat_radius=0.1, half_angle=7, area_ratio=2
    )
    _run(
        [
            *calls,
            *look_up_calls(with_points=True),
            _screen_nothing,
            functools.partial(gases[0].log_kp, "O2 = 2 O", 3000),
            functools.partial(gases[0].vibrational_times, p=1e5, T=3000),
            functools.partial(relaxation, gases[0], u=5000, p=100, T=300),
            functools.partial(relaxation, gases[0], u=5000, p=100, T=300, temperatures=1),
            functools.partial(through_nozzle, temperatures=1),
            functools.partial(through_nozzle, temperatures=2),
            functools.partial(cone, gases[0], mach=5, half_angle=10, p=100, T=300),
            functools.partial(gases[0].rate_coefficients, 3000),
        ]
    )


def _run(calls: list[_Call]) -> None:
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        try:
            list(pool.map(lambda call: call(), calls))
        finally:
            pool.shutdown(cancel_futures=True)


def _screen_nothing() -> None:
    values = np.empty((0, 0, 0, 0))
    starts = np.zeros(1, np.int64)
    weights = np.empty((0, 0, 0))
    no_amounts = np.empty(0, bool)
    scratch = np.empty((0, 0))
    sizes = values.astype(np.float32)
    add_differences(starts[None], weights, starts, no_amounts, scratch, values, sizes, values)
