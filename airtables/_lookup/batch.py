"""Look up arrays of queries: logarithms and exponentials by the pack, stencils lane by lane."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    LANES,
    QUAD,
    Mask,
    PackArray,
    entry_point,
    floor,
    get_lane,
    inline,
    load_lanes,
    maximum,
    minimum,
    prefetch,
    set_lane,
    store_lanes,
    where,
)
from .._variables import OUTSIDE_TABLE, Floats
from .axis import Axis, clipped, is_inside, locate, stencil_in, u_at
from .evaluator import CLIP, Lookup, Queries
from .interpolant import Interpolant
from .outputs import FIRST, MIXTURE, SECOND
from .planes import Planes, blend_at
from .point import cell_status, corner_of, from_blend, normalise, note_status, sum_quad, to_blend

_READ_AHEAD = 8 * LANES  # queries
# Rows of `Work.places`. The first two come once per axis, and the last once per plane.
_CELL = 0
_ACROSS = 3
_OUTSIDE = 5
_PLANE = 6
_WEIGHT = 7
_PLACE_ROWS = 11
WORK_SHAPES = (2, 1), (2, _PLACE_ROWS), (QUAD, 1), (QUAD, 1)


class Work(NamedTuple):
    """Scratch of the `WORK_SHAPES`. It need not be zeroed."""

    staging: PackArray
    places: PackArray  # for two packs: while one is gathered, the next one's nodes are fetched
    in_plane: PackArray
    blended: PackArray


def new_work() -> Work:
    return Work(*(PackArray(*shape) for shape in WORK_SHAPES))


@entry_point("the table look-up", seconds=2)
def by_packs(
    lookup: Lookup, queries: Queries, work: Work, values: Floats, status: NDArray[np.uint8]
) -> int:
    """As `by_points`, for plain outputs and queries on the axes. Those outside are clipped.

    Unless the look-up is to clip them, only their flag 2 counts in the result.
    """
    table = lookup.table
    count = len(queries.first)
    all_flags = 0
    for turn in range(2):
        for row in range(_PLACE_ROWS):
            work.places[turn, row] = 1.0 if row == _WEIGHT else 0.0
    for start in range(-LANES, count, LANES):
        turn = start // LANES % 2
        ahead = start + LANES
        if ahead < count:
            inside = _place(table.first, queries.first, ahead, work, 1 - turn, FIRST)
            inside = inside & _place(table.second, queries.second, ahead, work, 1 - turn, SECOND)
            if len(queries.mixture):
                inside = inside & _weigh_planes(
                    table.planes, queries.mixture, ahead, work, 1 - turn
                )
            work.places[1 - turn, _OUTSIDE] = where(inside, 0.0, OUTSIDE_TABLE)
        if start < 0:
            continue
        for first in range(0, lookup.outputs.plain, QUAD):
            _fill_quad(lookup, work, turn, first, values, start)
        normalise(lookup.outputs, values, start, min(ahead, count))
        for lane in range(min(LANES, count - start)):
            row, node = _cell(work.places, turn, lane)
            mixture = int(get_lane(work.places, (turn, _CELL + MIXTURE), lane))
            outside = int(get_lane(work.places, (turn, _OUTSIDE), lane))
            flags = cell_status(table, mixture, row, node) | outside
            all_flags |= flags if lookup.outside == CLIP or not outside else outside
            if len(status):
                status[np.uint64(start + lane)] = flags
            note_status(lookup.outputs, flags, values, start + lane)
    return all_flags


@inline
def _place(axis: Axis, queries: Floats, start: int, work: Work, turn: int, which: int) -> Mask:
    """Note each lane's cell and how far across it the query lies; return the lanes inside."""
    prefetch(queries, start + _READ_AHEAD)
    prefetch(queries, start + _READ_AHEAD + LANES // 2)
    given = load_lanes(queries, start, work.staging)
    x = clipped(axis, given)
    u = u_at(axis, x)
    cells = (turn, _CELL + which)
    across = (turn, _ACROSS + which)
    if axis.uniform:
        position = (u - axis.guess_from) * axis.guess_scale
        cell = work.places[cells] = minimum(floor(maximum(position, 0.0)), len(axis.cells) - 1)
        work.places[across] = position - cell
    else:
        work.staging[0] = x
        work.staging[1] = u
        for lane in range(LANES):
            placed = locate(axis, get_lane(work.staging, 0, lane), get_lane(work.staging, 1, lane))
            set_lane(work.places, cells, lane, placed[0])
            set_lane(work.places, across, lane, placed[1])
    return is_inside(axis, given)


@inline
def _weigh_planes(planes: Planes, queries: Floats, start: int, work: Work, turn: int) -> Mask:
    """Like `_place`, on the mixture axis."""
    given = load_lanes(queries, start, work.staging)
    work.staging[0] = clipped(planes.axis, given)
    for lane in range(LANES):
        blend = blend_at(planes, get_lane(work.staging, 0, lane))
        set_lane(work.places, (turn, _CELL + MIXTURE), lane, blend.cell)
        set_lane(work.places, (turn, _PLANE), lane, blend.start)
        for k in range(QUAD):
            set_lane(work.places, (turn, _WEIGHT + k), lane, blend.weights[k])
    return is_inside(planes.axis, given)


@inline
def _cell(places: PackArray, turn: int, lane: int) -> tuple[int, int]:
    row = get_lane(places, (turn, _CELL + FIRST), lane)
    node = get_lane(places, (turn, _CELL + SECOND), lane)
    return int(row), int(node)


@inline
def _fill_quad(
    lookup: Lookup, work: Work, turn: int, first: int, values: Floats, start: int
) -> None:
    """Write four columns from `first` on, for the pack of queries from `start` on."""
    table = lookup.table
    count = min(QUAD, lookup.outputs.plain - first)
    for plane in range(table.planes.depth):
        _gather(table, work, turn, plane, first)
        weight = work.places[turn, _WEIGHT + plane]
        for k in range(count):
            share = weight * to_blend(table.columns[first + k], work.in_plane[k])
            work.blended[k] = work.blended[k] + share if plane else share
    for k in range(count):
        value = from_blend(table.columns[first + k], work.blended[k])
        store_lanes(values[lookup.outputs.rows[first + k]], start, value, work.staging)


@inline
def _gather(table: Interpolant, work: Work, turn: int, plane: int, first: int) -> None:
    places = work.places
    for lane in range(LANES):
        row, node = _cell(places, 1 - turn, lane)
        own_plane = int(get_lane(places, (1 - turn, _PLANE), lane)) + plane
        _fetch(table, corner_of(table, own_plane, row, node) + first)

        row, node = _cell(places, turn, lane)
        own_plane = int(get_lane(places, (turn, _PLANE), lane)) + plane
        s = get_lane(places, (turn, _ACROSS + FIRST), lane)
        t = get_lane(places, (turn, _ACROSS + SECOND), lane)
        across = stencil_in(table.first, table.cubic, row, s)
        along = stencil_in(table.second, table.cubic, node, t)
        corner = corner_of(table, own_plane, across.start, along.start) + first
        sums = sum_quad(table, corner, across.weights, along.weights)
        for k in range(QUAD):
            set_lane(work.in_plane, k, lane, sums[k])


@inline
def _fetch(table: Interpolant, cell: int) -> None:
    """Random queries wait on memory more than on arithmetic, so ask early for the next pack's."""
    step = len(table.columns)
    if table.cubic:
        for near in range(-1, 3):
            prefetch(table.values, cell + near * table.row_length - step)
            prefetch(table.values, cell + near * table.row_length + step)
            prefetch(table.values, cell + near * table.row_length + 2 * step)
    else:
        for near in range(2):
            prefetch(table.values, cell + near * table.row_length)
            prefetch(table.values, cell + near * table.row_length + step)
