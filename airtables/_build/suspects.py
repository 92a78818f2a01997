"""The cells in which a table's own nodes point to its largest interpolation errors.

A sample of rows can miss a narrow ridge of error, so all nodes are screened by their differences.
The second gives the error of a line, the fourth that of a cubic, and the sixth shows kinks and
jumps. The worst cells by each are then probed closely.
"""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import xarray
from numpy.typing import NDArray

from .._compiled import entry_point, inline, maximum
from .._format.blocks import Block
from .._format.layout import axis_names
from .._lookup.axis import Axis, spread
from .._lookup.flags import cell_flags
from .._lookup.interpolant import Interpolant, column_counts, table_planes
from .._lookup.planes import node_at
from .._variables import OUTSIDE_MODEL, VARIABLES, Floats
from .job import Job
from .probes import mixture_groups

_ORDERS = 2, 4, 6
_WINDOW = 7  # nodes
_RIDGES = 4  # that are probed along each axis of a region, for each field and order
_ALONG_A_RIDGE = 12  # cells
_SIGN_OF_A_JUMP = {2: 4, 4: 12, 6: 40}  # over its error; anything smoother shows more
_AT_AN_END = 20.0  # for one of a cell's two nodes: a spline is ten times worse in its last cell
_HALO = 6  # rows, beyond which a spline's reach is under 4e-4
_VALUES_AT_ONCE = 4e6


class Region(NamedTuple):
    """Nodes that are screened together."""

    nodes: Block
    cells: Block  # those of its own that count; the others belong to a neighbour


def regions_of(job: Job) -> Iterator[Region]:
    layout = job.layout({})
    rows = job.shape[-2]
    row_size = job.shape[-1] * sum(column_counts(layout, job.fields))
    mixtures: list[tuple[Block, Block]]
    mixtures = [((used,), (_within(cells, used),)) for cells, used in mixture_groups(job)]
    for planes, own in mixtures or [((), ())]:
        depth = math.prod(part.stop - part.start for part in planes)
        height = max(4 * _HALO, int(_VALUES_AT_ONCE / (depth * row_size)))
        for start in range(0, rows - 1, height):
            cells = range(start, min(start + height, rows - 1))
            used = slice(max(0, start - _HALO), min(cells.stop + 1 + _HALO, rows))
            yield Region((*planes, used), (*own, _within(cells, used)))


def suspect_points(
    part: xarray.Dataset,
    table: Interpolant,
    region: Region,
    known: Mapping[str, Mapping[str, float]],
) -> dict[str, Floats]:
    """Points in those cells of a region whose error could exceed that `known` by field and method.

    The region's nodes are the `part`, and `table` is its linear interpolant of those fields.
    """
    names = axis_names(part)
    signs = _signs(part, table, list(known))
    counted = np.zeros(signs.shape[:-1], bool)
    counted[region.cells] = True
    flags = cell_flags(part, table_planes(part, cubic=False), cubic=False)
    is_flagged = flags.reshape(counted.shape) & OUTSIDE_MODEL > 0
    signs[~counted | is_flagged] = 0
    kinds = itertools.product(known.values(), _ORDERS)
    chosen = set[int]()
    for (errors, order), sign in zip(kinds, np.moveaxis(signs, -1, 0).copy(), strict=True):
        least = _SIGN_OF_A_JUMP[order] * errors["linear" if order == 2 else "cubic"]
        if sign.max() > least:
            chosen |= {cell for cell in _peaks(sign, order == 6) if sign.flat[cell] > least}
    cells = np.column_stack(np.unravel_index(np.array(sorted(chosen), int), counted.shape))
    # Beside flagged cells, kinks that do not count blur the signs, so every centre is probed.
    border = np.argwhere(_beside(is_flagged) & counted)
    axes = _axes_of(table, len(names))
    centres = _points_in(axes, border, np.full((1, len(axes)), 0.5))
    close = _points_in(axes, cells, _across_a_cell(len(axes)))
    return {name: np.concatenate(x) for name, *x in zip(names, close, centres, strict=True)}


def _within(cells: range, nodes: slice) -> slice:
    return slice(cells.start - nodes.start, cells.stop - nodes.start)


def _axes_of(table: Interpolant, count: int) -> tuple[Axis, ...]:
    return (table.planes.axis, table.first, table.second)[-count:]


def _beside(cells: NDArray[np.bool_]) -> NDArray[np.bool_]:
    near = cells.copy()
    for axis in range(cells.ndim):
        marks = near.swapaxes(0, axis)
        along = cells.swapaxes(0, axis)
        marks[1:] |= along[:-1]
        marks[:-1] |= along[1:]
    return near & ~cells


def _peaks(sign: Floats, is_rough: bool) -> Iterator[int]:
    """The flat index of the worst cell on each of the highest ridges, as seen along each axis.

    A kink does most harm between nodes but shows most on one, so it gets more cells: those beside
    each ridge, and some along the highest.
    """
    places = np.arange(sign.size).reshape(sign.shape)
    for axis, length in enumerate(sign.shape):
        sheets = np.moveaxis(sign, axis, 0).reshape(length, -1)
        profile = sheets.max(axis=1)
        padded = np.pad(profile, 1)
        ridges = np.flatnonzero(profile >= np.maximum(padded[:-2], padded[2:]))
        chosen = ridges[np.argsort(-profile[ridges])[:_RIDGES]]
        if is_rough:
            high = spread(np.flatnonzero(profile >= profile.max() / 2), _ALONG_A_RIDGE)
            chosen = np.concatenate([chosen - 1, chosen, chosen + 1, high]).clip(0, length - 1)
        for sheet in chosen:
            yield int(places.take(sheet, axis).flat[sheets[sheet].argmax()])


def _signs(part: xarray.Dataset, table: Interpolant, fields: list[str]) -> Floats:
    """By cell, and then by field and order: the sum over its corners and the axes."""
    names = axis_names(part)
    counts = column_counts(part, fields)
    *mixtures, rows, nodes = (part.sizes[name] for name in names)
    values = table.values.reshape(*mixtures, max(rows, 4), max(nodes, 4), -1)
    values = np.ascontiguousarray(values[..., :rows, :nodes, :])
    # The error of an amount counts against its largest value, not against its own.
    is_amount = np.array([VARIABLES[name].sign == "or zero" for name in fields])
    starts = np.cumsum([0, *counts])
    sizes = np.empty(values.shape, np.float32)
    for field in np.flatnonzero(is_amount):
        stored = part.variables[fields[field]].values
        sizes[..., starts[field] : starts[field + 1]] = stored.reshape(*values.shape[:-1], -1)
    signs = np.zeros((*values.shape[:-1], len(fields) * len(_ORDERS)))
    kink = node_at(part[names[0]].values, part.attrs.get("stoichiometric_mixture"))
    for index, axis in enumerate(_axes_of(table, len(names))):
        shape = math.prod(values.shape[:index]), values.shape[index], -1
        add_differences(
            *_difference_weights(axis, kink if mixtures and index == 0 else None),
            starts,
            is_amount,
            np.empty((len(_ORDERS), starts[-1])),
            *(array.reshape(*shape, array.shape[-1]) for array in (values, sizes, signs)),
        )
    for index in range(len(names)):
        along = np.moveaxis(signs, index, 0)
        signs = np.moveaxis(along[1:] + along[:-1], 0, index)
    return signs


def _difference_weights(axis: Axis, kink: int | None) -> tuple[NDArray[np.int64], Floats]:
    """For each node: those of its window, and by order their weights in h^n d^n/du^n."""
    u = np.append(axis.cells[:, 0], axis.cells[-1, 1])
    node = np.arange(len(u))
    steps = np.pad(np.diff(u), 1)
    widths = np.maximum(steps[1:], steps[:-1])
    first = np.clip(node - _WINDOW // 2, 0, max(len(u) - _WINDOW, 0))
    weights = np.zeros((len(u), len(_ORDERS), _WINDOW))
    for k, order in enumerate(order for order in _ORDERS if order < len(u)):
        used = np.clip(node - order // 2, 0, len(u) - 1 - order)[:, None] + np.arange(order + 1)
        gaps = (u[used, None] - u[used[:, None]]) / widths[:, None, None] + np.eye(order + 1)
        divided = math.factorial(order) / gaps.prod(axis=2)
        if kink is not None:  # no stencil reaches across it
            divided[(used[:, 0] < kink) & (kink < used[:, -1])] = 0
        weights[node[:, None], k, used - first[:, None]] = divided
    weights[[0, -1], _ORDERS.index(4)] *= _AT_AN_END
    return np.minimum(first[:, None] + np.arange(_WINDOW), len(u) - 1), weights


@entry_point("the search for the largest error", seconds=1)
def add_differences(
    windows: NDArray[np.int64],
    weights: Floats,
    starts: NDArray[np.int64],
    is_amount: NDArray[np.bool_],
    differences: Floats,
    values: Floats,
    sizes: NDArray[np.float32],
    signs: Floats,
) -> None:
    """Along the second of four axes, add each field's largest difference of each order.

    A field's columns run from its own entry in `starts` to the next. Those of an amount are
    weighed by `sizes`. `differences` is scratch, by order and column.
    """
    for sheet in range(values.shape[0]):
        for node in range(values.shape[1]):
            for line in range(values.shape[2]):
                _differ(windows[node], weights[node], values[sheet], line, differences)
                for field in range(len(starts) - 1):
                    worst = 0.0, 0.0, 0.0
                    for column in range(np.uint64(starts[field]), np.uint64(starts[field + 1])):
                        size = sizes[sheet, node, line, column] if is_amount[field] else 1.0
                        worst = (
                            maximum(size * differences[0, column], worst[0]),
                            maximum(size * differences[1, column], worst[1]),
                            maximum(size * differences[2, column], worst[2]),
                        )
                    for k in range(len(worst)):
                        signs[sheet, node, line, len(worst) * field + k] += worst[k]


@inline
def _differ(
    window: NDArray[np.int64], weights: Floats, values: Floats, line: int, out: Floats
) -> None:
    """Take the differences of one order.

    All columns in one plain loop, which the compiler turns into vector instructions.
    """
    rows = window[0], window[1], window[2], window[3], window[4], window[5], window[6]
    for order in range(len(out)):
        w = weights[order]
        shares = w[0], w[1], w[2], w[3], w[4], w[5], w[6]
        for column in range(values.shape[2]):
            total = 0.0
            for k in range(_WINDOW):
                total += shares[k] * values[np.uint64(rows[k]), line, column]
            out[order, column] = abs(total)


def _across_a_cell(axes: int) -> Floats:
    """Places in a cell, as fractions of it: along one edge for each axis, and its diagonals."""
    t = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
    edges = [np.outer(t, direction) for direction in np.eye(axes)]
    others = itertools.product([t, 1 - t], repeat=axes - 1)
    return np.concatenate([*edges, *(np.column_stack([t, *rest]) for rest in others)])


def _points_in(
    axes: tuple[Axis, ...], cells: NDArray[np.int64], fractions: Floats
) -> Iterator[Floats]:
    for index, axis in enumerate(axes):
        left, right = axis.cells[cells[:, index], :2].T[:, :, None]
        yield axis.to_x((left + fractions[:, index] * (right - left)).ravel())
