"""Phase speed and absorption over frequency, from relaxation modes."""

import math

from .._compiled import (
    Pack,
    PackArray,
    inline,
    inverse_root,
    kernel,
    maximum,
    minimum,
    reciprocal,
    splat,
)
from .._variables import Floats
from .real import Frozen
from .vibration import LEAST_CV

# The columns of an isothermal mode: its time, and its weights in the three responses.
TAU, VOLUME, MIXED, HEAT = range(4)
_SUM = 0
_PRODUCT = 1
PAIR_COLUMNS = 16
# Times are counted in a unit that serves a band of frequencies, and cut to keep products finite.
_BAND = 1e20
_LONGEST = 1e74


@kernel
def disperse_adiabatic(
    tau: PackArray,
    strength: PackArray,
    modes: int,
    a_inf_squared: Pack,
    frequency: Floats,
    a_phase: PackArray,
    absorption: PackArray,
) -> None:
    """Sum the modes at each frequency: equation (A3) of docs/theory.md."""
    for f in range(len(frequency)):
        omega = 2.0 * math.pi * frequency[f]
        real = a_inf_squared
        imaginary = splat(0.0)
        for k in range(modes):
            lag = omega * tau[k]
            relaxed = strength[k] / (1.0 + lag * lag)
            real -= relaxed
            imaginary += relaxed * lag
        a_phase[f], absorption[f] = _wave(real, imaginary)


@kernel
def disperse_isothermal(
    modes: PackArray,
    chemical: int,
    count: int,
    pairs: PackArray,
    frozen: Frozen,
    RT: Pack,
    frequency: Floats,
    a_phase: PackArray,
    absorption: PackArray,
) -> None:
    """Sum the modes at constant T at each frequency: equation (A4) of docs/theory.md.

    Each of V, M and H is a sum of weight/(1 + i omega tau). At constant T the vibrations are modes
    by themselves and only in H, so a far smaller eigenproblem serves. Modes go in twos, over a
    common denominator; `chemical` and `count` are even.
    """
    cv = maximum(frozen.cv, LEAST_CV)
    unit = 0.0
    for f in range(len(frequency)):
        omega = 2.0 * math.pi * frequency[f]
        none = splat(0.0)
        if f == 0 or omega > unit or 0.0 < omega < unit / _BAND:
            unit = max(omega, 1e-290) * _BAND * 0.1
            _pair_up(modes, chemical, count, unit, pairs)
        w = omega / unit
        x = splat(w * w)
        V = none
        M = frozen.thermal
        H = cv
        V_lag = none
        M_lag = none
        H_lag = none
        for k in range(count // 2):
            share = reciprocal(1.0 + x * (pairs[k, _SUM] + x * pairs[k, _PRODUCT]))
            H, H_lag = _added(H, H_lag, pairs, k, HEAT, x, share)
            if 2 * k < chemical:
                V, V_lag = _added(V, V_lag, pairs, k, VOLUME, x, share)
                M, M_lag = _added(M, M_lag, pairs, k, MIXED, x, share)
        V_lag = w * V_lag
        M_lag = w * M_lag
        H_lag = w * H_lag
        # The quotient (M - i M_lag)/(H - i H_lag), and then its product with the numerator.
        per_H = reciprocal(H * H + H_lag * H_lag)
        real = (M * H + M_lag * H_lag) * per_H
        imaginary = (M * H_lag - M_lag * H) * per_H
        real, imaginary = (
            frozen.stiffness - V + real * M + imaginary * M_lag,
            V_lag + imaginary * M - real * M_lag,
        )
        # The floor bites only where a real gas is flagged and would be unstable.
        a_phase[f] = RT * maximum(real, 1e-3)
        absorption[f] = RT * maximum(imaginary, 0.0)
    # In a loop of their own, the long chains of several frequencies overlap.
    for f in range(len(frequency)):
        a_phase[f], absorption[f] = _wave(a_phase[f], absorption[f])


@inline
def _pair_up(modes: PackArray, chemical: int, count: int, unit: float, pairs: PackArray) -> None:
    """Write each two modes as (A + B x - i w (C + D x))/(1 + sum x + product x^2).

    Here w = omega/unit and x = w^2. Four columns from 4 * response on hold its A to D.
    """
    for k in range(count // 2):
        even = 2 * k
        odd = 2 * k + 1
        t = minimum(unit * modes[even, TAU], _LONGEST)
        u = minimum(unit * modes[odd, TAU], _LONGEST)
        pairs[k, _SUM] = t * t + u * u
        pairs[k, _PRODUCT] = (t * t) * (u * u)
        for response in range(VOLUME if even < chemical else HEAT, HEAT + 1):
            a = modes[even, response]
            b = modes[odd, response]
            at = 4 * response
            pairs[k, at] = a + b
            pairs[k, at + 1] = a * u * u + b * t * t
            pairs[k, at + 2] = a * t + b * u
            pairs[k, at + 3] = t * u * (a * u + b * t)


@inline
def _added(
    real: Pack, lagging: Pack, pairs: PackArray, k: int, response: int, x: Pack, share: Pack
) -> tuple[Pack, Pack]:
    at = 4 * response
    return (
        real + share * (pairs[k, at] + x * pairs[k, at + 1]),
        lagging + share * (pairs[k, at + 2] + x * pairs[k, at + 3]),
    )


@inline
def _wave(real: Pack, imaginary: Pack) -> tuple[Pack, Pack]:
    """With k = omega/a for the complex a^2 given: omega/Re k, and 2 pi |Im k|/Re k."""
    square = real * real + imaginary * imaginary
    modulus = square * inverse_root(square)
    root = inverse_root(modulus + real)
    return math.sqrt(2.0) * modulus * root, 2.0 * math.pi * imaginary * root * root
