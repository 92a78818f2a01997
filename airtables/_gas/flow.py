"""The mark of a public function that solves a flow."""

import functools
from collections.abc import Callable
from typing import TypeVar, cast

from .gas import Gas, engine_of
from .result import Result, announce
from .state import State

_Solve = TypeVar("_Solve", bound=Callable[..., Result | State])


def flow(solve: _Solve) -> _Solve:
    """Mark a public flow.

    Log the warnings of its results, so that a script hears of a wrong choice of gas.
    """

    @functools.wraps(solve)
    def solve_and_announce(gas: Gas, *others: object, **arguments: object) -> Result | State:
        result = solve(gas, *others, **arguments)
        announce(result, engine_of(gas), solve.__name__)
        return result

    return cast(_Solve, solve_and_announce)
