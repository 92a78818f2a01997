"""Extrapolate the unknowns to the next node of a march, by Newton's divided differences.

On a dense grid the guess is so close that one evaluation confirms it.
"""

import math

import numpy as np
from numpy.typing import NDArray

from .._compiled import PackArray, inline, largest, maximum, splat

HISTORY = 8  # nodes remembered; more would amplify round-off past the solver's tolerance
_NEGLIGIBLE = 1e-11


@inline
def remember(
    differences: PackArray,
    unknowns: PackArray,
    count: int,
    axis: NDArray[np.float64],
    node: int,
    known: int,
) -> None:
    """Add a solved node to the `known` before it. Row m holds differences of order m."""
    for i in range(count):
        differences[HISTORY, i] = unknowns[i]
    for order in range(min(known + 1, HISTORY)):
        scale = 1.0 / (axis[node] - axis[node - order - 1]) if order < known else 0.0
        for i in range(count):
            new = differences[HISTORY, i]
            differences[HISTORY, i] = (new - differences[order, i]) * scale
            differences[order, i] = new


@inline
def extrapolate(
    differences: PackArray,
    unknowns: PackArray,
    count: int,
    axis: NDArray[np.float64],
    node: int,
    known: int,
) -> None:
    """Add terms to the last node's unknowns for as long as they shrink."""
    weight, last_size = 1.0, math.inf
    for order in range(1, min(known, HISTORY)):
        weight *= axis[node] - axis[node - order]
        magnitude = splat(0.0)
        for i in range(count):
            magnitude = maximum(abs(differences[order, i]), magnitude)
        size = largest(magnitude) * abs(weight)
        if not _NEGLIGIBLE < size < last_size:
            return
        last_size = size
        for i in range(count):
            unknowns[i] += weight * differences[order, i]
