"""Chosen fields of a table, laid out for interpolation."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
import xarray
from numpy.typing import NDArray

from .._errors import InputError
from .._format.layout import axis_names
from .._variables import VARIABLES
from .axis import Axis
from .flags import cell_flags
from .planes import Planes
from .spline import fit_along

# Zero has no logarithm, so values are raised to a floor; near it they come back as zero.
FLOORS = {np.dtype(np.float64): 1e-280, np.dtype(np.float32): 1e-45}
_NEVER_WRITTEN = 15 * 2.0**119  # netCDF's default fill value, in either precision
_HUGE_PAGE = 2**21
_VALUES_IN_CACHE = 30_000
# Of an amount, over its largest node. Beside a zero, the spline of a logarithm rings by decades.
_MOST_OVERSHOOT = 10.0

COLUMN = np.dtype(
    [
        # A logarithm is undone after the planes are blended, or before, if it can be zero in one.
        ("blends_logarithms", "?"),
        ("blends_values", "?"),
        ("origin", "f8"),
        ("zero_below", "f8"),  # as a logarithm
        ("least", "f8"),  # interpolation can take a value past its bounds
        ("most", "f8"),
    ],
    align=True,
)


class Column(Protocol):
    """A row of that type, as a kernel sees it."""

    blends_logarithms: bool
    blends_values: bool
    origin: float
    zero_below: float
    least: float
    most: float


class Interpolant(NamedTuple):
    """A table's fields, laid out for interpolation.

    A column is a scalar field, or one species or frequency of a larger one.
    """

    first: Axis
    second: Axis
    planes: Planes
    cubic: bool  # `values` are then spline coefficients
    values: NDArray[np.float64]  # flat: plane by first by second by column
    columns: NDArray[Any]  # of COLUMN
    row_length: int  # of `values`, from one node of the first axis to the next
    plane_length: int
    status: NDArray[np.uint8]  # see `cell_flags`


def _rising_nodes(table: xarray.Dataset, name: str) -> NDArray[np.float64]:
    nodes = np.asarray(table[name].values, np.float64)
    if len(nodes) < 2 or not (np.diff(nodes) > 0).all():
        raise InputError(
            f"look-ups need at least two values, all different, of {name} in the table"
        )
    return nodes


def table_axis(table: xarray.Dataset, name: str) -> Axis:
    return Axis.of(_rising_nodes(table, name), table[name].attrs.get("log_origin"))


def table_planes(table: xarray.Dataset, cubic: bool) -> Planes:
    ratio = table.attrs.get("mixture_axis")
    kink = table.attrs.get("stoichiometric_mixture")
    return Planes.of(_rising_nodes(table, ratio) if ratio else None, kink, cubic)


def column_counts(table: xarray.Dataset, fields: Sequence[str]) -> list[int]:
    return [table.sizes.get(VARIABLES[name].dimension, 1) for name in fields]


def build_interpolant(table: xarray.Dataset, fields: Sequence[str]) -> Interpolant:
    """Lay fields out for linear interpolation."""
    axes = axis_names(table)
    counts = column_counts(table, fields)
    first, second = (table_axis(table, name) for name in axes[-2:])
    planes = table_planes(table, cubic=False)
    *mixtures, rows, nodes = (table.sizes[name] for name in axes)
    # An axis of fewer than four nodes is padded; the padding has no weight.
    values = _aligned_zeros((math.prod(mixtures), max(rows, 4), max(nodes, 4), sum(counts)))
    columns = np.zeros(sum(counts), COLUMN)
    start = 0
    for name, count in zip(fields, counts, strict=True):
        span = slice(start, start + count)
        field = table.variables[name]
        stored = field.transpose(*axes, ...).values.reshape(-1, rows, nodes, count)
        origin = field.attrs.get("log_origin")
        floor = FLOORS.get(stored.dtype, 1e-280)
        _transform(name, stored, origin, floor, values[:, :rows, :nodes, span])
        columns[span] = _column(name, origin, floor, float(stored.max()), bool(mixtures))
        start = span.stop
    lengths = math.prod(values.shape[2:]), math.prod(values.shape[1:])
    flags = cell_flags(table, planes, cubic=False)
    return Interpolant(first, second, planes, False, values.ravel(), columns, *lengths, flags)


def _column(
    name: str, origin: float | None, floor: float, highest: float, is_mixed: bool
) -> tuple[float, ...]:
    is_logarithm = origin is not None
    is_amount = is_logarithm and VARIABLES[name].sign == "or zero"
    most = 1.0 if name == "condensed_fraction" else _MOST_OVERSHOOT * highest
    return (
        is_logarithm and not (is_amount and is_mixed),
        is_amount and is_mixed,
        origin or 0.0,
        math.log(floor) + 1e-6,
        *((0.0, most) if is_amount else (-math.inf, math.inf)),
    )


def into_spline(table: Interpolant, source: xarray.Dataset) -> Interpolant:
    """The cubic interpolant. It takes over the linear one's memory."""
    if table.values.size:
        rows = table.plane_length // table.row_length
        count = len(table.columns)
        values = table.values.reshape(-1, rows, table.row_length // count, count)
        fit_along(values, 1, table.first.cubic)
        fit_along(values, 2, table.second.cubic)
    planes = table_planes(source, cubic=True)
    return table._replace(cubic=True, planes=planes, status=cell_flags(source, planes, cubic=True))


def _aligned_zeros(shape: tuple[int, ...]) -> NDArray[np.float64]:
    """Start a large array on a huge page: random queries then miss the TLB far less.

    Spare zeros follow it, for the last node's quad to run into.
    """
    size = math.prod(shape)
    alignment = _HUGE_PAGE if 8 * size > _HUGE_PAGE / 2 else 64
    memory = np.zeros(size + alignment // 4)
    start = -memory.ctypes.data % alignment // 8
    return memory[start : start + size].reshape(shape)


def _transform(
    name: str, stored: NDArray[Any], origin: float | None, floor: float, out: NDArray[np.float64]
) -> None:
    lowest = stored.min()
    highest = stored.max()
    if np.isnan(lowest) or (highest >= _NEVER_WRITTEN and (stored == _NEVER_WRITTEN).any()):
        raise InputError(
            f"the table has missing values in {name}, and a look-up needs every node; "
            "cut it to a rectangle instead of masking it, or leave that field out of `fields`"
        )
    if np.isinf([lowest, highest]).any() or (origin is not None and lowest < origin):
        raise InputError(f"the table is damaged: {name} holds impossible values")
    if origin is None:
        out[...] = stored
        return
    height = max(1, _VALUES_IN_CACHE // stored[0, 0].size)
    for plane, into in zip(stored, out, strict=True):
        for top in range(0, len(plane), height):
            rows = slice(top, top + height)
            shifted = np.subtract(plane[rows], origin, dtype=np.float64)
            into[rows] = np.log(np.maximum(shifted, floor, out=shifted), out=shifted)
