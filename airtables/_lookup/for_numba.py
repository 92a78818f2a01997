"""Look-ups that users call from their own Numba code.

Each is a thin function around kernels that are compiled once and cached.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np

from .._compiled import require_compiler
from .._compiled.backend.compiler import compiled
from .._errors import InputError
from .._variables import OUTSIDE_TABLE, Floats
from .evaluator import Queries, by_points, evaluate_plain, is_on_table
from .numba_calls import call_kernel, stack_allocator, tuple_reader
from .plan import Plan

ScalarLookup = Callable[..., tuple[float, ...]]
_Point = tuple[float, float, float]
_FillOne = Callable[[_Point, Floats], int]
_Function = TypeVar("_Function", bound=Callable[..., Any])

# Compiled callers hold bare pointers into these, and compiled code is never unloaded.
_IN_USE: list[Plan] = []
_NOTHING = 0, 0  # the address and the length of an empty array
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


def compile_scalar(plan: Plan, is_mixed: bool, refusal: str | None) -> ScalarLookup:
    """With a `refusal`, a query outside the table raises it."""
    require_compiler()
    _IN_USE.append(plan)
    fill = _through_kernel(plan, is_mixed)
    if plan.suits_packs:
        fill = _with_short_cut(plan, fill)
    new_values, as_tuple = stack_allocator(plan.row_count, 1), tuple_reader(plan.row_count)

    @_inlined
    def look_up(given: _Point) -> tuple[float, ...]:
        values = new_values()
        flags = fill(given, values)
        if refusal is not None and flags & OUTSIDE_TABLE:
            raise InputError(refusal)
        return as_tuple(values)

    if is_mixed:
        return _for_numbers(lambda first, second, mixture: look_up((first, second, mixture)))
    return _for_numbers(lambda first, second: look_up((first, second, 0.0)))


def _through_kernel(plan: Plan, is_mixed: bool) -> _FillOne:
    kernel, mixtures, new_numbers = _points_kernel(plan), int(is_mixed), stack_allocator(3)
    lookup, search = plan.lookup.address, plan.search and plan.search.address

    def fill(given: _Point, values: Floats) -> int:
        x = new_numbers()
        x[0], x[1], x[2] = given
        queries = x[0:1], x[1:2], x[2 : 2 + mixtures], _NOTHING, _NOTHING
        return call_kernel(kernel, (lookup, search, queries, values, _NOTHING, False))

    return _inlined(fill)


def _with_short_cut(plan: Plan, otherwise: _FillOne) -> _FillOne:
    """With the table as a constant, the usual case takes two thirds of the kernel's time."""
    lookup = plan.lookup.record

    def fill(given: _Point, values: Floats) -> int:
        if is_on_table(lookup.table, given):
            return evaluate_plain(lookup, given, values)
        return otherwise(given, values)

    return _inlined(compiled.copy(fill))


def _inlined(function: _Function) -> _Function:
    return numba.njit(function, forceinline=True, **_OPTIONS)


def _for_numbers(function: Callable[..., Any]) -> ScalarLookup:
    signature = (numba.float64,) * function.__code__.co_argcount
    return numba.njit(signature, **_OPTIONS)(function)


def _points_kernel(plan: Plan) -> int:
    queries, status = Queries(np.empty(0), np.empty(0)), np.empty(0, np.uint8)
    return by_points.address(plan.lookup, plan.search, queries, np.empty((0, 0)), status, False)
