"""Measure the error that a solver will see in an export, and pick the grid that bounds it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.ndimage

from .._errors import InputError
from .._variables import OUTSIDE_MODEL, Floats
from .format import SolverTable, Window

MOST_NODES = 4_000_000

_FIRST_POINTS = 17, 65
_MOST_GROWTH = 4.0
_BOUNDED = ("p", "T", "rho", "e", "h", "a_eq", "s")  # the rest is reported, but sets no grid


class Verdict(NamedTuple):
    errors: dict[str, float]  # the largest relative error of each quantity
    by_axis: tuple[float, float]  # of the bounded ones, from each axis alone


def judge(table: SolverTable, window: Window) -> Verdict:
    """Probe midway between the second axis's nodes, at those of the first and between them."""
    rows, columns = table.nodes
    probes = np.sort(np.concatenate([rows, _midway(rows)])), _midway(columns)
    as_read = table.read(*probes)
    exact = window.solve(*probes, list(as_read))
    # As in a built table, no error is stated for a cell that reaches beyond the real-gas model.
    counts = ~scipy.ndimage.maximum_filter(exact["status"] & OUTSIDE_MODEL > 0, (5, 3))
    if not counts[1::2].any():
        counts[:] = True
    errors = {}
    across = 0.0
    along = 0.0
    for name, values in as_read.items():
        error = values / exact[name] - 1
        bulge = abs(error[1::2] - (error[:-1:2] + error[2::2]) / 2)
        from_first = float(bulge[counts[1::2]].max())
        error = np.where(counts, error, 0.0)
        errors[name] = max(float(abs(error).max()), from_first)
        if name in _BOUNDED:
            across = max(across, from_first)
            along = max(along, float(abs(error[::2]).max()))
    return Verdict(errors, (across, along))


def meet_tolerance(
    make: Callable[[tuple[int, int]], SolverTable], window: Window, tolerance: float
) -> tuple[SolverTable, Verdict]:
    """Refine each axis until the two errors together are within the tolerance."""
    points = _FIRST_POINTS
    while True:
        table = make(points)
        verdict = judge(table, window)
        worst = max(error for name, error in verdict.errors.items() if name in _BOUNDED)
        if worst <= tolerance:
            return table, verdict
        # Every format is of second order; a floor under the growth ensures progress.
        growth = [math.sqrt(2.2 * error / tolerance) for error in verdict.by_axis]
        growth[int(np.argmax(growth))] = max(*growth, 1.1)
        rows, columns = (
            math.ceil(count * min(max(factor, 1.0), _MOST_GROWTH))
            for count, factor in zip(points, growth, strict=True)
        )
        if rows * columns > MOST_NODES:
            raise InputError(
                f"a tolerance of {tolerance:g} needs over {MOST_NODES:,} nodes in this format "
                f"({points[0]} x {points[1]} give {worst:.1e}); narrow the window in T or p, "
                "loosen the tolerance, or give the points"
            )
        points = rows, columns


def _midway(nodes: Floats) -> Floats:
    return (nodes[1:] + nodes[:-1]) / 2
