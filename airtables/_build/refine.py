"""Choose the nodes at which interpolation meets a tolerance."""

import dataclasses
import math

import numpy as np

from .._errors import InputError
from .._format.layout import lowest_of, stored_type
from .._input.sizes import describe_size
from .._lookup.axis import spread
from .._variables import Floats
from .accuracy import Measurement, Worst, measure, probe_tasks
from .job import Job
from .mixture_nodes import halved
from .table_config import MOST_POINTS, TableConfig

_FIRST_POINTS = 17
_FIRST_MIXTURES = 9
_MARGIN = 0.7  # the error is measured on a sample, so aim below the tolerance
_MOST_GROWTH = 4.0
_FLOAT32_NOISE = 3e-7
_ORDER = {"linear": 2, "cubic": 4}
_SAMPLE = 3, 65  # states along the pair's axes, at which the mixture's nodes are first chosen
_MOST_FIRST_MIXTURES = 300  # from there on, the size limit is watched
_NARROWEST = 1e-10  # of the mixture axis


def refine(job: Job, table: TableConfig, max_bytes: float) -> Job:
    """Grow each free axis until its own error is within its share, and the whole within all."""
    assert table.tolerance is not None
    _require_attainable(job, table.tolerance)
    goal = _MARGIN * table.tolerance
    free = table.free_axes
    history: dict[str, list[tuple[int, float]]] = {name: [] for name in free}
    points = {name: _FIRST_MIXTURES if name == job.ratio else _FIRST_POINTS for name in free}
    job = dataclasses.replace(job, axes=table.grid(points, job.kink))
    if job.ratio in free:
        job = _with_first_mixtures(job, table, goal / len(free))
    while (
        whole := (measured := _measure(job, table.method_to_meet, goal)).worst(table.method_to_meet)
    ).error > goal:
        by_axis = {name: measured.worst(table.method_to_meet, name) for name in job.axes}
        fixed = sorted(by_axis.keys() - free, key=lambda name: -by_axis[name].error)
        share = (goal - sum(by_axis[name].error for name in fixed)) / len(free)
        if share <= 0:
            raise _refusal(table, job, by_axis[fixed[0]], f"{fixed[0]} has too few points")
        axes = dict(job.axes)
        for name in [name for name in free if by_axis[name].error > share] or free:
            if name == job.ratio:
                axes[name] = _more_mixtures(job, table, measured, share)
                continue
            history[name].append((len(axes[name]), by_axis[name].error))
            if _has_stalled(history[name]):
                reason = f"more points along {name} no longer help: the species data jump there"
                raise _refusal(table, job, by_axis[name], reason)
            growth = 1.05 * (by_axis[name].error / share) ** (1 / _ORDER[table.method_to_meet])
            count = math.ceil(len(axes[name]) * min(_MOST_GROWTH, max(1.15, growth)))
            axes[name] = table.nodes(name, count)
        grown = dataclasses.replace(job, axes=axes)
        if grown.stored_bytes > max_bytes or max(grown.shape) > MOST_POINTS:
            reason = f"the next grid would pass the size limit of {describe_size(max_bytes)}"
            raise _refusal(table, job, whole, reason)
        job = grown
    return job


def _require_attainable(job: Job, tolerance: float) -> None:
    if min(job.shape) < 2:
        raise InputError("a tolerance needs at least two values on each axis")
    for name in job.fields:
        if tolerance < _FLOAT32_NOISE and stored_type(name, job.precision) == np.float32:
            raise InputError(
                f"cannot meet the tolerance {tolerance:g}: {name} is stored as float32, "
                f"which can be off by {_FLOAT32_NOISE:g}"
            )


def _measure(job: Job, method: str, goal: float) -> Measurement:
    """Measure the error of a trial grid.

    Only a grid whose sample meets the goal is worth solving whole, for its suspect cells.
    """
    sample = job.solve_at({name: spread(axis, _FIRST_POINTS) for name, axis in job.axes.items()})
    lowest = lowest_of(sample)
    measured = measure(job, (task() for task in probe_tasks(job)), job.solve_block, lowest)
    if measured.worst(method).error <= goal:
        measured.probe_suspects(job.solve_block, lowest)
    return measured


def _with_first_mixtures(job: Job, table: TableConfig, share: float) -> Job:
    """A narrow peak takes many rounds of halving, so those run on a few states."""
    ratio, *pair = job.axes
    states = {
        name: spread(table.nodes(name, count), count)
        for name, count in zip(pair, _SAMPLE, strict=True)
    }
    while True:
        sample = dataclasses.replace(job, axes={ratio: job.axes[ratio], **states})
        if (measured := _measure(sample, table.method_to_meet, 0.0)).worst(
            table.method_to_meet, ratio
        ).error <= share:
            return job
        nodes = _more_mixtures(job, table, measured, share)
        job = dataclasses.replace(job, axes={**job.axes, ratio: nodes})
        if len(nodes) > _MOST_FIRST_MIXTURES:
            return job


def _more_mixtures(job: Job, table: TableConfig, measured: Measurement, share: float) -> Floats:
    assert job.ratio
    errors = measured.by_mixture_cell(table.method_to_meet)
    nodes = halved(job.axes[job.ratio], errors >= min(share, errors.max()), job.kink)
    if np.diff(nodes).min() < _NARROWEST * np.ptp(nodes):
        reason = f"more points along {job.ratio} no longer help: that field jumps there"
        raise _refusal(table, job, measured.worst(table.method_to_meet, job.ratio), reason)
    return nodes


def _has_stalled(history: list[tuple[int, float]]) -> bool:
    """Whether more points have stopped helping.

    Even a kink's error falls as fast as the points grow; a jump's does not fall at all.
    """
    points, error = history[-1]
    coarser = [old for count, old in history if 1000 <= count <= points / 8]
    return bool(coarser) and error > 0.6 * coarser[-1]


def _refusal(table: TableConfig, job: Job, worst: Worst, reason: str) -> InputError:
    assert table.tolerance is not None
    margin = ""
    if worst.error <= table.tolerance:
        margin = (
            ", which leaves too little room: only a sample is measured, so all axes together "
            f"must stay under {_MARGIN * table.tolerance:.1e}"
        )
    return InputError(
        f"cannot meet the tolerance {table.tolerance:g} with {table.method_to_meet} interpolation: "
        f"{reason}. On {' x '.join(map(str, job.shape))} nodes {worst.field} is off by "
        f"{worst.error:.1e} near {worst.where}{margin}. Loosen the tolerance, narrow the range or "
        "list fewer `fields`"
    )
