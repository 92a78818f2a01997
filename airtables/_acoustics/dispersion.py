"""Phase speed and absorption over frequency, from relaxation modes."""

import math

from .._compiled import Pack, PackArray, inline, kernel, maximum, minimum, splat, sqrt
from .._variables import Floats
from .real import Frozen
from .vibration import LEAST_CV

# The columns of an isothermal mode: its time, and its weights in the three responses.
TAU, VOLUME, MIXED, HEAT = range(4)
_LONGEST_LAG = 1e70  # so that the product of two denominators stays finite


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
    """a^2 = a_inf^2 - sum strength/(1 + i omega tau)"""
    for f in range(len(frequency)):
        omega = 2.0 * math.pi * frequency[f]
        real, imaginary = a_inf_squared, splat(0.0)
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
    frozen: Frozen,
    RT: Pack,
    frequency: Floats,
    a_phase: PackArray,
    absorption: PackArray,
) -> None:
    """a^2/RT = stiffness - V + (thermal + M)^2/(cv + H), as for a_eq but with lagging responses.

    Each of V, M and H is a sum of weight/(1 + i omega tau). At constant T the vibrations are modes
    by themselves and only in H, so a far smaller eigenproblem serves. Modes go in twos, which
    share a division; `chemical` and `count` are even.
    """
    cv = maximum(frozen.cv, LEAST_CV)
    for f in range(len(frequency)):
        omega, none = 2.0 * math.pi * frequency[f], splat(0.0)
        V, M, H, V_lag, M_lag, H_lag = none, frozen.thermal, cv, none, none, none
        for k in range(0, count, 2):
            lag, next_lag = (
                minimum(omega * modes[k, TAU], _LONGEST_LAG),
                minimum(omega * modes[k + 1, TAU], _LONGEST_LAG),
            )
            size, next_size = 1.0 + lag * lag, 1.0 + next_lag * next_lag
            both = 1.0 / (size * next_size)
            a, b = next_size * both, size * both
            a_lag, b_lag = a * lag, b * next_lag
            H, H_lag = _added(H, H_lag, modes[k, HEAT], modes[k + 1, HEAT], a, b, a_lag, b_lag)
            if k < chemical:
                V, V_lag = _added(
                    V, V_lag, modes[k, VOLUME], modes[k + 1, VOLUME], a, b, a_lag, b_lag
                )
                M, M_lag = _added(
                    M, M_lag, modes[k, MIXED], modes[k + 1, MIXED], a, b, a_lag, b_lag
                )
        # The quotient (M - i M_lag)/(H - i H_lag), and then its product with the numerator.
        per_H = 1.0 / (H * H + H_lag * H_lag)
        real, imaginary = (M * H + M_lag * H_lag) * per_H, (M * H_lag - M_lag * H) * per_H
        real, imaginary = (
            frozen.stiffness - V + real * M + imaginary * M_lag,
            V_lag + imaginary * M - real * M_lag,
        )
        # The floor bites only where a real gas is flagged and would be unstable.
        a_phase[f], absorption[f] = _wave(RT * maximum(real, 1e-3), RT * maximum(imaginary, 0.0))


@inline
def _added(
    real: Pack, lagging: Pack, first: Pack, second: Pack, a: Pack, b: Pack, a_lag: Pack, b_lag: Pack
) -> tuple[Pack, Pack]:
    return real + a * first + b * second, lagging + a_lag * first + b_lag * second


@inline
def _wave(real: Pack, imaginary: Pack) -> tuple[Pack, Pack]:
    """With k = omega/a for the complex a^2 given: omega/Re k, and 2 pi |Im k|/Re k."""
    modulus = sqrt(real * real + imaginary * imaginary)
    inverse = 1.0 / (modulus + real)
    return modulus * sqrt(2.0 * inverse), 2.0 * math.pi * imaginary * inverse
