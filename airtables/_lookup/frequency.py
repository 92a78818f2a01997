"""Interpolate looked-up spectra between a table's frequencies."""

import numpy as np

from .._variables import Floats
from .axis import Axis
from .interpolant import FLOORS
from .spline import fit_along, stencil_start

_FLOOR = FLOORS[np.dtype(np.float32)]  # which is how spectra are stored


def frequency_weights(stored: Floats, wanted: Floats, cubic: bool) -> Floats:
    """The matrix from values at the `stored` frequencies to the `wanted`, clipped to range."""
    if len(stored) == 1:
        return np.ones((1, len(wanted)))
    order = np.argsort(stored)  # a selection may have left them in any order
    stored = stored[order]
    axis = Axis.of(stored, 0.0 if stored[0] > 0 else None)
    u = axis.to_u(np.clip(wanted, axis.low, axis.high))
    cell = np.clip(np.searchsorted(axis.cells[:, 0], u, side="right") - 1, 0, None)
    t = (u - axis.cells[cell, 0]) * axis.cells[cell, 2]
    if cubic:
        start = stencil_start(cell, len(stored))
        weights = np.einsum("qkp,qp->qk", axis.cubic[cell], t[:, None] ** np.arange(4))
    else:
        start = cell
        weights = np.column_stack([1 - t, t])
    matrix = np.zeros((len(stored) + 2, len(wanted)))
    matrix[start[:, None] + np.arange(weights.shape[1]), np.arange(len(wanted))[:, None]] = weights
    coefficients = np.eye(len(stored))
    if cubic:
        fit_along(coefficients, 0, axis.cubic)
    return (coefficients.T @ matrix[: len(stored)])[np.argsort(order)]


def resample(spectra: Floats, weights: Floats) -> Floats:
    """Apply the weights to logarithms, so that nothing turns negative."""
    values = np.exp(np.log(np.maximum(spectra, _FLOOR)) @ weights)
    return np.where(values < 2 * _FLOOR, 0.0, values)
