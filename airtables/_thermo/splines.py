"""Functions of ln T that are tabulated once, and read by kernels."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import Pack, PackArray, blend_rows, floor, inline, largest, maximum, minimum, splat
from .._input.limits import T_HIGHEST, T_LOWEST
from .._variables import Floats

# The same for every gas, so that a tabulated value does not depend on what else is listed.
STEP = 0.05


def log_axis(lowest: float, highest: float) -> Floats:
    """In logarithms, with the two nodes past each end that `Grid.of` uses up."""
    return np.arange(math.log(lowest) - 2 * STEP, math.log(highest) + 3 * STEP, STEP)


LN_T = log_axis(T_LOWEST, T_HIGHEST)
MOST_SHARED_ROWS = 8


class Grid(NamedTuple):
    """The coefficients of quadratic B-splines, one centred on each node."""

    start: float
    inverse_step: float
    values: NDArray[np.float64]  # node by column

    @classmethod
    def of(cls, axis: Floats, columns: Sequence[Floats]) -> "Grid":
        values = np.reshape(columns, (-1, len(axis))).T
        # The splines smooth what they weigh; this undoes that to third order.
        coefficients = values[1:-1] - np.diff(values, 2, axis=0) / 8
        return cls(float(axis[1]), 1 / STEP, np.ascontiguousarray(coefficients))


class Stencil(NamedTuple):
    """The rows of a grid that a pack needs. Lanes far apart each fetch their own."""

    low: int
    high: int
    first_row: Pack
    shares: tuple[Pack, Pack, Pack]


@inline
def stencil_at(grid: Grid, ln_T: Pack, weights: PackArray) -> Stencil:
    """The rows and weights of a grid at each lane's temperature.

    For charged pairs the temperature is a reduced one.
    """
    nodes = len(grid.values)
    position = minimum(maximum((ln_T - grid.start) * grid.inverse_step, 0.5), nodes - 1.500001)
    low = int(-largest(-position) - 0.5)
    high = int(largest(position) + 1.5)
    first_row = floor(position - 0.5)
    offset = position - first_row
    if high - low < MOST_SHARED_ROWS:
        for row in range(low, high + 1):
            weights[row - low] = _spline(position - row)
    return Stencil(
        low, high, first_row, (_spline(offset), _spline(offset - 1.0), _spline(offset - 2.0))
    )


@inline
def interpolate(
    grid: Grid, stencil: Stencil, weights: PackArray, column: int, out: PackArray, at: int
) -> None:
    """Interpolate a QUAD of a grid's columns."""
    if stencil.high - stencil.low >= MOST_SHARED_ROWS:
        blend_rows(grid.values, stencil.first_row, stencil.shares, column, out, at)
        return
    # Along a grid the lanes share a few rows, and weighing those beats fetching each lane's own.
    a = b = c = d = splat(0.0)
    for row in range(stencil.low, stencil.high + 1):
        weight = weights[row - stencil.low]
        values = grid.values[np.uint64(row)]
        a = a + weight * values[np.uint64(column)]
        b = b + weight * values[np.uint64(column + 1)]
        c = c + weight * values[np.uint64(column + 2)]
        d = d + weight * values[np.uint64(column + 3)]
    out[at] = a
    out[at + 1] = b
    out[at + 2] = c
    out[at + 3] = d


@inline
def _spline(offset: Pack) -> Pack:
    """The quadratic B-spline, at a distance from its centre in steps."""
    outer = maximum(1.5 - abs(offset), 0.0)
    inner = maximum(0.5 - abs(offset), 0.0)
    return 0.5 * outer * outer - 1.5 * inner * inner
