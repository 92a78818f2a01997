"""Measure a table's interpolation error against direct solves between its nodes.

Cells that a look-up flags as outside the real-gas model do not count: their values mean little.
"""

import collections
import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, TypeVar

import numpy as np
import xarray
from numpy.typing import NDArray

from .._engine.engine import Engine
from .._engine.grids import at_nodes, solve_grid, solve_points
from .._format.blocks import Block
from .._format.layout import lowest_of
from .._lookup.interpolant import Interpolant, build_interpolant, into_spline
from .._lookup.plan import Plan, Request
from .._lookup.table import METHODS
from .._variables import OUTSIDE_MODEL, VARIABLES, Fields, Floats, describe_place
from .job import Job
from .probes import Group, Patch, probe_groups
from .suspects import Region, regions_of, suspect_points

_Piece = TypeVar("_Piece")
_MOST_THREADS = 4  # each holds part of the table, in about 100 MB


class Worst(NamedTuple):
    error: float
    where: str
    field: str


class _Peak(NamedTuple):
    """The largest error among some probes, before it is divided by its field's largest value."""

    error: float
    place: dict[str, float]
    along: str  # the one axis on which these probes lie between nodes; empty for all probes


class _Found(NamedTuple):
    """What one part of the table adds to a measurement."""

    peaks: dict[tuple[str, str], list[_Peak]]  # by field and method
    magnitudes: dict[str, float]  # of the fields whose error is not relative to their own value


class Measurement:
    """The interpolation error of one table, gathered from its probes."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._largest = dict[str, float]()
        self._peaks: dict[tuple[str, str], list[_Peak]] = collections.defaultdict(list)

    @property
    def fields(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self._peaks))

    def worst(self, method: str, along: str = "", field: str | None = None) -> Worst:
        """The largest error, of one field or all; anywhere, or along one axis only."""
        error, name, place = max(self._errors(method, along, field), key=lambda entry: entry[:2])
        return Worst(error, describe_place(place, 4), name)

    def by_mixture_cell(self, method: str) -> Floats:
        """The largest error of any field between the nodes of the mixture axis only."""
        ratio = self._job.ratio
        assert ratio
        nodes = self._job.axes[ratio]
        errors = np.zeros(len(nodes) - 1)
        for error, _, place in self._errors(method, ratio, None):
            np.maximum.at(errors, np.searchsorted(nodes, place[ratio]) - 1, error)
        return errors

    def as_attributes(self) -> dict[str, dict[str, Any]]:
        return {
            name: {f"error_{method}": self.worst(method, field=name).error for method in METHODS}
            | {"error_relative_to": "largest value" if name in self._largest else "value"}
            for name in self.fields
        }

    def compare(self, part: xarray.Dataset, probes: Mapping[str, Floats], exact: Fields) -> _Found:
        """Look up a grid of probes in part of the table, beside their `exact` fields."""
        points = {name: axis.ravel() for name, axis in at_nodes(probes).items()}
        table = build_interpolant(part, list(exact))
        shape = tuple(map(len, probes.values()))
        peaks = {
            key: list(self._peaks_among(probes, errors.reshape(shape)))
            for key, errors in _errors_at(part, table, points, exact)
        }
        return _Found(peaks, self._magnitudes(part, exact))

    def add(self, measured: Iterable[_Found]) -> None:
        for peaks, magnitudes in measured:
            for key, some in peaks.items():
                self._peaks[key] += some
            for name, largest in magnitudes.items():
                self._largest[name] = max(largest, self._largest.get(name, 0.0))

    def probe_suspects(
        self, read: Callable[[Block], Fields], lowest: Mapping[str, float], threads: int = 1
    ) -> None:
        """Add the cells that the nodes themselves point to. The arguments are as in `measure`."""
        known = {name: self._so_far(name) for name in self.fields}

        def probe(region: Region) -> _Found:
            return self._probe(_part_of(self._job, region.nodes, read, lowest), region, known)

        self.add(_side_by_side(probe, regions_of(self._job) if known else (), threads))

    def _probe(
        self, part: xarray.Dataset, region: Region, known: Mapping[str, Mapping[str, float]]
    ) -> _Found:
        table = build_interpolant(part, list(known))
        points = suspect_points(part, table, region, known)
        if not all(map(len, points.values())):
            return _Found({}, {})
        solved = solve_points(self._job.engine, points, list(known), self._job.frequency)
        exact = {name: solved[name] for name in known}
        peaks = {
            key: list(self._scattered_peaks(points, errors))
            for key, errors in _errors_at(part, table, points, exact)
        }
        return _Found(peaks, self._magnitudes(part, exact))

    def _magnitudes(self, part: xarray.Dataset, exact: Fields) -> dict[str, float]:
        return {
            name: magnitude(name, values, self._job.engine, self._job.axes)
            for name, values in exact.items()
            if not _is_relative(part, name)
        }

    def _so_far(self, name: str) -> dict[str, float]:
        return {method: max(peak.error for peak in self._peaks[name, method]) for method in METHODS}

    def _scattered_peaks(self, points: Mapping[str, Floats], errors: Floats) -> Iterator[_Peak]:
        """The largest errors at scattered points: of all, and along each axis alone."""
        is_between = {name: _is_between(x, self._job.axes[name]) for name, x in points.items()}
        is_on_edge = sum(is_between.values()) == 1
        for along in "", *points:
            some = errors * (is_on_edge & is_between[along]) if along else errors
            if some[worst := some.argmax()] > 0:
                yield _Peak(
                    float(some[worst]), {name: x[worst] for name, x in points.items()}, along
                )

    def _peaks_among(self, probes: Mapping[str, Floats], errors: Floats) -> Iterator[_Peak]:
        """The largest errors on a grid of probes: of all, along each axis, and for each mixture."""
        ratio = self._job.ratio
        every = {name: np.arange(len(values)) for name, values in probes.items()}
        nodes = {name: index[::2] for name, index in every.items()}
        between = [(name, index[1::2]) for name, index in every.items() if name != ratio]
        if ratio:
            is_node = np.isin(probes[ratio], self._job.axes[ratio])
            nodes[ratio] = every[ratio][is_node]
            between += [(ratio, index) for index in every[ratio][~is_node, None]]
        for along, chosen in [
            ("", every),
            *((name, nodes | {name: values}) for name, values in between),
        ]:
            some = errors[np.ix_(*chosen.values())] if along else errors
            at = np.unravel_index(some.argmax(), some.shape)
            place = {
                name: probes[name][chosen[name][k]] for name, k in zip(probes, at, strict=True)
            }
            yield _Peak(float(some[at]), place, along)

    def _errors(
        self, method: str, along: str, field: str | None
    ) -> Iterator[tuple[float, str, dict[str, float]]]:
        for name in [field] if field else self.fields:
            for peak in self._peaks[name, method]:
                if peak.along == along:
                    yield peak.error / self._largest.get(name, 1.0), name, peak.place


def probe_tasks(job: Job) -> list[Callable[[], Fields]]:
    """The direct solves that `measure` compares with."""
    return [functools.partial(job.solve_at, group.axes) for group in _groups(job)]


def measure(
    job: Job,
    solved: Iterator[Fields],
    read: Callable[[Block], Fields],
    lowest: Mapping[str, float],
    threads: int = 1,
) -> Measurement:
    """Measure a table's interpolation error.

    `solved` yields the results of the `probe_tasks`, and `read` gives stored nodes.

    `lowest` is `lowest_of` the whole table, or of a sample.
    """
    measured = Measurement(job)
    first = list(job.axes)[-2]

    def compare(group: Group, exact: Fields, patch: Patch) -> _Found:
        rows = (*[np.s_[:]] * bool(job.ratio), patch.probes)
        return measured.compare(
            _part_of(job, patch.nodes, read, lowest),
            group.axes | {first: group.axes[first][patch.probes]},
            {name: exact[name][rows] for name in _measured_fields(job)},
        )

    for group, exact in zip(_groups(job), solved, strict=False):
        in_group = functools.partial(compare, group, exact)
        measured.add(_side_by_side(in_group, group.patches, threads))
    return measured


def _side_by_side(
    work: Callable[[_Piece], _Found], pieces: Iterable[_Piece], threads: int
) -> list[_Found]:
    pool = ThreadPoolExecutor(min(threads, _MOST_THREADS))
    try:
        return list(pool.map(work, pieces))
    finally:
        pool.shutdown(cancel_futures=True)


def _errors_at(
    part: xarray.Dataset, table: Interpolant, points: Mapping[str, Floats], exact: Fields
) -> Iterator[tuple[tuple[str, str], Floats]]:
    """The errors at some probes, by field and method. The linear `table` becomes a spline."""
    *mixture, first, second = points.values()
    request = Request(tuple(exact), (*points,)[-2:], False)
    for method in METHODS:
        plan = Plan(part, request, into_spline(table, part) if method == "cubic" else table)
        values, flags = plan([first, second, *mixture])
        counted = (flags & OUTSIDE_MODEL) == 0
        for name, rows in plan.rows.items():
            interpolated = values[rows.start : rows.stop]
            wanted = exact[name].reshape(len(first), -1).T
            yield (name, method), _errors(part, name, interpolated, wanted) * counted


def errors_on_grid(job: Job, probes: Mapping[str, Floats]) -> Floats:
    """The cubic's largest error in any field, at each of some probes, for a table held whole."""
    values = job.solve_at(job.axes)
    exact = job.solve_at(probes)
    table = job.dataset((), values, lowest_of(values))
    fields = _measured_fields(job)
    request = Request(tuple(fields), (*probes,)[-2:], True)
    plan = Plan(table, request, into_spline(build_interpolant(table, fields), table))
    *mixture, first, second = (axis.ravel() for axis in at_nodes(probes).values())
    interpolated, flags = plan([first, second, *mixture])
    worst = np.zeros(len(first))
    for name, rows in plan.rows.items():
        wanted = exact[name].reshape(len(first), -1).T
        scale = 1.0 if _is_relative(table, name) else magnitude(name, wanted, job.engine, job.axes)
        errors = _errors(table, name, interpolated[rows.start : rows.stop], wanted)
        worst = np.maximum(worst, errors / scale)
    return np.where(flags & OUTSIDE_MODEL, 0.0, worst).reshape(exact["status"].shape)


def magnitude(name: str, values: Floats, engine: Engine, axes: Mapping[str, Floats]) -> float:
    """The scale against which to judge a field that may pass through zero."""
    least = 1e-300
    if name == "dT_drho_e":  # in a gas that does not react, it is round-off on the scale T/rho
        ends = {key: axis[[0, -1]] for key, axis in axes.items()}
        corners = solve_grid(engine, ends, ["T", "rho"]) | at_nodes(ends)
        least = 1e-5 * (corners["T"] / corners["rho"]).max()
    return float(max(values.max(), -values.min(), least))


def _part_of(
    job: Job, nodes: Block, read: Callable[[Block], Fields], lowest: Mapping[str, float]
) -> xarray.Dataset:
    values = read(nodes)
    least = {name: min(low, lowest[name]) for name, low in lowest_of(values).items()}
    return job.dataset(nodes, values, least)


def _is_between(x: Floats, nodes: Floats) -> NDArray[np.bool_]:
    position = np.interp(x, nodes, np.arange(len(nodes)))
    return np.asarray(abs(position - position.round()) > 1e-6)


def _groups(job: Job) -> list[Group]:
    return probe_groups(job) if _measured_fields(job) else []


def _measured_fields(job: Job) -> list[str]:
    return [name for name in job.fields if name not in ("status", "model_error", "phase_set")]


def _is_relative(table: xarray.Dataset, name: str) -> bool:
    """Only a field that keeps clear of zero has a useful relative error."""
    return VARIABLES[name].sign != "or zero" and "log_origin" in table.variables[name].attrs


def _errors(table: xarray.Dataset, name: str, interpolated: Floats, exact: Floats) -> Floats:
    """The error at each probe, the worst of the field's columns. `interpolated` is overwritten."""
    with np.errstate(invalid="ignore"):
        np.abs(np.subtract(interpolated, exact, out=interpolated), out=interpolated)
        if _is_relative(table, name):
            interpolated /= abs(exact - table.variables[name].attrs["log_origin"])
    interpolated[np.isinf(exact)] = 0.0  # cp on a plateau; its NaN would hide the errors elsewhere
    return np.asarray(interpolated.max(axis=0))
