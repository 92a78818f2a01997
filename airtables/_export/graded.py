"""A grid of two axes that is fine only where a cubic needs it, which keeps a header small."""

import dataclasses
import math

import numpy as np
from numpy.typing import NDArray

from .._build.accuracy import errors_on_grid
from .._build.job import Job
from .._errors import InputError
from .._lookup.interpolant import table_axis
from .._variables import Floats
from .judge import MOST_NODES

_NARROWEST = 1e-6  # of an axis


def graded(job: Job, goal: float) -> Job:
    """Halve rows and columns of cells until the error between all nodes is within the goal."""
    while True:
        layout = job.layout({})
        finer = {name: table_axis(layout, name).halved() for name in job.axes}
        errors = errors_on_grid(job, finer)
        across = np.maximum(errors[1::2, :-1:2], errors[1::2, 2::2])
        along = np.maximum(errors[:-1:2, 1::2], errors[2::2, 1::2])
        is_off = np.maximum(errors[1::2, 1::2], np.maximum(across, along)) > goal
        if not is_off.any():
            return job
        chosen = (
            np.flatnonzero((is_off & (across >= along)).any(axis=1)),
            np.flatnonzero((is_off & (across < along)).any(axis=0)),
        )
        axes = {
            name: _with_middles(x, is_split)
            for (name, x), is_split in zip(finer.items(), chosen, strict=True)
        }
        narrowest = min(np.diff(x).min() / (abs(x[0]) + abs(x[1])) for x in axes.values())
        if math.prod(map(len, axes.values())) > MOST_NODES or narrowest < _NARROWEST:
            raise InputError(
                f"cannot meet that tolerance: {' x '.join(map(str, job.shape))} nodes give "
                f"{errors.max():.1e}; narrow the window, loosen the tolerance, or give the points"
            )
        job = dataclasses.replace(job, axes=axes)


def _with_middles(finer: Floats, chosen: NDArray[np.intp]) -> Floats:
    """`finer` has every cell's middle; keep those of the chosen cells."""
    return np.union1d(finer[::2], finer[1::2][chosen])
