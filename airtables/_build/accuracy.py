"""Measure a table's interpolation error against direct solves between its nodes.

The probes are cell centres and the midpoints of cell edges, since at a centre the errors of
the two axes can cancel. A large table is probed along a few whole rows of cells.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray

from .._lookup.axis import Axis, spread
from .._lookup.batch import look_up
from .._lookup.interpolant import build_interpolant, column_counts, table_axis
from .._lookup.table import METHODS
from .._variables import VARIABLES, Fields, Floats
from .job import Job

_MEASURED_IN_FULL = 10_000  # nodes
_BANDS = 8
_HALO = 3  # rows either side of a probed cell; a spline's reach falls fourfold with each


class Worst(NamedTuple):
    error: float
    where: str


Errors = dict[str, dict[str, Worst]]  # by field, then method


class Measurement(NamedTuple):
    anywhere: Errors
    along_first: Errors  # between nodes of the first axis only
    along_second: Errors


class _Band(NamedTuple):
    """Rows of nodes that are interpolated together, and the rows of cells probed among them."""

    rows: range
    cells: range


def rows_needed(shape: tuple[int, int]) -> list[int]:
    return sorted({row for band in _bands(shape) for row in band.rows})


def measure(job: Job, sample: Fields, lowest: Mapping[str, float] | None) -> Measurement:
    """`sample` holds the `rows_needed`, and `lowest` each field's minimum, if known."""
    lowest = lowest or {name: float(values.min()) for name, values in sample.items()}
    layout, bands, rows = job.layout(lowest), _bands(job.shape), rows_needed(job.shape)
    first, second = (table_axis(layout, name) for name in job.axes)
    across = [_probes(first, band.cells)[:-1] for band in bands]
    along = _probes(second, range(job.shape[1] - 1))
    exact = job.solve_at(np.concatenate(across), along)
    fields = [name for name in job.fields if name != "status"]

    errors = {name: np.empty((len(METHODS), *exact["status"].shape)) for name in fields}
    start = 0
    for band, points in zip(bands, across, strict=True):
        held = slice(rows.index(band.rows[0]), rows.index(band.rows[-1]) + 1)
        part = job.dataset(band.rows, {name: sample[name][held] for name in sample}, lowest)
        probed = slice(start, start + len(points))
        for index, method in enumerate(METHODS):
            for name, found in _interpolate(part, fields, method, points, along).items():
                found -= exact[name][probed].reshape(*found.shape[1:], -1).transpose(2, 0, 1)
                errors[name][index, probed] = np.abs(found, out=found).max(axis=0)
        start = probed.stop
    for name in fields:
        errors[name] /= _scale(layout, name, exact[name])

    places = dict(zip(job.axes, (np.concatenate(across), along), strict=True))
    everything, nodes, between = slice(None), slice(0, None, 2), slice(1, None, 2)
    return Measurement(
        _worst(errors, places, everything, everything),
        _worst(errors, places, between, nodes),
        _worst(errors, places, nodes, between),
    )


def as_attributes(table: xarray.Dataset, errors: Errors) -> dict[str, dict[str, Any]]:
    return {
        name: {f"error_{method}": worst.error for method, worst in by_method.items()}
        | {"error_relative_to": "value" if _is_relative(table, name) else "largest value"}
        for name, by_method in errors.items()
    }


def _bands(shape: tuple[int, int]) -> list[_Band]:
    rows, height = shape[0], 2 * _HALO + 2
    if min(shape) < 2:
        return []
    if math.prod(shape) <= _MEASURED_IN_FULL or rows <= _BANDS + 1:
        return [_Band(range(rows), range(rows - 1))]
    cells = spread(np.arange(rows - 1), _BANDS).tolist()
    starts = [min(max(cell - _HALO, 0), rows - height) for cell in cells]
    return [
        _Band(range(start, start + height), range(cell, cell + 1))
        for start, cell in zip(starts, cells, strict=True)
    ]


def _probes(axis: Axis, cells: range) -> Floats:
    """The nodes of some cells, with the middle of each cell between them."""
    left, right = axis.cells[cells, 0], axis.cells[cells, 1]
    return axis.to_x(np.append(np.column_stack([left, (left + right) / 2]), right[-1]))


def _interpolate(
    table: xarray.Dataset, fields: list[str], method: str, first: Floats, second: Floats
) -> Fields:
    """Each field as column by first by second."""
    queries = (axis.ravel() for axis in np.meshgrid(first, second, indexing="ij"))
    values, _ = look_up(build_interpolant(table, fields, method == "cubic"), *queries)
    ends = np.cumsum(column_counts(table, fields))[:-1]
    return dict(zip(fields, np.split(values.reshape(-1, len(first), len(second)), ends), strict=True))


def _is_relative(table: xarray.Dataset, name: str) -> bool:
    """Only a field that keeps clear of zero has a useful relative error."""
    return VARIABLES[name].sign == "positive" and "log_origin" in table[name].attrs


def _scale(table: xarray.Dataset, name: str, exact: Floats) -> Floats | float:
    if _is_relative(table, name):
        least = exact if exact.ndim == 2 else exact.min(axis=2)
        return abs(least - table[name].attrs["log_origin"])
    # In a gas that does not react dT_drho_e is round-off, which is no scale.
    return max(float(abs(exact).max()), 1e-3 if name == "dT_drho_e" else 1e-300)


def _worst(errors: Fields, places: Mapping[str, Floats], rows: slice, columns: slice) -> Errors:
    def find(plane: Floats) -> Worst:
        at = np.unravel_index(plane.argmax(), plane.shape)
        where = (
            VARIABLES[name].describe(values[part][index], 4)
            for (name, values), part, index in zip(places.items(), (rows, columns), at, strict=True)
        )
        return Worst(float(plane[at]), ", ".join(where))

    return {
        name: {method: find(plane[rows, columns]) for method, plane in zip(METHODS, planes, strict=True)}
        for name, planes in errors.items()
    }
