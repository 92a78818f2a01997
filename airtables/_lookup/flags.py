"""The status that a look-up gets in each cell of a table."""

from typing import Any

import numpy as np
import xarray
from numpy.typing import NDArray

from .._format.layout import axis_names
from .._variables import NEAR_PHASE_CHANGE
from .planes import Planes

# A spline rings around a jump, less by 3.7 times at each node. Past this many it is under 1e-4.
_SPLINE_REACH = 7


def cell_flags(table: xarray.Dataset, planes: Planes, cubic: bool) -> NDArray[np.uint8]:
    """By cell of the mixture, first and second axis: its corners' flags in each plane used."""
    flags = _by_plane(table, "status").astype(np.uint8)
    if "phase_set" in table.variables:
        flags |= _near_change(_by_plane(table, "phase_set"), cubic) * np.uint8(NEAR_PHASE_CHANGE)
    flags = flags[:, 1:] | flags[:, :-1]
    flags = flags[:, :, 1:] | flags[:, :, :-1]
    cells = range(len(planes.starts))
    return np.array([np.bitwise_or.reduce(flags[planes.used_in(cell)]) for cell in cells])


def _by_plane(table: xarray.Dataset, name: str) -> NDArray[Any]:
    values = table.variables[name].transpose(*axis_names(table)).values
    return values.reshape(-1, *values.shape[-2:])


def _near_change(labels: NDArray[Any], cubic: bool) -> NDArray[np.bool_]:
    """Nodes that have a neighbour with other condensed phases, and those that a spline joins."""
    near = np.zeros(labels.shape, bool)
    for axis in range(3):
        marks = near.swapaxes(0, axis)
        along = labels.swapaxes(0, axis)
        differs = along[1:] != along[:-1]
        marks[1:] |= differs
        marks[:-1] |= differs
    if cubic and near.any():
        import scipy.ndimage

        cross = scipy.ndimage.generate_binary_structure(2, 1)[None]
        near = scipy.ndimage.binary_dilation(near, cross, iterations=_SPLINE_REACH)
    return near
