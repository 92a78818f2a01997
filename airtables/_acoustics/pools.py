"""The modes of the pools of oscillators at constant T.

Exchange couples some pools. Their block of K is diagonalised first, after which each of its modes
relaxes like a pool by itself.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import Pack, PackArray, exp, inline, kernel, maximum, minimum, splat, sqrt, where
from .._constants import GAS_CONSTANT
from .._rates.pools import PoolModel
from .._rates.vibration import TimesWork, VibrationTimes, exchange_rate, vibration_rates
from .._thermo.evaluate import oscillator
from .._thermo.samples import Conditions
from .._variables import Floats
from .factor import FASTEST, SLOWEST
from .jacobi import EXACT, diagonalise

# Of a pool's rate of exchange: the least that it loses to translation. Less would drown in
# rounding, and is 1e4 s or more at 1 atm.
_LEAST_LOSS = 1e-11


class PoolWork(NamedTuple):
    """Scratch for the modes of the pools of oscillators."""

    times: TimesWork
    coupled: NDArray[np.int64]  # the pools that take part in an exchange
    place: NDArray[np.int64]  # of each pool among those, or -1
    first_mode: NDArray[np.int64]  # of each pool, and one more to end the last
    modes: Floats
    rate: PackArray  # of each mode of the pools, which is the result
    capacity: PackArray  # cv/R for a mole of gas, likewise
    process: PackArray  # that dominates it: a pool's index, or the pools' number plus an exchange's
    pulls: PackArray  # by exchange: its entries of sqrt(w) b, for the giver and the taker
    matrix: PackArray
    vectors: PackArray  # the roots of the capacities, a spare column, and the unit vectors
    slack: PackArray

    @classmethod
    def allocate(cls, times: VibrationTimes, model: PoolModel) -> "PoolWork":
        pools = len(times.species)
        coupled = np.union1d(times.exchanges.giver, times.exchanges.taker)
        place = np.full(pools, -1)
        place[coupled] = np.arange(len(coupled))
        return cls(
            times=TimesWork.allocate(times),
            coupled=coupled,
            place=place,
            first_mode=np.cumsum([0, *(len(pool.modes) for pool in model.pools)], dtype=np.int64),
            modes=np.array([theta for pool in model.pools for theta in pool.modes], float),
            rate=PackArray(pools),
            capacity=PackArray(pools),
            process=PackArray(pools),
            pulls=PackArray(len(model.exchanges), 2),
            matrix=PackArray(len(coupled), len(coupled)),
            vectors=PackArray(len(coupled), len(coupled) + 2),
            slack=PackArray(len(coupled)),
        )


@kernel
def find_pool_modes(
    times: VibrationTimes,
    gas: Conditions,
    x: PackArray,
    ln_x: PackArray,
    vibrating: PackArray,
    is_trace: NDArray[np.bool_],
    negligible: float,
    work: PoolWork,
) -> bool:
    """Diagonalise the pools' own rate matrix, so that each mode acts as one pool.

    Fill `rate` and `capacity` where `times.is_wanted`, and if nothing is `negligible` `process`.

    `vibrating` is each species' cv/R. False if the modes are not found.
    """
    is_wanted = work.times.is_wanted
    any_coupled = False
    for a in range(len(work.coupled)):
        any_coupled = any_coupled or not is_trace[times.species[work.coupled[a]]]
    for m in range(len(is_wanted)):
        # A trace holds no heat, but it may be the way out for another pool.
        is_wanted[m] = any_coupled if work.place[m] >= 0 else not is_trace[times.species[m]]
    vibration_rates(times, gas, x, ln_x, math.log(max(negligible, 1e-300)), work.times)
    for m in range(len(is_wanted)):
        j = times.species[m]
        work.rate[m] = minimum(FASTEST, maximum(SLOWEST, work.times.rates[m]))
        work.capacity[m] = splat(0.0) if is_trace[j] else x[j] * vibrating[j]
        work.process[m] = splat(1.0 * m)
    _share_capacities(times, gas.T, is_trace, work)
    if not any_coupled:
        return True
    _assemble(times, gas, x, ln_x, work)
    size = len(work.coupled)
    is_exact = negligible == 0.0
    least = max(EXACT, 0.01 * negligible * negligible)
    if not diagonalise(
        work.matrix, size, work.vectors, 2 + size * is_exact, splat(0.0), least, work.slack
    ):
        return False
    for a in range(size * is_exact):
        work.process[work.coupled[a]] = _dominant(times, work, a)
    for a in range(size):
        work.rate[work.coupled[a]] = minimum(FASTEST, maximum(SLOWEST, work.matrix[a, a]))
        work.capacity[work.coupled[a]] = work.vectors[a, 0] * work.vectors[a, 0]
    return True


@inline
def _share_capacities(
    times: VibrationTimes, T: Pack, is_trace: NDArray[np.bool_], work: PoolWork
) -> None:
    """Give a molecule's further pools their harmonic share of its main one's capacity."""
    for m in range(times.molecules, len(times.species)):
        j = times.species[m]
        if is_trace[j]:
            continue
        main = m
        own = splat(0.0)
        whole = splat(1e-300)
        for other in range(len(times.species)):
            if times.species[other] == j:
                main = min(main, other)
                for mode in range(work.first_mode[other], work.first_mode[other + 1]):
                    cv = oscillator(work.modes[mode] / T)[2]
                    whole += cv
                    own += cv if other == m else splat(0.0)
        work.capacity[m] *= own / whole
        work.capacity[main] = maximum(work.capacity[main] - work.capacity[m], 0.0)


@inline
def _assemble(
    times: VibrationTimes, gas: Conditions, x: PackArray, ln_x: PackArray, work: PoolWork
) -> None:
    """Assemble K = diag(1/tau) + the sum of w b b^T, with the rates of equation (A5)."""
    matrix = work.matrix
    exchanges = times.exchanges
    size = len(work.coupled)
    for a in range(size):
        for b in range(size):
            matrix[a, b] = splat(0.0)
            work.vectors[a, 2 + b] = splat(1.0 if a == b else 0.0)
        work.vectors[a, 0] = sqrt(work.capacity[work.coupled[a]])
        work.vectors[a, 1] = splat(0.0)
    p = gas.concentration * GAS_CONSTANT * gas.T
    for path in range(len(exchanges.giver)):
        giver = exchanges.giver[path]
        taker = exchanges.taker[path]
        ln_share = work.times.curves[exchanges.share[path]]
        ln_share += ln_x[times.species[giver]] - ln_x[times.species[taker]]
        given = sqrt(p * exchange_rate(exchanges, path, x, work.times.curves))
        taken = minimum(given * exp(0.5 * ln_share), math.sqrt(FASTEST))
        work.pulls[path, 0] = -given
        work.pulls[path, 1] = taken
        a = work.place[giver]
        b = work.place[taker]
        matrix[a, a] += given * given
        matrix[b, b] += taken * taken
        matrix[max(a, b), min(a, b)] -= given * taken
    for a in range(size):
        matrix[a, a] += maximum(work.rate[work.coupled[a]], _LEAST_LOSS * matrix[a, a])


@inline
def _dominant(times: VibrationTimes, work: PoolWork, mode: int) -> Pack:
    """The process that makes most of a mode's entropy."""
    exchanges = times.exchanges
    most = splat(-1.0)
    dominant = splat(0.0)
    for a in range(len(work.coupled)):
        made = work.rate[work.coupled[a]] * work.vectors[mode, 2 + a] * work.vectors[mode, 2 + a]
        dominant = where(made > most, splat(1.0 * work.coupled[a]), dominant)
        most = maximum(made, most)
    for path in range(len(exchanges.giver)):
        pull = work.pulls[path, 0] * work.vectors[mode, 2 + work.place[exchanges.giver[path]]]
        pull += work.pulls[path, 1] * work.vectors[mode, 2 + work.place[exchanges.taker[path]]]
        dominant = where(pull * pull > most, splat(1.0 * (len(work.place) + path)), dominant)
        most = maximum(pull * pull, most)
    return dominant
