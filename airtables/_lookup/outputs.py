"""Which number of a table goes to each row of a look-up's result.

A quantity is one of the three axes, or from `AXES` on a column of the interpolant.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray
from numpy.typing import NDArray

from .._format.layout import axis_names
from .._variables import slope_named
from .interpolant import column_counts

FIRST, SECOND, MIXTURE, AXES = range(4)
NO_ROW = -1
_ADD_UP_TO_ONE = "X", "Y"


class Outputs(NamedTuple):
    """What a look-up returns, row by row.

    The first `plain` of them are the interpolant's first columns, in order.
    """

    rows: NDArray[np.int64]
    quantities: NDArray[np.int64]
    parts: NDArray[np.int64]  # 0 for the value, and 1 more than the axis for a slope
    plain: int
    shares: NDArray[np.int64]  # the first row, and that past the last, of each set of fractions
    status_row: int  # or NO_ROW


def argument_names(table: xarray.Dataset) -> tuple[str, ...]:
    """The axes in the order of a look-up's arguments, in which the mixture comes last."""
    *mixture, first, second = axis_names(table)
    return first, second, *mixture


def quantities_of(table: xarray.Dataset, stored: Sequence[str]) -> dict[str, range]:
    """The quantities of each axis, and of each field in an interpolant of the `stored` ones."""
    axes = {name: range(axis, axis + 1) for axis, name in enumerate(argument_names(table))}
    return axes | _in_turn(stored, column_counts(table, stored), AXES)


def rows_of(table: xarray.Dataset, fields: Sequence[str]) -> dict[str, range]:
    counts = [column_counts(table, [name])[0] if name in table.data_vars else 1 for name in fields]
    return _in_turn(fields, counts, 0)


def choose_outputs(table: xarray.Dataset, stored: Sequence[str], fields: Sequence[str]) -> Outputs:
    """Lay out the rows that a look-up of some fields returns.

    `stored` begins with those `fields` that are no axis, slope or status.
    """
    quantities = quantities_of(table, stored)
    rows = rows_of(table, fields)
    plain = [name for name in stored if name in rows]
    names = [*plain, *(name for name in fields if name not in (*plain, "status"))]
    shares = [(rows[name].start, rows[name].stop) for name in _ADD_UP_TO_ONE if name in rows]
    parts = dict.fromkeys(names, 0)
    for slope in filter(None, map(slope_named, names)):
        quantities[slope.name] = quantities[slope.field]
        parts[slope.name] = 1 + quantities[slope.axis].start
    return Outputs(
        rows=np.array([row for name in names for row in rows[name]], np.int64),
        quantities=np.array([field for name in names for field in quantities[name]], np.int64),
        parts=np.array([parts[name] for name in names for _ in rows[name]], np.int64),
        plain=sum(len(rows[name]) for name in plain),
        shares=np.array(shares, np.int64).reshape(-1, 2),
        status_row=rows["status"].start if "status" in rows else NO_ROW,
    )


def _in_turn(names: Sequence[str], counts: Sequence[int], start: int) -> dict[str, range]:
    ends = itertools.pairwise(itertools.accumulate(counts, initial=start))
    return {name: range(*pair) for name, pair in zip(names, ends, strict=True)}
