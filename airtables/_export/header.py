"""Decide what a C header holds: its fields and its grid. header_text.py writes it out."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray
from numpy.typing import NDArray

from .._build.accuracy import errors_on_grid, measure, probe_tasks
from .._build.job import Job
from .._build.refine import refine
from .._build.table_config import LEAST_TOLERANCE, TableConfig
from .._engine.grids import engine_for
from .._errors import InputError, blaming, listing
from .._format.layout import lowest_of
from .._format.staging import staging_area
from .._lookup.interpolant import table_axis
from .._lookup.names import available, sources_of
from .._lookup.outline import Outline
from .._variables import POSITIVE_INPUTS, VARIABLES, Floats, variable_named
from .format import Notes, open_text
from .header_text import Header
from .judge import MOST_NODES
from .result import Export, describe_zero
from .window import checked_ends, find_window

_USUAL_FIELDS = "p", "T", "a_eq"
_TRANSPORT = "mu", "k_eq"
_FOR_BOUNDARIES = "p", "T"  # always held, so that inverses can start from them
_ENERGIES = "e", "h"
_FIRST_POINTS = 9, 33
_MARGIN = 0.9
_NARROWEST = 1e-6  # of an axis


class _Grid(TableConfig):
    """The nodes of a header.

    Its energies are evenly spaced in their logarithm above `coldest`, on any scale.
    """

    coldest: float | None = None

    def nodes(self, name: str, points: int | None = None) -> Floats:
        even = super().nodes(name, points)
        if name not in _ENERGIES or self.coldest is None:
            return even
        low, high = even[[0, -1]] - self.coldest
        nodes = self.coldest + np.geomspace(low, high, len(even))
        nodes[[0, -1]] = even[[0, -1]]
        return nodes


def export_header(
    outline: Outline,
    path: Path,
    window: Mapping[str, object],
    points: tuple[int, int] | None,
    tolerance: float,
    fields: str | Iterable[str] | None,
    title: str | None,
) -> Export:
    if not LEAST_TOLERANCE <= tolerance < 1:
        raise InputError(
            f"tolerance: expected a relative error from {LEAST_TOLERANCE:g} to below 1"
        )
    grid = _grid(outline, window, tolerance)
    outputs = _outputs(outline, fields, list(grid.axis_names))
    job = _first_job(outline, grid, outputs, points)
    job = job if points else _refined(job, grid)
    table, errors = _solved(job)
    zero = describe_zero(outline.engine, 0.0)
    if outline.ratio:
        zero = f"e is on the table's scale, {outline.gas.energy_zero}"
    described = title or f"{outline.gas.name} in chemical equilibrium{outline.at_which}"
    header = Header(table, outputs, path.stem, errors)
    with staging_area(path.parent) as folder, open_text(folder / path.name) as file:
        header.write(file, Notes(str(described), outline.gas.species, zero))
    flagged = int(np.count_nonzero(table["status"].values))
    return Export(
        path=path,
        points={name: len(axis) for name, axis in job.axes.items()},
        ranges={name: (float(axis[0]), float(axis[-1])) for name, axis in job.axes.items()},
        energy_shift=0.0,
        energy_zero=zero,
        errors=header.errors,
        flagged=flagged,
        flagged_in_window=_flagged_within(table, window),
        settings=header.usage(path.name),
    )


def _grid(outline: Outline, window: Mapping[str, object], tolerance: float) -> _Grid:
    """The grid from which a header's refinement starts.

    No rectangle in rho and e may cover all of a table's mixtures, so that keeps its own axes.
    """
    coldest: float | None
    if outline.ratio:
        given = checked_ends(window, list(outline.axes)[1:])
        ends = {name: given.get(name, axis[[0, -1]]) for name, axis in outline.axes.items()}
        coldest = 0.0 if all(ends[name][0] > 0 for name in ends.keys() & _ENERGIES) else None
    else:
        covered = find_window(outline, checked_ends(window, ["T", "p", "rho", "e"]), ("rho", "e"))
        coldest = -covered.shift
        ends = {"rho": np.array(covered.rho), "e": np.array(covered.e) + coldest}
    spans = {
        name: {"min": low, "max": high, "spacing": "log" if name in POSITIVE_INPUTS else "linear"}
        for name, (low, high) in ends.items()
    }
    return _Grid.model_validate(spans | {"tolerance": tolerance, "coldest": coldest})


def _outputs(outline: Outline, fields: str | Iterable[str] | None, axes: list[str]) -> list[str]:
    if fields is None:
        usual = [*_USUAL_FIELDS, *(_TRANSPORT if _has_transport(outline) else ())]
        conserved = [name for name in ("rho", "e") if name not in axes]
        return [name for name in (*conserved, *usual) if name not in axes]
    with blaming("fields"):
        names = available(fields, VARIABLES, axes)
    unfit = [name for name in names if variable_named(name).dimension == "frequency"]
    if unfit := unfit + [name for name in names if name in ("status", "phase_set", "model_error")]:
        raise InputError(f"fields: a header cannot hold {listing(unfit)}")
    if not names:
        raise InputError("fields: name at least one")
    outline.engine.require_data_for(sources_of(names))
    return names


def _has_transport(outline: Outline) -> bool:
    try:
        outline.engine.require_data_for(_TRANSPORT)
    except InputError:
        return False
    return True


def _first_job(
    outline: Outline, grid: _Grid, outputs: list[str], points: tuple[int, int] | None
) -> Job:
    names = grid.axis_names
    needed = sources_of([*outputs, *_FOR_BOUNDARIES])
    if {"s", "g"} & {*needed, *names}:  # continuing the entropy draws on these
        needed += ["rho", "e"]
    stored = [name for name in dict.fromkeys(needed) if name not in names]
    engine = engine_for(outline.engine, names)
    axes = {name: outline.axes[name] for name in names[:-2]}
    counts = zip(names[-2:], points or _FIRST_POINTS, strict=True)
    axes |= {name: grid.nodes(name, count) for name, count in counts}
    return Job(engine, axes, None, engine.table_fields([*stored, "status"]), "float64")


def _refined(job: Job, grid: _Grid) -> Job:
    assert grid.tolerance
    if job.ratio:
        return refine(job, grid, MOST_NODES * job.stored_bytes / math.prod(job.shape))
    goal = _MARGIN * grid.tolerance
    # A kink can peak away from the middles of the cells, which only the full measure sees.
    while max(_solved(job := graded(job, goal))[1].values()) > _MARGIN * grid.tolerance:
        goal *= _MARGIN
    return job


def _solved(job: Job) -> tuple[xarray.Dataset, dict[str, float]]:
    """The nodes, and the largest error of each field."""
    values = job.solve_at(job.axes)
    lowest = lowest_of(values)

    def read(block: tuple[slice, ...]) -> dict[str, Any]:
        return {name: values[name][block] for name in job.fields}

    measured = measure(job, (task() for task in probe_tasks(job)), read, lowest)
    measured.probe_suspects(read, lowest)
    errors = {name: measured.worst("cubic", field=name).error for name in measured.fields}
    return job.dataset((), read(()), lowest), errors


def _flagged_within(table: xarray.Dataset, window: Mapping[str, object]) -> int:
    given = {name: window.get(name) for name in ("p", "T")}
    counted = table["status"] > 0
    for name, (low, high) in checked_ends(given, ["p", "T"]).items():
        counted &= (table[name] >= low) & (table[name] <= high)
    return int(counted.sum())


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
