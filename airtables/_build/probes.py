"""Where a table's interpolation error is measured.

The probes are cell centres and the midpoints of cell edges and faces, since at a centre the errors
of the axes can cancel. A large table is probed along a few whole rows of cells. Every cell of a
mixture axis is probed, since the error along it gathers in a few. suspects.py adds the cells
that such a sample could miss.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._format.blocks import Block
from .._lookup.axis import Axis, spread
from .._lookup.interpolant import table_axis, table_planes
from .._lookup.planes import node_at
from .._variables import Floats
from .job import Job

_MEASURED_IN_FULL = 10_000  # nodes
_BANDS = 8
_LEAST_BANDS = 4
_HALO = 3  # rows either side of a probed cell; a spline's reach falls fourfold with each
_MIXTURE_CELLS = 4  # whose probes fill a pack
# Of a cell, from a pure stream or the stoichiometric mixture. There slopes grow without bound.
_NEAR_A_KINK = np.array([1 / 16, 1 / 4])


class Patch(NamedTuple):
    """Nodes that are interpolated together, and the probes among them on the first axis."""

    nodes: Block
    probes: slice  # of those of its group


class Group(NamedTuple):
    """A grid of probes that is solved at once."""

    axes: dict[str, Floats]
    patches: list[Patch]


def probe_groups(job: Job) -> list[Group]:
    if min(job.shape) < 2:
        return []
    layout = job.layout({})
    (*_, first, second) = job.axes
    across = table_axis(layout, first)
    along = table_axis(layout, second)
    rows, columns = job.shape[-2:]
    is_small = math.prod(job.shape) <= _MEASURED_IN_FULL
    last = _probes(along, range(columns - 1))

    def group(mixtures: dict[str, Floats], planes: Block, bands: Iterable[range]) -> Group:
        patches = []
        points = np.empty(0)
        for cells in bands:
            start = len(points)
            points = np.append(points, _probes(across, cells)[:-1])
            patches.append(Patch((*planes, _around(cells, rows)), slice(start, len(points))))
        return Group(mixtures | {first: points, second: last}, patches)

    if not job.ratio:
        return [group({}, (), _bands(rows, is_small))]
    nodes = job.axes[job.ratio]
    some_mixtures = mixture_groups(job)
    groups = []
    for turn, (cells, used) in enumerate(some_mixtures):
        mixtures = {job.ratio: _mixture_probes(nodes, cells, node_at(nodes, job.kink))}
        bands = _bands(rows, is_small)
        if len(some_mixtures) > 2 and len(bands) > _LEAST_BANDS:  # the inner ones take turns
            bands = [bands[0], *bands[1:-1][turn % 3 :: 3], bands[-1]]
        groups += [group(mixtures, (used,), [band]) for band in bands]
    return groups


def mixture_groups(job: Job) -> list[tuple[range, slice]]:
    """A few cells of the mixture axis at a time, and the planes that look-ups in them use."""
    if not job.ratio:
        return []
    planes = table_planes(job.layout({}), cubic=True)
    groups = []
    for start in range(0, len(planes.starts), _MIXTURE_CELLS):
        cells = range(start, min(start + _MIXTURE_CELLS, len(planes.starts)))
        first, last = planes.starts[[cells[0], cells[-1]]].tolist()
        groups.append((cells, slice(first, last + planes.depth)))
    return groups


def _bands(rows: int, is_small: bool) -> list[range]:
    """The rows of cells that are probed."""
    if is_small or rows <= _BANDS + 1:
        return [range(rows - 1)]
    return [range(cell, cell + 1) for cell in spread(np.arange(rows - 1), _BANDS).tolist()]


def _around(cells: range, rows: int) -> slice:
    height = min(len(cells) + 1 + 2 * _HALO, rows)
    start = min(max(cells[0] - _HALO, 0), rows - height)
    return slice(start, start + height)


def _probes(axis: Axis, cells: range) -> Floats:
    """The nodes of some cells, at the even indices, with the middle of each cell between them."""
    return axis.halved()[2 * cells.start : 2 * cells.stop + 1]


def _mixture_probes(nodes: Floats, cells: range, kink: int | None) -> Floats:
    probes = [nodes[-1:]] if cells.stop == len(nodes) - 1 else []
    for cell in cells:
        left, right = nodes[cell : cell + 2]
        probes.append(np.array([left, (left + right) / 2]))
        if cell in (0, kink):
            probes.append(left + _NEAR_A_KINK * (right - left))
        if cell + 1 in (len(nodes) - 1, kink):
            probes.append(right - _NEAR_A_KINK * (right - left))
    return np.unique(np.concatenate(probes))
