"""The root finder that every flow shares, on flat arrays or on single numbers."""

from collections.abc import Callable
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from .._errors import ConvergenceError
from .._variables import Floats

# A flat array of cases, or one value: NumPy would spend a microsecond on each operation.
Numbers: TypeAlias = Floats | float
Truths: TypeAlias = NDArray[np.bool_] | np.bool_ | bool
magnitude = cast(Callable[[Numbers], Numbers], abs)  # whose own type fails on a union

_MOST_STEPS = 200
_LONGEST_STEP = 2.0  # while there is no bracket; such unknowns are logarithms


def where(condition: Truths, chosen: Numbers, otherwise: Numbers) -> Numbers:
    if isinstance(condition, np.ndarray):
        return np.where(condition, chosen, otherwise)
    return chosen if condition else otherwise


def anywhere(condition: Truths) -> bool:
    return bool(condition.any() if isinstance(condition, np.ndarray) else condition)


def first_of(condition: Truths, *values: Numbers) -> list[float]:
    """The values of the first case that meets a condition."""
    at = np.argmax(condition)
    return [float(np.broadcast_to(value, np.shape(condition)).flat[at]) for value in values]


def find_root(
    residual: Callable[..., tuple[Numbers, Numbers]],
    start: Numbers,
    low: Numbers,
    high: Numbers,
    tolerance: float,
    slope_is_exact: bool = True,
) -> Numbers:
    """Find where a residual rises through zero, by Newton's method inside a bracket.

    `residual` gives its value and slope. A slope that is not exact serves for the first step, and
    secants after it; one that is not positive forces a bisection. `tolerance` is in x.

    The result is where the residual was last evaluated. That may be a jump, and no root.
    """
    x = start
    last_x = start
    last_value: Numbers = 0.0
    last_step: Numbers = np.inf
    going: Truths = True
    for count in range(_MOST_STEPS):
        value, slope = residual(x)
        if count and not slope_is_exact:
            secant = (value - last_value) / where(x == last_x, np.inf, x - last_x)
            slope = where((secant > 0) & (slope > 0), secant, slope)
        low = where(value < 0, x, low)
        high = where(value > 0, x, high)
        step = -value / where(slope > 1e-300, slope, 1e-300 + magnitude(value) * 1e-9)
        is_open = magnitude(step) > tolerance
        going = going & is_open & (high - low > tolerance)
        if not anywhere(going):
            return x
        is_closed = high - low < np.inf
        is_safe = (x + step > low) & (x + step < high) & (magnitude(step) < 0.9 * last_step)
        limited = where(
            magnitude(step) < _LONGEST_STEP, step, where(step > 0, _LONGEST_STEP, -_LONGEST_STEP)
        )
        middle = (where(is_closed, low, x) + where(is_closed, high, x)) / 2 - x
        step = where(is_closed, where(is_safe, step, middle), limited)
        last_x = x
        last_value = value
        last_step = where(is_safe, magnitude(step), np.inf)
        x = where(going, x + step, x)
    raise ConvergenceError("the flow's equations did not converge")
