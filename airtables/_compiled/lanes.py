"""Move numbers between ordinary arrays and packs."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from .decorators import inline
from .packs import LANES, Pack, PackArray, get_lane, set_lane


@inline
def load_lanes(values: NDArray[np.float64], first: int, staging: PackArray) -> Pack:
    """Pack `values[first:]` through `staging[0]`. Lanes past the end repeat the last value."""
    for lane in range(LANES):
        set_lane(staging, 0, lane, values[min(first + lane, len(values) - 1)])
    return staging[0]


@inline
def store_lanes(values: NDArray[np.float64], first: int, pack: Pack, staging: PackArray) -> None:
    """The reverse of `load_lanes`."""
    staging[0] = pack
    for lane in range(min(LANES, len(values) - first)):
        values[first + lane] = get_lane(staging, 0, lane)


@inline
def store_rows(values: NDArray[np.float64], first: int, packs: PackArray) -> None:
    """Write each lane of the packs as a row of `values`, from row `first` on."""
    for lane in range(min(LANES, len(values) - first)):
        for column in range(values.shape[1]):
            values[np.uint64(first + lane), column] = get_lane(packs, column, lane)


@inline
def gather_row(matrix: PackArray, rows: Pack, columns: int, out: PackArray) -> None:
    """Copy a different row in each lane. `out` needs one pack more than `columns`."""
    out[columns] = rows
    for lane in range(LANES):
        row = int(get_lane(out, columns, lane))
        for column in range(columns):
            set_lane(out, column, lane, get_lane(matrix, (row, column), lane))


@inline
def gather_column(matrix: PackArray, columns: Pack, rows: int, out: PackArray) -> None:
    """Copy a different column in each lane. `out` needs one pack more than `rows`."""
    out[rows] = columns
    for lane in range(LANES):
        column = int(get_lane(out, rows, lane))
        for row in range(rows):
            set_lane(out, row, lane, get_lane(matrix, (row, column), lane))


@intrinsic
def store_all(_context: Any, array: Any, packs: Any) -> Any:
    """Store a tuple of packs from `array[0]` on. A loop over it would compile to a switch."""

    def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        data = builder.extract_value(values[0], 0)
        for index in range(len(packs)):
            place = builder.gep(data, [context.get_constant(types.int64, index)])
            builder.store(builder.extract_value(values[1], index), place)
        return context.get_dummy_value()

    return types.none(array, packs), lower
