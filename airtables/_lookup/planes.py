"""The mixture axis. A look-up interpolates in the planes of a few mixtures, and blends them.

The cubic is that through the four nearest mixtures, all on one side of the stoichiometric one. A
spline through all of them would carry the kink there, and the steep ends, into every cell.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import inline
from .._variables import Floats
from .axis import SINGLE_SLACK, Axis, Stencil, locate

IS_USED, NODE, SCALE = range(3)


class Planes(NamedTuple):
    """A table as a stack of two-dimensional tables, one for each mixture.

    A table with two axes is one plane, and has a nominal axis from 0 to 1.
    """

    axis: Axis
    depth: int  # planes that a look-up reads
    starts: NDArray[np.int64]  # the first of them, in each cell
    lagrange: Floats  # cell by the three rows above by plane

    @classmethod
    def of(cls, nodes: Floats | None, kink: float | None, cubic: bool) -> "Planes":
        if nodes is None:
            alone = np.array([[[0.0] * 4, [-1.0] * 4, [1.0, 0.0, 0.0, 0.0]]])
            return cls(Axis.of(np.arange(2.0), None), 1, np.zeros(1, np.int64), alone)
        count = len(nodes)
        cells = np.arange(len(nodes) - 1)[:, None]
        depth = min(count, 4 if cubic else 2)
        split = node_at(nodes, kink) or 0
        low = np.where(cells < split, 0, split)
        high = np.where(cells < split, split + 1, count)
        width = np.minimum(depth, high - low)
        first = np.clip(cells - cubic, low, high - width)
        starts = np.minimum(first, count - depth)
        places = starts + np.arange(4)
        is_used = (places >= first) & (places < first + width)
        x = np.where(is_used, nodes[np.minimum(places, count - 1)], -1.0)
        counts = is_used[:, None] & is_used[:, :, None] & ~np.eye(4, dtype=bool)
        scales = is_used / np.where(counts, x[:, :, None] - x[:, None], 1.0).prod(axis=2)
        return cls(Axis.of(nodes, None), depth, starts.ravel(), np.stack([is_used, x, scales], 1))

    def used_in(self, cell: int) -> NDArray[np.int64]:
        return np.asarray(self.starts[cell] + np.flatnonzero(self.lagrange[cell, SCALE]))


def node_at(nodes: Floats, value: float | None) -> int | None:
    """The index of a node that has the value, if only in single precision."""
    if not isinstance(value, (int, float, np.number)):
        return None
    nearest = int(abs(nodes - value).argmin())
    return nearest if abs(nodes[nearest] - value) <= SINGLE_SLACK * value else None


@inline
def blend_at(planes: Planes, x: float) -> Stencil:
    """The planes and their weights at one mixture.

    `x` lies on the axis. As products, the other planes' weights are exactly 0 at a node.
    """
    if planes.depth == 1:
        return Stencil(0, 0, (1.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 0.0))
    cell = locate(planes.axis, x, x)[0]
    row = planes.lagrange
    at = np.uint64(cell)
    a = x * row[at, IS_USED, 0] - row[at, NODE, 0]
    b = x * row[at, IS_USED, 1] - row[at, NODE, 1]
    c = x * row[at, IS_USED, 2] - row[at, NODE, 2]
    d = x * row[at, IS_USED, 3] - row[at, NODE, 3]
    weights = (
        row[at, SCALE, 0] * b * (c * d),
        row[at, SCALE, 1] * a * (c * d),
        row[at, SCALE, 2] * d * (a * b),
        row[at, SCALE, 3] * c * (a * b),
    )
    ab_slope = row[at, IS_USED, 0] * b + a * row[at, IS_USED, 1]
    cd_slope = row[at, IS_USED, 2] * d + c * row[at, IS_USED, 3]
    slopes = (
        row[at, SCALE, 0] * (row[at, IS_USED, 1] * (c * d) + b * cd_slope),
        row[at, SCALE, 1] * (row[at, IS_USED, 0] * (c * d) + a * cd_slope),
        row[at, SCALE, 2] * (row[at, IS_USED, 3] * (a * b) + d * ab_slope),
        row[at, SCALE, 3] * (row[at, IS_USED, 2] * (a * b) + c * ab_slope),
    )
    return Stencil(cell, planes.starts[at], weights, slopes)
