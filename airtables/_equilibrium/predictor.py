"""Extrapolate the unknowns to the next node of a march, by Newton's divided differences.

On a dense grid the guess is so close that one evaluation confirms it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import PackArray, inline, kernel, largest, maximum, splat

HISTORY = 7  # nodes remembered; more would amplify round-off past the solver's tolerance


class Predictor(NamedTuple):
    inverse_gaps: NDArray[np.float64]  # [node, m]: 1/(x_node - x_(node-m-1)), or 0
    weights: NDArray[np.float64]  # [node, m]: what multiplies difference m + 1 to reach the node
    differences: PackArray  # unknown by order

    @classmethod
    def along(cls, axis: NDArray[np.float64], unknowns: int) -> "Predictor":
        gaps = np.zeros((len(axis), HISTORY))
        for m in range(1, min(HISTORY + 1, len(axis))):
            gaps[m:, m - 1] = axis[m:] - axis[:-m]
        inverse_gaps = np.divide(1.0, gaps, out=np.zeros_like(gaps), where=abs(gaps) > 1e-30)
        return cls(inverse_gaps, gaps.cumprod(axis=1), PackArray(unknowns, HISTORY))


@inline
def remember(
    predictor: Predictor, unknowns: PackArray, moving: range, node: int, known: int
) -> None:
    """Add a solved node to the `known` nodes before it."""
    orders = min(known, HISTORY - 1)
    for i in moving:
        new = unknowns[i]
        for m in range(orders):
            higher = (new - predictor.differences[i, m]) * predictor.inverse_gaps[node, m]
            predictor.differences[i, m] = new
            new = higher
        predictor.differences[i, orders] = new


@kernel
def best_order(predictor: Predictor, moving: range, node: int, known: int) -> int:
    """How many terms shrink on the way to a node. A coarse grid or a kink allows few."""
    last_size = math.inf
    orders = min(known, HISTORY) - 1
    for m in range(orders):
        magnitude = splat(0.0)
        for i in moving:
            magnitude = maximum(abs(predictor.differences[i, m + 1]), magnitude)
        size = largest(magnitude) * abs(predictor.weights[node, m])
        if not size < last_size:
            return m
        last_size = size
    return orders


@inline
def extrapolate(
    predictor: Predictor, unknowns: PackArray, moving: range, node: int, order: int
) -> None:
    for i in moving:
        guess = unknowns[i]
        for m in range(order):
            guess += predictor.weights[node, m] * predictor.differences[i, m + 1]
        unknowns[i] = guess
