"""Look up arrays of queries: logarithms and exponentials by the pack, stencils lane by lane."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    LANES,
    QUAD,
    Mask,
    PackArray,
    entry_point,
    exp,
    floor,
    get_lane,
    inline,
    load_lanes,
    log,
    maximum,
    minimum,
    prefetch,
    set_lane,
    splat,
    store_lanes,
    where,
)
from .._variables import OUTSIDE_TABLE, Floats
from .axis import Axis, locate
from .interpolant import Interpolant, node_offset, quad_at

_READ_AHEAD = 8 * LANES  # queries
# Rows of `_Work.places`. The first two come once per axis.
_CELL, _ACROSS, _OUTSIDE, _PLACE_ROWS = 0, 2, 4, 5


class _Work(NamedTuple):
    staging: PackArray
    places: PackArray  # for two packs: while one is gathered, the next one's nodes are fetched
    results: PackArray


def look_up(
    table: Interpolant, first: NDArray[np.float64], second: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.uint8]]:
    """A row per column, and the status. A query outside is clipped and flagged."""
    columns = len(table.columns)
    values, status = np.empty((columns, len(first))), np.empty(len(first), np.uint8)
    first, second = (np.require(one, np.float64, ["C", "A"]) for one in (first, second))
    prepared_look_up(table, first, second, values, status)()
    return values, status


def prepared_look_up(
    table: Interpolant, first: Floats, second: Floats, values: Floats, status: NDArray[np.uint8]
) -> Callable[[], int]:
    work = _Work(PackArray(2), PackArray(2, _PLACE_ROWS), PackArray(len(table.columns) + QUAD))
    return _look_up.prepare(table, first, second, work, values, status)


@entry_point("the table look-up", seconds=2)
def _look_up(
    table: Interpolant,
    first: NDArray[np.float64],
    second: NDArray[np.float64],
    work: _Work,
    values: NDArray[np.float64],
    status: NDArray[np.uint8],
) -> None:
    for start in range(-LANES, len(first), LANES):
        turn = start // LANES % 2
        if start + LANES < len(first):
            inside = _place(table.first, first, start + LANES, work, 1 - turn, 0)
            inside = inside & _place(table.second, second, start + LANES, work, 1 - turn, 1)
            work.places[1 - turn, _OUTSIDE] = where(inside, 0.0, OUTSIDE_TABLE)
        if start < 0:
            continue
        _gather(table, work, turn)
        for lane in range(min(LANES, len(first) - start)):
            row, node = _cell(work.places, turn, lane)
            outside = int(get_lane(work.places, (turn, _OUTSIDE), lane))
            status[np.uint64(start + lane)] = (
                table.status[np.uint64(row), np.uint64(node)] | outside
            )
        _undo_transforms(table, work.results)
        for column in range(len(table.columns)):
            store_lanes(values[column], start, work.results[column], work.staging)


@inline
def _place(
    axis: Axis, queries: NDArray[np.float64], start: int, work: _Work, turn: int, which: int
) -> Mask:
    """Note each lane's cell and how far across it the query lies; return the lanes inside."""
    prefetch(queries, start + _READ_AHEAD)
    prefetch(queries, start + _READ_AHEAD + LANES // 2)
    x = load_lanes(queries, start, work.staging)
    clipped = minimum(maximum(x, axis.low), axis.high)
    u = log(clipped - axis.origin) if axis.logarithmic else clipped
    cells, across = (turn, _CELL + which), (turn, _ACROSS + which)
    if axis.uniform:
        position = (u - axis.guess_from) * axis.guess_scale
        cell = work.places[cells] = minimum(floor(maximum(position, 0.0)), len(axis.cells) - 1)
        work.places[across] = position - cell
    else:
        work.staging[0], work.staging[1] = clipped, u
        for lane in range(LANES):
            found = locate(axis, get_lane(work.staging, 0, lane), get_lane(work.staging, 1, lane))
            set_lane(work.places, cells, lane, found[0])
            set_lane(work.places, across, lane, found[1])
    within = (x >= axis.inside_from) & (x <= axis.inside_to)
    return within | (x == axis.single_low) | (x == axis.single_high)


@inline
def _cell(places: PackArray, turn: int, lane: int) -> tuple[int, int]:
    return int(get_lane(places, (turn, _CELL), lane)), int(
        get_lane(places, (turn, _CELL + 1), lane)
    )


@inline
def _gather(table: Interpolant, work: _Work, turn: int) -> None:
    """Random queries wait on memory more than on arithmetic, so ask early for the next pack's."""
    places, step = work.places, len(table.columns)
    for column in range(0, step, QUAD):
        for lane in range(LANES):
            row, node = _cell(places, 1 - turn, lane)
            ahead = node_offset(table, row, node) + column
            if table.cubic:
                for near in range(-1, 3):
                    prefetch(table.values, ahead + near * table.row_length - step)
                    prefetch(table.values, ahead + near * table.row_length + step)
                    prefetch(table.values, ahead + near * table.row_length + 2 * step)
            else:
                for near in range(2):
                    prefetch(table.values, ahead + near * table.row_length)
                    prefetch(table.values, ahead + near * table.row_length + step)
            row, node = _cell(places, turn, lane)
            s = get_lane(places, (turn, _ACROSS), lane)
            t = get_lane(places, (turn, _ACROSS + 1), lane)
            quad = quad_at(table, row, s, node, t, column)
            for k in range(QUAD):
                set_lane(work.results, column + k, lane, quad[k])


@inline
def _undo_transforms(table: Interpolant, results: PackArray) -> None:
    for index in range(len(table.columns)):
        column = table.columns[index]
        if column.logarithmic:
            value = results[index]
            results[index] = where(value > column.zero_below, exp(value), 0.0) + column.origin
        if index + 1 == column.share_to:
            total = splat(0.0)
            for share in range(column.share_from, column.share_to):
                total += results[share]
            for share in range(column.share_from, column.share_to):
                results[share] /= total
