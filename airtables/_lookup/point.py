"""The look-up's rule at one point within a table.

Sum a stencil in each plane, blend the planes, undo the logarithm, and scale fractions to add up
to 1. The steps that take a `Pack` take a number too, so arrays and single points share them.
"""

from typing import NamedTuple

import numpy as np

from .._compiled import QUAD, Pack, exp, inline, kernel, maximum, minimum, stencil_sum, where
from .._variables import Floats
from .axis import Axis, Quad, Stencil, stencil_at
from .duals import Dual, variable
from .interpolant import Column, Interpolant
from .outputs import AXES, FIRST, MIXTURE, NO_ROW, SECOND, Outputs

Point = tuple[float, float, float]  # on the first and second axis, and the mixture's


class Place(NamedTuple):
    """A point within a table: its values on the three axes, their u, and their stencils."""

    x: Point
    u: Point
    across: Stencil
    along: Stencil
    blend: Stencil


@inline
def place_at(table: Interpolant, x: Point, u: tuple[float, float], blend: Stencil) -> Place:
    across = stencil_at(table.first, table.cubic, x[FIRST], u[FIRST])
    along = stencil_at(table.second, table.cubic, x[SECOND], u[SECOND])
    return Place(x, (u[FIRST], u[SECOND], x[MIXTURE]), across, along, blend)


@inline
def corner_of(table: Interpolant, plane: int, row: int, node: int) -> int:
    return plane * table.plane_length + row * table.row_length + node * len(table.columns)


@inline
def sum_quad(table: Interpolant, corner: int, across: Quad, along: Quad) -> Quad:
    """Four columns from `corner` on. Those past the last column are spare."""
    row_step = table.row_length
    step = len(table.columns)
    if table.cubic:
        return stencil_sum(table.values, corner, row_step, step, across, along)
    return stencil_sum(
        table.values, corner, row_step, step, (across[0], across[1]), (along[0], along[1])
    )


@inline
def _from_logarithm(column: Column, value: Pack) -> Pack:
    return where(value > column.zero_below, exp(value), 0.0) + column.origin


@inline
def to_blend(column: Column, in_plane: Pack) -> Pack:
    """What a plane's sum brings to the blend."""
    return _from_logarithm(column, in_plane) if column.blends_values else in_plane


@inline
def from_blend(column: Column, blended: Pack) -> Pack:
    value = _from_logarithm(column, blended) if column.blends_logarithms else blended
    return minimum(maximum(value, column.least), column.most)


@inline
def normalise(outputs: Outputs, values: Floats, start: int, stop: int) -> None:
    """Scale each set of fractions to add up to 1, at the points from `start` to `stop`."""
    for share in range(len(outputs.shares)):
        first = outputs.shares[share, 0]
        last = outputs.shares[share, 1]
        for point in range(start, stop):
            total = 0.0
            for row in range(first, last):
                total += values[np.uint64(row), np.uint64(point)]
            scale = 1.0 / total
            for row in range(first, last):
                values[np.uint64(row), np.uint64(point)] *= scale


@inline
def cell_status(table: Interpolant, mixture: int, row: int, node: int) -> int:
    return int(np.int64(table.status[np.uint64(mixture), np.uint64(row), np.uint64(node)]))


@inline
def note_status(outputs: Outputs, flags: int, values: Floats, point: int) -> None:
    if outputs.status_row != NO_ROW:
        values[np.uint64(outputs.status_row), np.uint64(point)] = flags


@inline
def fill_plain(
    table: Interpolant, outputs: Outputs, place: Place, values: Floats, point: int
) -> None:
    """Write the outputs that are simply columns, four at a time."""
    corner = corner_of(table, place.blend.start, place.across.start, place.along.start)
    across = place.across.weights
    along = place.along.weights
    for first in range(0, outputs.plain, QUAD):
        if table.planes.depth == 1:
            totals = sum_quad(table, corner + first, across, along)
        else:
            totals = _blend_quad(table, corner, first, across, along, place.blend.weights)
        _write(table, outputs, first, totals[0], values, point)
        _write(table, outputs, first + 1, totals[1], values, point)
        _write(table, outputs, first + 2, totals[2], values, point)
        _write(table, outputs, first + 3, totals[3], values, point)


@kernel
def _blend_quad(
    table: Interpolant, corner: int, first: int, across: Quad, along: Quad, weights: Quad
) -> Quad:
    totals = (0.0, 0.0, 0.0, 0.0)
    last = len(table.columns) - 1
    for plane in range(table.planes.depth):
        sums = sum_quad(table, corner + plane * table.plane_length + first, across, along)
        weight = weights[plane]
        totals = (
            totals[0] + weight * to_blend(table.columns[first], sums[0]),
            totals[1] + weight * to_blend(table.columns[min(first + 1, last)], sums[1]),
            totals[2] + weight * to_blend(table.columns[min(first + 2, last)], sums[2]),
            totals[3] + weight * to_blend(table.columns[min(first + 3, last)], sums[3]),
        )
    return totals


@inline
def _write(
    table: Interpolant, outputs: Outputs, column: int, blended: float, values: Floats, point: int
) -> None:
    if column < outputs.plain:
        row = np.uint64(outputs.rows[np.uint64(column)])
        values[row, np.uint64(point)] = from_blend(table.columns[np.uint64(column)], blended)


@inline
def blended_at(table: Interpolant, place: Place, quantity: int) -> Dual:
    """A quantity as it is interpolated, which may be a logarithm, with its slopes in u."""
    if quantity < AXES:
        return variable(place.u[quantity], quantity)
    column = table.columns[np.uint64(quantity - AXES)]
    across = place.across
    along = place.along
    blend = place.blend
    value = by_first = by_second = by_mixture = 0.0
    for plane in range(table.planes.depth):
        corner = corner_of(table, blend.start + plane, across.start, along.start) + quantity - AXES
        share = to_blend(column, sum_quad(table, corner, across.weights, along.weights)[0])
        weight = blend.weights[plane] * (share - column.origin if column.blends_values else 1.0)
        value += blend.weights[plane] * share
        by_first += weight * sum_quad(table, corner, across.slopes, along.weights)[0]
        by_second += weight * sum_quad(table, corner, across.weights, along.slopes)[0]
        by_mixture += blend.slopes[plane] * share
    return value, by_first, by_second, by_mixture


@inline
def stretch(axis: Axis, x: float) -> float:
    """dx/du."""
    return x - axis.origin if axis.logarithmic else 1.0


@inline
def value_at(table: Interpolant, place: Place, quantity: int) -> Dual:
    """A quantity in its own unit, with its slopes along the axes in theirs."""
    blended, by_first, by_second, by_mixture = blended_at(table, place, quantity)
    if quantity < AXES:
        return place.x[quantity], by_first, by_second, by_mixture
    column = table.columns[np.uint64(quantity - AXES)]
    value = from_blend(column, blended)
    gain = value - column.origin if column.blends_logarithms else 1.0
    if not column.least < value < column.most:
        gain = 0.0
    return (
        value,
        gain * by_first / stretch(table.first, place.x[FIRST]),
        gain * by_second / stretch(table.second, place.x[SECOND]),
        gain * by_mixture,
    )
