"""The two equations that fix the state, and the safeguarded step in ln v and ln T.

The inner target (rho, p or s) fixes v at any T. Along it the outer target rises with T, so a
bracket on T holds for every pair.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import Mask, Pack, any_lane, inline, log, maximum, minimum, splat, where
from .balance import Response

# The kernel takes its targets as T, ln v, ln(p/R), e/R, h/R and s/R.
TEMPERATURE, DENSITY, PRESSURE, ENERGY, ENTHALPY, ENTROPY = range(6)

T_LOWEST, T_HIGHEST = 10.0, 1e6
_LN_LOWEST, _LN_HIGHEST = math.log(T_LOWEST), math.log(T_HIGHEST)

_SETTLED = 0.5  # imbalance below which the response is good enough to step the state
_LONGEST_LN_V_STEP = 5.0
_LONGEST_LN_T_STEP = 0.9
_NOISE = 1e-11  # in ln T: a step or a bracket this small says nothing


class Targets(NamedTuple):
    inner_kind: int
    outer_kind: int
    inner: Pack
    outer: Pack


class Equation(NamedTuple):
    """shortfall = by_ln_v d(ln v) + by_ln_T d(ln T), with the composition in equilibrium."""

    shortfall: Pack
    by_ln_v: Pack
    by_ln_T: Pack


class Bracket(NamedTuple):
    low: Pack  # ln T known to be too cold, or -inf
    high: Pack
    last_step: Pack


@inline
def open_bracket() -> Bracket:
    return Bracket(splat(-math.inf), splat(math.inf), splat(math.inf))


@inline
def linearise(kind: int, target: Pack, T: Pack, ln_T: Pack, ln_v: Pack, gas: Response) -> Equation:
    if kind == DENSITY:
        return Equation(target - ln_v, splat(1.0), splat(0.0))
    if kind == PRESSURE:
        per_mole = 1.0 / gas.moles
        return Equation(
            target + ln_v - ln_T - log(gas.moles),
            gas.moles_by_ln_v * per_mole - 1.0,
            gas.moles_by_ln_T * per_mole + 1.0,
        )
    if kind == ENTROPY:
        return Equation(target - gas.entropy, gas.moles + gas.moles_by_ln_T, gas.cv_eq)
    energy = Equation(target / T - gas.energy, gas.moles_by_ln_T, gas.cv_eq)
    if kind == ENERGY:
        return energy
    return Equation(
        energy.shortfall - gas.moles,
        energy.by_ln_v + gas.moles_by_ln_v,
        energy.by_ln_T + gas.moles + gas.moles_by_ln_T,
    )


@inline
def volume_step(inner: Equation, d_ln_T: Pack, imbalance: Pack) -> Pack:
    step = (inner.shortfall - inner.by_ln_T * d_ln_T) / inner.by_ln_v
    step = minimum(_LONGEST_LN_V_STEP, maximum(-_LONGEST_LN_V_STEP, step))
    return where(imbalance < _SETTLED, step, 0.0)


@inline
def newton_ln_T(inner: Equation, outer: Equation) -> Pack:
    ratio = outer.by_ln_v / inner.by_ln_v
    return (outer.shortfall - ratio * inner.shortfall) / (outer.by_ln_T - ratio * inner.by_ln_T)


@inline
def beyond_limits(ln_T: Pack, newton: Pack) -> Mask:
    """Lanes held at the lowest or highest temperature that still want to go on."""
    too_cold = (ln_T < _LN_LOWEST + _NOISE) & (newton < -100 * _NOISE)
    return too_cold | ((ln_T > _LN_HIGHEST - _NOISE) & (newton > 100 * _NOISE))


@inline
def inside_jump(bracket: Bracket, ln_joins: NDArray[np.float64]) -> Mask:
    """Lanes whose bracket has closed on a join of two fits: no T does better."""
    closed = bracket.high - bracket.low < _NOISE
    distance = splat(math.inf)
    if any_lane(closed):
        for join in range(len(ln_joins)):
            distance = minimum(distance, abs(bracket.low - ln_joins[join]))
    return closed & (distance < 2 * _NOISE)


@inline
def temperature_step(
    ln_T: Pack, newton: Pack, error: Pack, bracket: Bracket
) -> tuple[Pack, Bracket]:
    """Take Newton's step where it is safe, bisect where it is not, and wait where unsure.

    `error` is that of the composition and volume. It enters `newton` squared.
    """
    sure = (error < _SETTLED) & (abs(newton) > 2.0 * error * error + _NOISE)
    # A bracket that closed anywhere but on a join was misled; forget it.
    misled = bracket.high - bracket.low < _NOISE
    low = where(sure & (newton > 0.0), ln_T, where(misled, -math.inf, bracket.low))
    high = where(sure & (newton < 0.0), ln_T, where(misled, math.inf, bracket.high))

    step = minimum(_LONGEST_LN_T_STEP, maximum(-_LONGEST_LN_T_STEP, newton))
    step = minimum(_LN_HIGHEST - ln_T, maximum(_LN_LOWEST - ln_T, step))
    unsafe = (ln_T + step <= low) | (ln_T + step >= high) | (abs(step) > 0.7 * bracket.last_step)
    step = where(unsafe & (high - low < math.inf), 0.5 * (low + high) - ln_T, step)
    step = where(sure, step, where(abs(newton) < 2 * _NOISE, newton, 0.0))
    return step, Bracket(low, high, where(sure, abs(step), bracket.last_step))
