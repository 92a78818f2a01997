"""The not-a-knot cubic spline through an axis's nodes, in B-spline form.

There is one coefficient per node, and any point depends on four of them. An axis of two or
three nodes gets a line or a parabola.
"""

import numpy as np
from numpy.typing import NDArray

from .._compiled import entry_point


def stencil_start(cell: NDArray[np.int64], nodes: int) -> NDArray[np.int64]:
    """The first of the four coefficients that each cell uses."""
    return np.clip(cell - 1, 0, max(nodes - 4, 0))


def basis_polynomials(u: NDArray[np.float64]) -> NDArray[np.float64]:
    """Cell by stencil place by power of t, by the recurrence of Cox and de Boor."""
    degree = min(3, len(u) - 1)
    knots = np.concatenate([np.full(degree + 1, u[0]), u[2:-2], np.full(degree + 1, u[-1])])
    span = stencil_start(np.arange(len(u) - 1), len(u)) + degree
    left = u[:-1, None]
    width = np.diff(u)[:, None]
    basis = np.zeros((len(u) - 1, 4, 4))
    basis[:, 0, 0] = 1.0
    for order in range(1, degree + 1):
        lower = basis
        basis = np.zeros_like(basis)
        for k in range(order):
            start = knots[span + k + 1 - order, None]
            end = knots[span + k + 1, None]
            times_t = np.roll(lower[:, k], 1, axis=1)
            rising = ((left - start) * lower[:, k] + width * times_t) / (end - start)
            basis[:, k] += lower[:, k] - rising
            basis[:, k + 1] += rising
    return basis


def fit_along(values: NDArray[np.float64], axis: int, basis: NDArray[np.float64]) -> None:
    """Replace the node values along one axis of a contiguous array by spline coefficients."""
    at_nodes = np.vstack([basis[:, :, 0], basis[-1].sum(axis=1)])
    starts = stencil_start(np.arange(len(at_nodes)), len(at_nodes))
    before = int(np.prod(values.shape[:axis]))
    _solve(
        at_nodes,
        starts,
        values.reshape(before, values.shape[axis], values.size // before // values.shape[axis]),
    )


@entry_point("the spline fit", seconds=1)
def _solve(
    band: NDArray[np.float64], starts: NDArray[np.int64], values: NDArray[np.float64]
) -> None:
    """Solve a banded system for the spline's coefficients.

    Row i of the matrix is `band[i]` from column `starts[i]` on; it needs no pivoting.
    """
    nodes = len(band)
    width = values.shape[2]
    for i in range(nodes):
        for k in range(starts[i], i):
            factor = band[i, k - starts[i]] = band[i, k - starts[i]] / band[k, k - starts[k]]
            for column in range(k + 1, starts[k] + 4):
                band[i, column - starts[i]] -= factor * band[k, column - starts[k]]
    for sheet in range(len(values)):
        for i in range(nodes):
            for k in range(starts[i], i):
                factor = band[i, k - starts[i]]
                for m in range(width):
                    values[sheet, i, m] -= factor * values[sheet, k, m]
        for i in range(nodes - 1, -1, -1):
            for k in range(i + 1, min(starts[i] + 4, nodes)):
                factor = band[i, k - starts[i]]
                for m in range(width):
                    values[sheet, i, m] -= factor * values[sheet, k, m]
            factor = 1.0 / band[i, i - starts[i]]
            for m in range(width):
                values[sheet, i, m] *= factor
