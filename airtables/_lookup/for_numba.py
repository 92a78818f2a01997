"""A look-up of one state that users call from their own Numba code."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
from numba.cpython.unsafe.tuple import tuple_setitem

from .._compiled import QUAD, inline, require_compiler
from .._compiled.backend.compiler import compiled
from .._errors import InputError
from .._variables import OUTSIDE_TABLE
from .axis import Axis, locate
from .interpolant import Interpolant, quad_at
from .inverse import FIRST_AXIS, SECOND_AXIS, find_place
from .layouts import Layouts
from .planes import blend_at
from .search import plan_search

# Compiled callers hold bare pointers into these arrays, and compiled code is never unloaded.
_IN_USE: list[object] = []


def compile_scalar(
    layouts: Layouts, given: Sequence[str], names: Sequence[str], cubic: bool, outside: str
) -> Callable[..., tuple[float, ...]]:
    """The table is a constant of the result, so a call neither counts references nor allocates."""
    require_compiler()
    others = (*layouts.pair, layouts.ratio, "status")
    stored = [name for name in names if name not in others]
    table, counts = layouts.get(stored, cubic)
    widths = dict(zip(stored, counts, strict=True))
    owners = [name for name in names for _ in range(widths.get(name, 1))]
    slots = np.array([slot for slot, name in enumerate(owners) if name in stored], np.int64)
    _IN_USE.append((table, slots))
    first_slot, second_slot, mixture_slot, status_slot = (
        owners.index(name) if name in owners else -1 for name in others
    )
    clip, refuse = outside == "clip", outside == "raise"
    blank, zeros = (math.nan,) * len(owners), (0.0,) * len(owners)
    refusal = f"a query fell outside the table, which covers {layouts.describe_range()}"
    place = _on_axes(table) if tuple(given) == layouts.pair else _searching(layouts, given, cubic)

    def lookup(first: float, second: float, mixture: float) -> tuple[float, ...]:
        z = table.planes.axis.low if math.isnan(mixture) else _clipped(table.planes.axis, mixture)
        x, y, inside = place(first, second, z)
        inside = inside and _is_inside(table.planes.axis, mixture)
        if not inside and refuse:
            raise InputError(refusal)
        if not inside and (
            not clip or math.isnan(first) or math.isnan(second) or math.isnan(mixture)
        ):
            return _with(blank, status_slot, float(OUTSIDE_TABLE))

        row, s = locate(table.first, x, _to_u(table.first, x))
        node, t = locate(table.second, y, _to_u(table.second, y))
        blend = blend_at(table.planes, z)
        flags = table.status[blend.cell, row, node] | (0 if inside else OUTSIDE_TABLE)
        result = _with(_with(_with(zeros, first_slot, x), second_slot, y), mixture_slot, z)
        quad = (0.0, 0.0, 0.0, 0.0)
        for plane in range(table.planes.depth):
            start = (blend.start + plane) * table.plane_length
            for index in range(len(slots)):
                if index % QUAD == 0:
                    quad = quad_at(table, row, s, node, t, start + index)
                value, column = quad[index % QUAD], table.columns[index]
                value = _from_logarithm(column, value) if column.is_amount else value
                total = result[slots[index]] + blend.weights[plane] * value
                result = tuple_setitem(result, slots[index], total)
        return _with(_finished(table, slots, result), status_slot, flags)

    if layouts.ratio:
        return _jit(lookup)
    in_only_plane = _jit(lookup, forceinline=True)

    def lookup_pair(first: float, second: float) -> tuple[float, ...]:
        return in_only_plane(first, second, 0.0)

    return _jit(lookup_pair)


def _jit(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"nogil": True, "error_model": "numpy", "_nrt": False}
    signature = (numba.float64,) * function.__code__.co_argcount
    return numba.njit(signature, **options)(compiled.copy(function))


def _on_axes(table: Interpolant) -> Any:
    def place(first: float, second: float, _mixture: float) -> tuple[float, float, bool]:
        inside = _is_inside(table.first, first) and _is_inside(table.second, second)
        return _clipped(table.first, first), _clipped(table.second, second), inside

    return _jit(place, forceinline=True)


def _searching(layouts: Layouts, given: Sequence[str], cubic: bool) -> Any:
    outer, inner, table, problem = plan_search(layouts, given, cubic, layouts.is_rounded)
    _IN_USE.append(table)
    is_swapped = given[0] != outer
    outer_origin, inner_origin = (
        float(layouts.dataset[name].attrs.get("log_origin", math.nan)) for name in (outer, inner)
    )

    def place(first: float, second: float, mixture: float) -> tuple[float, float, bool]:
        if math.isnan(first) or math.isnan(second):
            return first, second, False
        if is_swapped:
            first, second = second, first
        goals = _as_stored(first, outer_origin), _as_stored(second, inner_origin)
        u, v, is_met = find_place(table, problem, blend_at(table.planes, mixture), *goals)
        x = first if problem.outer_column == FIRST_AXIS else _to_x(table.first, u)
        y = second if problem.inner_column == SECOND_AXIS else _to_x(table.second, v)
        return _clipped(table.first, x), _clipped(table.second, y), is_met

    return _jit(place)


@inline
def _from_logarithm(column: Any, value: float) -> float:
    return (math.exp(value) if value > column.zero_below else 0.0) + column.origin


@inline
def _finished(table: Interpolant, slots: Any, sums: tuple[float, ...]) -> tuple[float, ...]:
    for index in range(len(slots)):
        column, slot = table.columns[index], slots[index]
        if column.is_amount:
            sums = tuple_setitem(sums, slot, max(sums[slot], 0.0))
        elif column.logarithmic:
            sums = tuple_setitem(sums, slot, _from_logarithm(column, sums[slot]))
        if index + 1 == column.share_to:
            sums = _normalised(sums, slots[column.share_from], slot + 1)
    return sums


@inline
def _as_stored(value: float, origin: float) -> float:
    """The origin is NaN for a variable that is interpolated as it is."""
    value = min(max(value, -1e300), 1e300)
    return value if math.isnan(origin) else math.log(max(value - origin, 1e-300))


@inline
def _is_inside(axis: Axis, x: float) -> bool:
    return axis.inside_from <= x <= axis.inside_to or x in (axis.single_low, axis.single_high)


@inline
def _clipped(axis: Axis, x: float) -> float:
    return min(max(x, axis.low), axis.high)


@inline
def _to_u(axis: Axis, x: float) -> float:
    return math.log(x - axis.origin) if axis.logarithmic else x


@inline
def _to_x(axis: Axis, u: float) -> float:
    return math.exp(u) + axis.origin if axis.logarithmic else u


@inline
def _with(values: tuple[float, ...], slot: int, value: float) -> tuple[float, ...]:
    return values if slot < 0 else tuple_setitem(values, slot, float(value))


@inline
def _normalised(values: tuple[float, ...], start: int, stop: int) -> tuple[float, ...]:
    total = 0.0
    for index in range(start, stop):
        total += values[index]
    for index in range(start, stop):
        values = tuple_setitem(values, index, values[index] / total)
    return values
