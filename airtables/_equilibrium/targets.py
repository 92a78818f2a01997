"""The two equations that fix the state, and the step in ln v and ln T that they call for.

One target (rho, p or s) is met by moving v, the other by moving T. The search for v nests
inside that for T, along which the second target rises, so brackets hold. For (h,s) the nesting
is the other way round: an isentrope can pass a trial T at an absurd density. So it is for p with
condensed phases, where p does not depend on v while a liquid boils.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    Mask,
    Pack,
    any_lane,
    inline,
    kernel,
    log,
    maximum,
    minimum,
    splat,
    sqrt,
    where,
)
from .._constants import GAS_CONSTANT
from .._input.limits import DENSEST, T_HIGHEST, T_LOWEST
from .balance import Response
from .bracket import CLOSED, DOUBT, Bracket, open_bracket, reopen, safeguard

TEMPERATURE, DENSITY, PRESSURE, ENERGY, ENTHALPY, ENTROPY = range(6)

_LN_R = math.log(GAS_CONSTANT)
_LN_LOWEST = math.log(T_LOWEST)
_LN_HIGHEST = math.log(T_HIGHEST)
_LN_V_LIMIT = math.log(DENSEST) + 30.0
_LONGEST_LN_V_STEP = 5.0
_LONGEST_LN_T_STEP = 0.9
# Data continued far past their range can turn a slope negative; a step must still go uphill.
_LEAST_SLOPE = 1e-2
_FLATTEST = 1e-12
_NOISE = 3e-14  # of a target; with hardly any gas, a smaller shortfall would still move v
LN_V_WITHOUT_GAS = -25.0
LN_T_WEIGHT = 10.0  # heat capacities change about this much faster than T
_WIDEST_JUMP = 1e-2  # in ln T, between two fits of a user's data


class Targets(NamedTuple):
    volume_kind: int
    temperature_kind: int
    for_volume: Pack
    for_temperature: Pack
    T_is_nested: bool
    has_kinks: bool  # as where a phase appears
    is_scattered: bool  # so the basis is that of other states


class Point(NamedTuple):
    T: Pack
    ln_T: Pack
    ln_v: Pack


class Search(NamedTuple):
    volume: Bracket
    temperature: Bracket
    ln_T_at_low_v: Pack
    ln_T_at_high_v: Pack


class StateStep(NamedTuple):
    """Newton's step. The nested unknown also follows the other's step, by `coupling`."""

    ln_v: Pack
    ln_T: Pack
    coupling: Pack
    at_join: Mask
    unreachable: Mask


class _Equation(NamedTuple):
    """One target's equation: shortfall = by_ln_v d(ln v) + by_ln_T d(ln T), in equilibrium."""

    shortfall: Pack
    by_ln_v: Pack
    by_ln_T: Pack


@inline
def as_target(kind: int, value: Pack, energy_shift: Pack) -> Pack:
    """From SI units to ln v, ln(p/R), e/R, h/R or s/R. T needs no change."""
    if kind == DENSITY:
        return -log(value)
    if kind == PRESSURE:
        return log(value) - _LN_R
    return (value if kind == ENTROPY else value - energy_shift) * (1.0 / GAS_CONSTANT)


@inline
def open_search() -> Search:
    return Search(open_bracket(), open_bracket(), splat(0.0), splat(0.0))


@inline
def newton_step(
    targets: Targets, at: Point, gas: Response, search: Search, ln_joins: NDArray[np.float64]
) -> StateStep:
    first = _linearise(targets.volume_kind, targets.for_volume, at, gas)
    none = splat(0.0)
    noise = _NOISE * abs(targets.for_volume) if targets.has_kinks else splat(0.0)
    if targets.volume_kind == PRESSURE:  # so that it rises with v
        first = _Equation(-first.shortfall, -first.by_ln_v, -first.by_ln_T)
    if targets.temperature_kind == TEMPERATURE:
        d_ln_v = _above(first.shortfall, noise) / maximum(first.by_ln_v, _FLATTEST)
        beyond = _out_of_volume(targets, at.ln_v, d_ln_v)
        return StateStep(where(beyond, 0.0, d_ln_v), none, none, none > 0.0, beyond)

    second = _linearise(targets.temperature_kind, targets.for_temperature, at, gas)
    if targets.T_is_nested:
        d_ln_v = none
        per_ln_T = 1.0 / maximum(second.by_ln_T, _LEAST_SLOPE)
        d_ln_T = second.shortfall * per_ln_T
        coupling = -second.by_ln_v * per_ln_T
    else:
        per_ln_v = 1.0 / first.by_ln_v
        d_ln_v = first.shortfall * per_ln_v
        coupling = -first.by_ln_T * per_ln_v
        slope = maximum(second.by_ln_T + second.by_ln_v * coupling, _LEAST_SLOPE)
        d_ln_T = (second.shortfall - second.by_ln_v * d_ln_v) / slope
    at_join = _closed_on_join(
        search.temperature, search.temperature.low, search.temperature.high, ln_joins
    )
    unreachable = _pressing_on_limit(at.ln_T, d_ln_T)
    d_ln_T = where(at_join | unreachable, 0.0, d_ln_T)
    if targets.T_is_nested:
        coupling = where(at_join | unreachable, 0.0, coupling)
        least = _FLATTEST if targets.has_kinks else _LEAST_SLOPE
        slope = maximum(first.by_ln_v + first.by_ln_T * coupling, least)
        d_ln_v = _above(first.shortfall - first.by_ln_T * d_ln_T, noise) / slope
        in_jump = _closed_on_join(
            search.volume, search.ln_T_at_low_v, search.ln_T_at_high_v, ln_joins
        )
        if targets.has_kinks:  # a seam in the data is small, and a misled bracket need not be
            in_jump = in_jump & (at_join | (abs(d_ln_v * slope) < _WIDEST_JUMP * 1e-2))
        beyond = _out_of_volume(targets, at.ln_v, d_ln_v)
        unreachable = unreachable | beyond
        d_ln_v = where(in_jump | beyond, 0.0, d_ln_v)
    return StateStep(d_ln_v, d_ln_T, coupling, at_join, unreachable)


@inline
def coupled(targets: Targets, d_ln_v: Pack, d_ln_T: Pack, coupling: Pack) -> tuple[Pack, Pack]:
    """The whole step in ln v and ln T. A NaN coupling, far from balance, meets a zero step."""
    if targets.T_is_nested:
        return d_ln_v, d_ln_T + where(abs(d_ln_v) > 0.0, coupling * d_ln_v, 0.0)
    return d_ln_v + where(abs(d_ln_T) > 0.0, coupling * d_ln_T, 0.0), d_ln_T


@kernel
def safe_step(
    targets: Targets,
    at: Point,
    newton: StateStep,
    imbalance: Pack,
    melting: Pack,
    done: Mask,
    search: Search,
) -> tuple[Pack, Pack, Search]:
    """Shorten, bisect or hold back Newton's step; return the whole step and the new brackets.

    `melting` is the step in ln T that would take as much heat without a plateau.
    """
    T_is_nested = targets.T_is_nested
    v_error = imbalance + LN_T_WEIGHT * (abs(newton.ln_T) + melting) if T_is_nested else imbalance
    T_error = imbalance if T_is_nested else imbalance + abs(newton.ln_v)
    if targets.has_kinks:  # across one, an error carries over in full and not squared
        v_error = sqrt(DOUBT * v_error)
        T_error = sqrt(DOUBT * T_error)
    d_ln_v = minimum(_LONGEST_LN_V_STEP, maximum(-_LONGEST_LN_V_STEP, newton.ln_v))
    d_ln_v, volume = safeguard(at.ln_v, where(done, 0.0, d_ln_v), v_error, search.volume)
    d_ln_T = where(done, 0.0, _within_reach(at.ln_T, newton.ln_T))
    d_ln_T, temperature = safeguard(at.ln_T, d_ln_T, T_error, search.temperature)

    # The nested unknown's bracket held only where the other stood. A join does not move.
    if T_is_nested:
        temperature = reopen(temperature, abs(d_ln_v) > where(newton.at_join, 1e-4, 0.0))
    else:
        volume = reopen(volume, abs(d_ln_T) > 0.0)
    d_ln_v, d_ln_T = coupled(targets, d_ln_v, d_ln_T, newton.coupling)
    at_low = where(volume.low == search.volume.low, search.ln_T_at_low_v, at.ln_T)
    at_high = where(volume.high == search.volume.high, search.ln_T_at_high_v, at.ln_T)
    return d_ln_v, _within_reach(at.ln_T, d_ln_T), Search(volume, temperature, at_low, at_high)


@inline
def _linearise(kind: int, target: Pack, at: Point, gas: Response) -> _Equation:
    if kind == DENSITY:
        return _Equation(target - at.ln_v, splat(1.0), splat(0.0))
    if kind == PRESSURE:
        per_mole = 1.0 / gas.ZN
        return _Equation(
            target + at.ln_v - at.ln_T - log(gas.ZN),
            gas.ZN_by_ln_v * per_mole - 1.0,
            gas.ZN_by_ln_T * per_mole + 1.0,
        )
    if kind == ENTROPY:
        return _Equation(target - gas.entropy, gas.ZN + gas.ZN_by_ln_T, gas.cv_eq)
    energy = _Equation(target / at.T - gas.energy, gas.ZN_by_ln_T, gas.cv_eq)
    if kind == ENERGY:
        return energy
    return _Equation(
        energy.shortfall - gas.ZN,
        energy.by_ln_v + gas.ZN_by_ln_v,
        energy.by_ln_T + gas.ZN + gas.ZN_by_ln_T,
    )


@inline
def _within_reach(ln_T: Pack, step: Pack) -> Pack:
    longest_down = maximum(_LN_LOWEST - ln_T, -_LONGEST_LN_T_STEP)
    return minimum(minimum(_LN_HIGHEST - ln_T, _LONGEST_LN_T_STEP), maximum(longest_down, step))


@inline
def _above(shortfall: Pack, noise: Pack) -> Pack:
    return where(abs(shortfall) < noise, 0.0, shortfall)


@inline
def _out_of_volume(targets: Targets, ln_v: Pack, step: Pack) -> Mask:
    least = LN_V_WITHOUT_GAS if targets.has_kinks else -_LN_V_LIMIT
    return ((ln_v < least) & (step < 0.0)) | ((ln_v > _LN_V_LIMIT) & (step > 0.0))


@inline
def _pressing_on_limit(ln_T: Pack, step: Pack) -> Mask:
    too_cold = (ln_T < _LN_LOWEST + CLOSED) & (step < -10 * CLOSED)
    return too_cold | ((ln_T > _LN_HIGHEST - CLOSED) & (step > 10 * CLOSED))


@inline
def _closed_on_join(
    bracket: Bracket, ln_T_at_low: Pack, ln_T_at_high: Pack, ln_joins: NDArray[np.float64]
) -> Mask:
    """Lanes whose target lies inside the jump between two fits: nothing does better."""
    closed = bracket.high - bracket.low < CLOSED
    distance = splat(math.inf)
    if any_lane(closed):
        middle = 0.5 * (ln_T_at_low + ln_T_at_high)
        reach = 0.5 * abs(ln_T_at_high - ln_T_at_low)
        closed = closed & (reach < _WIDEST_JUMP)
        for join in range(len(ln_joins)):
            distance = minimum(distance, abs(middle - ln_joins[join]) - reach)
    return closed & (distance < CLOSED)
