"""Newton's method in one unknown, kept safe by bisection."""

import math
from typing import NamedTuple

from .._compiled import Mask, Pack, inline, kernel, splat, where

CLOSED = 1e-11  # a bracket this narrow has nothing more to say
SETTLED = 0.5  # error of the nested unknowns below which a step can be trusted
DOUBT = 5.0  # times that error: how far what depends on them may yet move


class Bracket(NamedTuple):
    low: Pack  # a value known to be too low, or -inf
    high: Pack
    last_step: Pack


@inline
def open_bracket() -> Bracket:
    return Bracket(splat(-math.inf), splat(math.inf), splat(math.inf))


@inline
def reopen(bracket: Bracket, lanes: Mask) -> Bracket:
    return Bracket(
        where(lanes, -math.inf, bracket.low),
        where(lanes, math.inf, bracket.high),
        where(lanes, math.inf, bracket.last_step),
    )


@kernel
def safeguard(x: Pack, step: Pack, error: Pack, bracket: Bracket) -> tuple[Pack, Bracket]:
    """Take the step where it is safe, bisect where it is not, and wait where it is unsure.

    `error` is that of the unknowns nested inside this one. It enters the step squared.
    """
    sure = (error < SETTLED) & (abs(step) > 2.0 * error * error)
    # A bracket that has closed on neither a root nor a join was misled; forget it.
    bracket = reopen(bracket, sure & (bracket.high - bracket.low < CLOSED))
    low = where(sure & (step > 0.0), x, bracket.low)
    high = where(sure & (step < 0.0), x, bracket.high)
    unsafe = (x + step <= low) | (x + step >= high) | (abs(step) > 0.7 * bracket.last_step)
    step = where(unsafe & (high - low < math.inf), 0.5 * (low + high) - x, step)
    return where(sure, step, 0.0), Bracket(low, high, where(sure, abs(step), bracket.last_step))
