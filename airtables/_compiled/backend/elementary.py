"""exp and log of a pack, good to three units in the last place.

The C library's versions take one number at a time, so they serve only plain numbers.
"""

import math
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Context as TypingContext
from numba.core.typing import Signature
from numba.extending import intrinsic
from numpy.polynomial import Chebyshev, Polynomial

from ..language import EXP_LIMIT, LANES, Pack, inline
from .packs import DOUBLES, Lowering, maximum, minimum, pack_type, splat

_LN2 = math.log(2.0)
_LN2_HEAD = 2977044471 / 2**32  # few enough bits that a whole multiple is exact
_LN2_TAIL = 1.9082149292705877e-10
_MANTISSA_BITS = 52
_EXPONENT_BIAS = 1023
# Adding this rounds to a whole number and leaves it, biased, in the lowest bits.
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS + _EXPONENT_BIAS
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_ONE_BITS = _EXPONENT_BIAS << _MANTISSA_BITS
_TWO_TO_52_BITS = (_EXPONENT_BIAS + _MANTISSA_BITS) << _MANTISSA_BITS
_WORDS = ir.VectorType(ir.IntType(64), LANES)


def _economise(series: list[float], domain: tuple[float, float], degree: int) -> tuple[float, ...]:
    """Shorten a Taylor series by Chebyshev economisation; highest power first."""
    full = Polynomial(series)
    excess = full.convert(kind=Chebyshev, domain=domain)
    excess.coef[: degree + 1] = 0.0
    short = full - excess.convert(kind=Polynomial)
    return tuple(short.coef[degree::-1].tolist())


# (exp(r) - 1 - r) / r^2, and (2 atanh(s) - 2 s) / s^3 as a function of s^2.
_EXP_SERIES = _economise([1 / math.factorial(k) for k in range(2, 18)], (-0.347, 0.347), 9)
_LOG_SERIES = _economise([2 / k for k in range(3, 29, 2)], (0.0, 0.0295), 6)


def _words(value: int) -> ir.Constant:
    return _WORDS([value] * LANES)


@intrinsic
def _power_of_two(_context: TypingContext, rounded: types.Type) -> Lowering:
    """2^k, given k + _ROUNDER."""

    def lower(
        _context: BaseContext,
        builder: ir.IRBuilder,
        _signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        bits = builder.shl(builder.bitcast(values[0], _WORDS), _words(_MANTISSA_BITS))
        return builder.bitcast(bits, DOUBLES)

    return pack_type(rounded), lower


@intrinsic
def _nearest_exponent(_context: TypingContext, value: types.Type) -> Lowering:
    """The whole k for which value / 2^k lies between sqrt(1/2) and sqrt(2)."""

    def lower(
        _context: BaseContext,
        builder: ir.IRBuilder,
        _signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        bits = builder.add(builder.bitcast(values[0], _WORDS), _words(_ONE_BITS - _SQRT_HALF_BITS))
        biased = builder.or_(builder.lshr(bits, _words(_MANTISSA_BITS)), _words(_TWO_TO_52_BITS))
        offset = DOUBLES([2.0**_MANTISSA_BITS + _EXPONENT_BIAS] * LANES)
        return builder.fsub(builder.bitcast(biased, DOUBLES), offset)

    return pack_type(value), lower


def _unless_plain(name: str) -> Any:
    """Of `x` and the result for a pack: that result, or the C library's if `x` is a number."""

    @intrinsic
    def choose(_context: TypingContext, x: types.Type, of_pack: types.Type) -> Lowering:
        def lower(
            _context: BaseContext,
            builder: ir.IRBuilder,
            _signature: Signature,
            values: Sequence[ir.Value],
        ) -> ir.Value:
            if x == pack_type:
                return values[1]
            return builder.call(
                builder.module.declare_intrinsic(name, [values[0].type]), values[:1]
            )

        return x(x, of_pack), lower

    return choose


_exp_unless_plain = _unless_plain("llvm.exp")
_log_unless_plain = _unless_plain("llvm.log")


@inline
def _polynomial(coefficients: tuple[float, ...], x: Pack) -> Pack:
    total = coefficients[0] * x + coefficients[1]
    for power in range(2, len(coefficients)):
        total = total * x + coefficients[power]
    return total


@inline
def exp(x: Pack) -> Pack:
    x = minimum(EXP_LIMIT, maximum(-EXP_LIMIT, x))
    rounded = splat(x) * (1.0 / _LN2) + _ROUNDER
    k = rounded - _ROUNDER
    r = x - k * _LN2_HEAD - k * _LN2_TAIL
    series = (_polynomial(_EXP_SERIES, r) * r + 1.0) * r + 1.0
    return _exp_unless_plain(x, series * _power_of_two(rounded))


@inline
def log(x: Pack) -> Pack:
    k = _nearest_exponent(splat(x))
    mantissa = maximum(0.5, x * _power_of_two(_ROUNDER - k))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    square = s * s
    return _log_unless_plain(x, k * _LN2 + s * (2.0 + square * _polynomial(_LOG_SERIES, square)))
