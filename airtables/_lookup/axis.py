"""One axis of a table: finding a cell, and the weights of the nodes around it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import QUAD, Mask, Pack, cubics_at, exp, inline, log, maximum, minimum, stencil_sum
from .spline import basis_polynomials

EDGE_SLACK = 1e-14  # relative: a query this far past an end is still inside
SINGLE_SLACK = 2.5e-7  # the same, for a query or an axis in single precision

Quad = tuple[float, float, float, float]


class Axis(NamedTuple):
    """One axis of a table, as the look-up's kernels use it.

    Interpolation runs in u, which is ln(x - origin) on a logarithmic axis and x otherwise.
    """

    low: float
    high: float
    inside_from: float  # the ends, widened by EDGE_SLACK
    inside_to: float
    single_low: float  # the ends in single precision, which are inside too
    single_high: float
    logarithmic: bool
    origin: float
    uniform: bool  # in u, to round-off
    even_in_u: bool  # or rather in x: the scale on which the cell is guessed
    guess_from: float
    guess_scale: float
    cells: NDArray[np.float64]  # rows of u at the left node, u at the right, 1/width
    by_power: NDArray[np.float64]  # the B-splines: cell by power of t by place in the stencil

    @classmethod
    def of(cls, x: NDArray[np.float64], log_origin: float | None) -> "Axis":
        u = x if log_origin is None else np.log(x - log_origin)
        even_in_u = unevenness(u) <= unevenness(x)
        even = u if even_in_u else x
        inside_from, inside_to = widened_ends(x, log_origin, EDGE_SLACK)
        return cls(
            low=float(x[0]),
            high=float(x[-1]),
            inside_from=inside_from,
            inside_to=inside_to,
            single_low=_in_single_precision(x[0]),
            single_high=_in_single_precision(x[-1]),
            logarithmic=log_origin is not None,
            origin=float(log_origin or 0.0),
            uniform=even_in_u
            and np.allclose(
                u, np.linspace(u[0], u[-1], len(u)), 0, 2 * np.spacing(abs(u).max() + 1)
            ),
            even_in_u=even_in_u,
            guess_from=float(even[0]),
            guess_scale=float((len(x) - 1) / (even[-1] - even[0])),
            cells=np.column_stack([u[:-1], u[1:], 1.0 / np.diff(u)]),
            by_power=basis_polynomials(u).swapaxes(1, 2).copy(),
        )

    @property
    def cubic(self) -> NDArray[np.float64]:
        """As `basis_polynomials` gives them."""
        return self.by_power.swapaxes(1, 2)

    def halved(self) -> NDArray[np.float64]:
        """The nodes, at the even indices, with the middle of each cell between them."""
        left = self.cells[:, 0]
        right = self.cells[:, 1]
        x = self.to_x(np.append(np.column_stack([left, (left + right) / 2]), right[-1]))
        x[[0, -1]] = self.low, self.high
        return x

    def to_u(self, x: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.log(x - self.origin) if self.logarithmic else x

    def to_x(self, u: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.clip(np.exp(u) + self.origin if self.logarithmic else u, self.low, self.high)


def widened_ends(
    x: NDArray[np.float64], log_origin: float | None, slack: float
) -> tuple[float, float]:
    """The ends of an axis, with the slack that still counts as inside.

    An end can be zero, so the slack is relative to the numbers that round-off comes from.
    """
    ends = x[[0, -1]]
    sizes = np.maximum(abs(ends), abs(ends).max() if log_origin is None else abs(log_origin))
    return float(ends[0] - slack * sizes[0]), float(ends[1] + slack * sizes[1])


def _in_single_precision(end: float) -> float:
    with np.errstate(over="ignore", under="ignore"):
        rounded = float(np.float32(end))
    return rounded if abs(rounded - end) <= SINGLE_SLACK * abs(end) else float(end)


def spread(values: NDArray[Any], count: int) -> NDArray[Any]:
    """At most `count` of the values, evenly chosen, with both ends."""
    return values[np.unique(np.linspace(0, len(values) - 1, count).round().astype(int))]


def unevenness(nodes: NDArray[np.float64]) -> float:
    steps = np.diff(nodes)
    return float(steps.max() / steps.min())


class Stencil(NamedTuple):
    """The nodes along one axis that a point draws on. A linear one uses only the first two."""

    cell: int
    start: int  # the first of those nodes
    weights: Quad
    slopes: Quad  # of the weights, in u


@inline
def is_inside(axis: Axis, x: Pack) -> Mask:
    within = (x >= axis.inside_from) & (x <= axis.inside_to)
    return within | (x == axis.single_low) | (x == axis.single_high)


@inline
def clipped(axis: Axis, x: Pack) -> Pack:
    """Clip a value to an axis. NaN becomes the low end."""
    return minimum(maximum(x, axis.low), axis.high)


@inline
def u_at(axis: Axis, x: Pack) -> Pack:
    return log(x - axis.origin) if axis.logarithmic else x


@inline
def x_at(axis: Axis, u: float) -> float:
    return exp(u) + axis.origin if axis.logarithmic else u


@inline
def locate(axis: Axis, x: float, u: float) -> tuple[int, float]:
    """The cell of a point within the axis, and how far across it the point lies."""
    last = len(axis.cells) - 1
    guess = ((u if axis.even_in_u else x) - axis.guess_from) * axis.guess_scale
    cell = np.uint64(max(0, min(int(guess), last)))
    if not axis.cells[cell, 0] <= u <= axis.cells[cell, 1]:
        low = 0
        high = last
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if axis.cells[middle, 0] <= u else (low, middle - 1)
        cell = np.uint64(low)
    return int(np.int64(cell)), (u - axis.cells[cell, 0]) * axis.cells[cell, 2]


@inline
def stencil_in(axis: Axis, cubic: bool, cell: int, t: float) -> Stencil:
    """The nodes and weights for a point that lies the fraction t across a cell."""
    per_width = axis.cells[np.uint64(cell), 2]
    if not cubic:
        return Stencil(cell, cell, (1.0 - t, t, 0.0, 0.0), (-per_width, per_width, 0.0, 0.0))
    start = 4 * QUAD * cell
    of_slope = (1.0, 2 * t, 3 * t * t)
    weights = cubics_at(axis.by_power, start, t)
    slopes = stencil_sum(axis.by_power, start + QUAD, 0, QUAD, (per_width,), of_slope)
    return Stencil(cell, max(0, min(cell - 1, len(axis.cells) - 3)), weights, slopes)


@inline
def stencil_at(axis: Axis, cubic: bool, x: float, u: float) -> Stencil:
    cell, t = locate(axis, x, u)
    return stencil_in(axis, cubic, cell, t)
