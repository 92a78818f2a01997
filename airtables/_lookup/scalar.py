"""A look-up of one state that users call from their own Numba code."""

import math
from collections.abc import Callable

import numba
from numba.cpython.unsafe.tuple import tuple_setitem

from .._compiled import QUAD, inline, require_compiler
from .._compiled.backend.compiler import compiled
from .._errors import InputError
from .._variables import OUTSIDE_TABLE
from .axis import Axis, locate
from .interpolant import Interpolant, quad_at

# Compiled callers hold bare pointers into these arrays, and compiled code is never unloaded.
_IN_USE: list[Interpolant] = []


def compile_scalar(
    table: Interpolant, outside: str, status_at: int | None, refusal: str
) -> Callable[[float, float], tuple[float, ...]]:
    """The table is a constant of the result, so a call counts no references and allocates nothing.

    `status_at` is the place of the status among the returned columns, if it is wanted.
    """
    require_compiler()
    _IN_USE.append(table)
    count, clip, refuse = len(table.columns), outside == "clip", outside == "raise"
    status_index = count if status_at is None else status_at
    blank = (math.nan,) * (count + (status_at is not None))
    has_status = status_at is not None

    def lookup(first: float, second: float) -> tuple[float, ...]:
        result = blank
        inside = _is_inside(table.first, first) and _is_inside(table.second, second)
        if not inside and refuse:
            raise InputError(refusal)
        if not inside and (not clip or math.isnan(first) or math.isnan(second)):
            return (
                tuple_setitem(result, status_index, float(OUTSIDE_TABLE)) if has_status else result
            )

        row, s = _locate_clipped(table.first, first)
        node, t = _locate_clipped(table.second, second)
        if has_status:
            flags = table.status[row, node] | (0 if inside else OUTSIDE_TABLE)
            result = tuple_setitem(result, status_index, float(flags))
        quad = (0.0, 0.0, 0.0, 0.0)
        for index in range(count):
            if index % QUAD == 0:
                quad = quad_at(table, row, s, node, t, index)
            value, column = quad[index % QUAD], table.columns[index]
            shift = int(index >= status_index)
            if column.logarithmic:
                value = (math.exp(value) if value > column.zero_below else 0.0) + column.origin
            result = tuple_setitem(result, index + shift, value)
            if index + 1 == column.share_to:
                result = _normalised(result, column.share_from + shift, column.share_to + shift)
        return result

    signature = "(float64, float64)"
    return numba.njit(signature, nogil=True, error_model="numpy", _nrt=False)(compiled.copy(lookup))


@inline
def _is_inside(axis: Axis, x: float) -> bool:
    return axis.inside_from <= x <= axis.inside_to or x in (axis.single_low, axis.single_high)


@inline
def _locate_clipped(axis: Axis, x: float) -> tuple[int, float]:
    x = min(max(x, axis.low), axis.high)
    return locate(axis, x, math.log(x - axis.origin) if axis.logarithmic else x)


@inline
def _normalised(values: tuple[float, ...], start: int, stop: int) -> tuple[float, ...]:
    total = 0.0
    for index in range(start, stop):
        total += values[index]
    for index in range(start, stop):
        values = tuple_setitem(values, index, values[index] / total)
    return values
