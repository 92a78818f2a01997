"""Look-ups that users call from their own Numba code.

Each is a thin function around kernels that are compiled once and cached.
"""

import dataclasses
import itertools
import math
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np

from .._compiled import LANES, require_compiler
from .._compiled.backend.compiler import compiled
from .._errors import InputError
from .._variables import OUTSIDE_TABLE, Floats
from .batch import WORK_SHAPES, by_packs, new_work
from .evaluator import Queries, by_points, evaluate_plain, is_on_table
from .layouts import Layouts
from .numba_calls import call_kernel, stack_allocator, tuple_reader
from .plan import Plan, Request
from .point import Point
from .query import advice, edge_words

_Pair = tuple[float, float]
_FillOne = Callable[[Point, _Pair, Floats], int]
_FillMany = Callable[[tuple[Floats, ...], Floats], int]
_Function = TypeVar("_Function", bound=Callable[..., Any])

# Compiled callers hold bare pointers into these, and compiled code is never unloaded.
_IN_USE: list[Plan] = []
_NOTHING = 0, 0  # the address and the length of an empty array
_NO_GUESS = math.nan, math.nan
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_EXAMPLES = Queries(np.empty(0), np.empty(0)), np.empty((0, 0)), np.empty(0, np.uint8)


def compile_scalar(
    layouts: Layouts, request: Request, near: bool
) -> Callable[..., tuple[float, ...]]:
    """Compile a look-up of one state.

    The request's policy may be "raise".
    """
    plan, refuse = _prepared(layouts, request)
    fill = _one_through_kernel(plan, bool(layouts.ratio))
    if plan.suits_packs:
        fill = _with_short_cut(plan, fill)
    new_values = stack_allocator(plan.row_count, 1)
    as_tuple = tuple_reader(plan.row_count)
    raises = request.outside == "raise"

    @_inlined
    def look_up(given: Point, guess: _Pair) -> tuple[float, ...]:
        values = new_values()
        flags = fill(given, guess, values)
        if raises and flags & OUTSIDE_TABLE:
            refuse(given, True)
        return as_tuple(values)

    forms: dict[tuple[bool, bool], Callable[..., Any]] = {
        (False, False): lambda first, second: look_up((first, second, 0.0), _NO_GUESS),
        (True, False): lambda first, second, mixture: look_up((first, second, mixture), _NO_GUESS),
        (False, True): lambda first, second, x, y: look_up((first, second, 0.0), (x, y)),
        (True, True): lambda first, second, mixture, x, y: look_up(
            (first, second, mixture), (x, y)
        ),
    }
    form = forms[bool(layouts.ratio), near]
    return numba.njit((numba.float64,) * form.__code__.co_argcount, _nrt=False, **_OPTIONS)(form)


def compile_arrays(layouts: Layouts, request: Request, near: bool) -> Callable[..., int]:
    """Compile a look-up of arrays. The request's policy may be "raise"."""
    plan, refuse = _prepared(layouts, request)
    fill = _many_through_kernels(plan)
    raises = request.outside == "raise"
    rows = plan.row_count
    misfit = f"`out` needs a first axis of length {rows}, and then the shape of the queries"

    @numba.njit(**_OPTIONS)
    def look_up(queries: tuple[Floats, ...], shape: tuple[int, ...], out: Floats) -> int:
        if out.ndim != len(shape) + 1 or out.shape[0] != rows or out.shape[1:] != shape:
            raise InputError(misfit)
        values = _as_doubles(out)
        first = queries[0]
        second = queries[1]
        mixture = queries[2]
        if _overlap(values, first) or _overlap(values, second) or _overlap(values, mixture):
            raise InputError("`out` must not share memory with the queries")
        flags = fill(queries, values.reshape(rows, len(first)))
        if raises and flags & OUTSIDE_TABLE:
            for k in range(len(first)):
                refuse((first[k], second[k], mixture[k] if len(mixture) else 0.0), False)
            refuse((math.nan, math.nan, math.nan), True)
        if values.ctypes.data != out.ctypes.data:
            for k in range(len(values)):
                out.flat[k] = values[k]
        return flags

    def on_pair(first: Floats, second: Floats, out: Floats) -> int:
        x = _as_doubles(first)
        y = _like(first, second)
        return look_up((x, y, x[:0], x[:0], x[:0]), first.shape, out)

    def mixed(first: Floats, second: Floats, mixture: Floats, out: Floats) -> int:
        x = _as_doubles(first)
        y = _like(first, second)
        z = _like(first, mixture)
        return look_up((x, y, z, x[:0], x[:0]), first.shape, out)

    def on_pair_near(first: Floats, second: Floats, a: Floats, b: Floats, out: Floats) -> int:
        x = _as_doubles(first)
        y = _like(first, second)
        return look_up((x, y, x[:0], _like(first, a), _like(first, b)), first.shape, out)

    def mixed_near(
        first: Floats, second: Floats, mixture: Floats, a: Floats, b: Floats, out: Floats
    ) -> int:
        x = _as_doubles(first)
        y = _like(first, second)
        z = _like(first, mixture)
        return look_up((x, y, z, _like(first, a), _like(first, b)), first.shape, out)

    forms = (mixed, mixed_near) if layouts.ratio else (on_pair, on_pair_near)
    return numba.njit(forms[near], **_OPTIONS)


def _prepared(layouts: Layouts, request: Request) -> tuple[Plan, Callable[[Point, bool], None]]:
    require_compiler()
    outside = "nan" if request.outside == "raise" else request.outside
    plan = layouts.plan(dataclasses.replace(request, outside=outside))
    _IN_USE.append(plan)
    return plan, _refuser(layouts, request, plan)


def _refuser(layouts: Layouts, request: Request, plan: Plan) -> Callable[[Point, bool], None]:
    """Make the compiled function that refuses a query.

    It raises if a query lies beyond an axis, or in any case. Numba needs constant messages.
    """
    table = plan.lookup.record.table
    axes = dict(
        zip(layouts.arguments, (table.first, table.second, table.planes.axis), strict=False)
    )
    ending = ". " + advice(layouts, '"clip" or "nan"')
    general = "a query fell outside the table" + ending

    @_inlined
    def refuse(_given: Point, in_any_case: bool) -> None:
        if in_any_case:
            raise InputError(general)

    def checking(index: int, is_high: bool, then: Callable[[Point, bool], None]) -> Any:
        axis = axes[names[index]]
        message = (
            f"a query fell outside the table, {edge_words(names[index], axis, is_high)}{ending}"
        )
        sign = 1.0 if is_high else -1.0
        bound = (
            max(axis.inside_to, axis.single_high)
            if is_high
            else min(axis.inside_from, axis.single_low)
        )

        def check(given: Point, in_any_case: bool) -> None:
            if sign * given[index] > sign * bound:
                raise InputError(message)
            then(given, in_any_case)

        return _inlined(check)

    names = (*request.given, *layouts.arguments[2:])
    for index, is_high in itertools.product(range(len(names)), (False, True)):
        if request.outside == "raise" and names[index] in axes:
            refuse = checking(index, is_high, refuse)
    return refuse


def _one_through_kernel(plan: Plan, is_mixed: bool) -> _FillOne:
    kernel = _points_kernel(plan)
    mixtures = int(is_mixed)
    new_numbers = stack_allocator(5)
    lookup = plan.lookup.address
    search = plan.search and plan.search.address

    def fill(given: Point, guess: _Pair, values: Floats) -> int:
        x = new_numbers()
        x[0], x[1], x[2] = given
        x[3], x[4] = guess
        queries = x[0:1], x[1:2], x[2 : 2 + mixtures], x[3:4], x[4:5]
        return call_kernel(kernel, (lookup, search, queries, values, _NOTHING, False))

    return _inlined(fill)


def _with_short_cut(plan: Plan, otherwise: _FillOne) -> _FillOne:
    """Put the usual case in front of a compiled look-up.

    With the table as a constant, the usual case takes two thirds of the kernel's time.
    """
    lookup = plan.lookup.record

    def fill(given: Point, guess: _Pair, values: Floats) -> int:
        if is_on_table(lookup.table, given):
            return evaluate_plain(lookup, given, values)
        return otherwise(given, guess, values)

    return _inlined(compiled.copy(fill))


def _many_through_kernels(plan: Plan) -> _FillMany:
    """The twin of a plan's own call."""
    points = _points_kernel(plan)
    clips = plan.clips
    lookup = plan.lookup.address
    search = plan.search and plan.search.address
    if not plan.suits_packs:
        return _inlined(
            lambda queries, values: call_kernel(
                points, (lookup, search, queries, values, _NOTHING, False)
            )
        )
    example, *results = _EXAMPLES
    packs = by_packs.address(plan.lookup, example, new_work(), *results)
    new_a, new_b, new_c, new_d = (stack_allocator(*shape, LANES) for shape in WORK_SHAPES)

    def fill(queries: tuple[Floats, ...], values: Floats) -> int:
        work = _as_packs(new_a()), _as_packs(new_b()), _as_packs(new_c()), _as_packs(new_d())
        flags = call_kernel(packs, (lookup, queries, work, values, _NOTHING))
        if flags & OUTSIDE_TABLE and not clips:
            flags |= call_kernel(points, (lookup, search, queries, values, _NOTHING, True))
        return flags

    return _inlined(fill)


def _points_kernel(plan: Plan) -> int:
    return by_points.address(plan.lookup, plan.search, *_EXAMPLES, False)


def _inlined(function: _Function) -> _Function:
    return numba.njit(function, forceinline=True, _nrt=False, **_OPTIONS)


@_inlined
def _as_packs(memory: Floats) -> tuple[int, int]:
    """The words of a PackArray."""
    return memory.ctypes.data, memory.shape[1]


@numba.njit
def _as_doubles(array: Floats) -> Floats:
    """Flat and contiguous, and a copy only if need be."""
    return np.ascontiguousarray(np.asarray(array, np.float64)).reshape(array.size)


@numba.njit
def _like(first: Floats, other: Floats) -> Floats:
    if other.shape != first.shape:
        raise InputError("the arrays of queries must all have the same shape")
    return _as_doubles(other)


@numba.njit
def _overlap(first: Floats, second: Floats) -> bool:
    start = max(first.ctypes.data, second.ctypes.data)
    return start < min(first.ctypes.data + first.nbytes, second.ctypes.data + second.nbytes)
