"""Look up points one by one: find each one's place, and write whatever is asked of it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import entry_point, inline, kernel
from .._variables import OUTSIDE_TABLE, Floats
from .axis import clipped, is_inside, u_at
from .continuation import PerfectGas, continued, depart
from .duals import variable
from .interpolant import Interpolant
from .inverse import Search, Spot, find_beyond, find_spot
from .outputs import FIRST, MIXTURE, SECOND, Outputs
from .planes import blend_at
from .point import Place, Point, cell_status, fill_plain, normalise, note_status, place_at, value_at

BLANK, CLIP, EXTRAPOLATE = range(3)  # what a query outside the table gets


class Lookup(NamedTuple):
    table: Interpolant
    outputs: Outputs
    outside: int
    gas: PerfectGas  # if it is to extrapolate


class Queries(NamedTuple):
    """The arrays of a look-up's arguments.

    Those that do not apply are empty.
    """

    first: Floats
    second: Floats
    mixture: Floats = np.empty(0)
    first_guess: Floats = np.empty(0)
    second_guess: Floats = np.empty(0)


@entry_point("the look-up of single points", seconds=4)
def by_points(
    lookup: Lookup,
    search: Search | None,
    queries: Queries,
    values: Floats,
    status: NDArray[np.uint8],
    only_outside: bool,
) -> int:
    """Fill `values[row, point]`, and `status` unless it is empty. Return the flags of all.

    With a `search`, the queries are its targets. `only_outside` skips those inside the table.
    """
    table = lookup.table
    all_flags = 0
    for point in range(len(queries.first)):
        at = np.uint64(point)
        mixture = queries.mixture[at] if len(queries.mixture) else table.planes.axis.low
        given = queries.first[at], queries.second[at], mixture
        if only_outside and is_on_table(table, given):
            continue
        guess = math.nan, math.nan
        if len(queries.first_guess):
            guess = queries.first_guess[at], queries.second_guess[at]
        flags = _evaluate(lookup, search, given, guess, values, point)
        note_status(lookup.outputs, flags, values, point)
        if len(status):
            status[at] = flags
        all_flags |= flags
    return all_flags


@kernel
def _evaluate(
    lookup: Lookup,
    search: Search | None,
    given: Point,
    guess: tuple[float, float],
    values: Floats,
    point: int,
) -> int:
    table = lookup.table
    outputs = lookup.outputs
    first, second, mixture = given
    if math.isnan(first) or math.isnan(second) or math.isnan(mixture):
        return _leave_blank(values, point)
    nearest_mixture = clipped(table.planes.axis, mixture)
    blend = blend_at(table.planes, nearest_mixture)
    if search is None:
        spot = _spot_on_axes(table, first, second)
    else:
        spot = find_spot(table, search, blend, (first, second), guess)
        if not spot.is_inside and lookup.outside == EXTRAPOLATE:
            spot = find_beyond(table, lookup.gas, search, blend, (first, second), spot.u)
    inside = spot.is_inside and is_inside(table.planes.axis, mixture)
    if not inside and lookup.outside == BLANK:
        return _leave_blank(values, point)

    x = clipped(table.first, spot.x[FIRST]), clipped(table.second, spot.x[SECOND]), nearest_mixture
    place = place_at(table, x, spot.u, blend)
    if inside or lookup.outside == CLIP:
        fill_plain(table, outputs, place, values, point)
        for output in range(outputs.plain, len(outputs.rows)):
            value = value_at(table, place, outputs.quantities[output])
            values[outputs.rows[output], point] = value[outputs.parts[output]]
    elif not _fill_continued(lookup, place, (*spot.x, mixture), values, point):
        return _leave_blank(values, point)
    normalise(outputs, values, point, point + 1)
    flags = cell_status(table, blend.cell, place.across.cell, place.along.cell)
    return flags if inside else flags | OUTSIDE_TABLE


@kernel
def _fill_continued(lookup: Lookup, edge: Place, x: Point, values: Floats, point: int) -> bool:
    """Fill one query's outputs from off the table. Return whether the state is a physical one."""
    table = lookup.table
    outputs = lookup.outputs
    departure = depart(table, lookup.gas, edge, x)
    for output in range(len(outputs.rows) if departure.is_physical else 0):
        quantity = outputs.quantities[output]
        if quantity < MIXTURE:
            value = variable(x[quantity], quantity)
        else:
            value = continued(table, lookup.gas, edge, departure, quantity)
        values[outputs.rows[output], point] = value[outputs.parts[output]]
    return departure.is_physical


@inline
def evaluate_plain(lookup: Lookup, given: Point, values: Floats) -> int:
    """The usual case alone, small enough to compile into a caller: plain outputs, on the table."""
    table = lookup.table
    first, second, mixture = given
    x = clipped(table.first, first), clipped(table.second, second)
    nearest_mixture = clipped(table.planes.axis, mixture)
    u = u_at(table.first, x[FIRST]), u_at(table.second, x[SECOND])
    place = place_at(table, (*x, nearest_mixture), u, blend_at(table.planes, nearest_mixture))
    fill_plain(table, lookup.outputs, place, values, 0)
    normalise(lookup.outputs, values, 0, 1)
    flags = cell_status(table, place.blend.cell, place.across.cell, place.along.cell)
    note_status(lookup.outputs, flags, values, 0)
    return flags


@inline
def _spot_on_axes(table: Interpolant, first: float, second: float) -> Spot:
    u = u_at(table.first, clipped(table.first, first))
    v = u_at(table.second, clipped(table.second, second))
    inside = is_inside(table.first, first) and is_inside(table.second, second)
    return Spot((first, second), (u, v), inside)


@inline
def is_on_table(table: Interpolant, x: Point) -> bool:
    first, second, mixture = x
    in_plane = is_inside(table.first, first) and is_inside(table.second, second)
    return bool(in_plane and is_inside(table.planes.axis, mixture))


@inline
def _leave_blank(values: Floats, point: int) -> int:
    for row in range(len(values)):
        values[row, point] = math.nan
    return OUTSIDE_TABLE
