"""Arithmetic on a value together with its slopes along a table's three axes."""

from .._compiled import exp, inline, log, maximum, minimum, where

Dual = tuple[float, float, float, float]

_LEAST = 1e-300
_LARGEST_EXPONENT = 600.0  # it leaves room for the value that the result scales


@inline
def constant(value: float) -> Dual:
    return value, 0.0, 0.0, 0.0


@inline
def variable(value: float, axis: int) -> Dual:
    """The value on an axis itself."""
    return value, 1.0 * (axis == 0), 1.0 * (axis == 1), 1.0 * (axis == 2)


@inline
def added(x: Dual, factor: float, y: Dual) -> Dual:
    """x + factor y."""
    return x[0] + factor * y[0], x[1] + factor * y[1], x[2] + factor * y[2], x[3] + factor * y[3]


@inline
def scaled(factor: float, x: Dual) -> Dual:
    return factor * x[0], factor * x[1], factor * x[2], factor * x[3]


@inline
def _chained(value: float, slope: float, x: Dual) -> Dual:
    return value, slope * x[1], slope * x[2], slope * x[3]


@inline
def product(x: Dual, y: Dual) -> Dual:
    return added(scaled(y[0], x), x[0], _chained(0.0, 1.0, y))


@inline
def quotient(x: Dual, y: Dual) -> Dual:
    inverse = 1.0 / y[0]
    return product(x, _chained(inverse, -inverse * inverse, y))


@inline
def logarithm(x: Dual) -> Dual:
    """It is flat where x is not positive."""
    floored = maximum(x[0], _LEAST)
    return _chained(log(floored), where(x[0] > _LEAST, 1.0 / floored, 0.0), x)


@inline
def exponential(x: Dual) -> Dual:
    """It is flat where it would overflow or underflow."""
    value = exp(minimum(maximum(x[0], -_LARGEST_EXPONENT), _LARGEST_EXPONENT))
    return _chained(value, where(abs(x[0]) < _LARGEST_EXPONENT, value, 0.0), x)
