"""One look-up request: find the place, interpolate, and deal with what falls outside."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._gas.gas import Gas
from .._input.arguments import require
from .._variables import OUTSIDE_TABLE, QUANTITIES, Fields, Floats, describe_place, variable_named
from .axis import EDGE_SLACK, SINGLE_SLACK, Axis, widened_ends
from .interpolant import FLOORS
from .layouts import Layouts
from .plan import Request
from .spline import fit_along, stencil_start

_FLOOR = FLOORS[np.dtype(np.float32)]  # which is how spectra are stored


@dataclasses.dataclass(frozen=True)
class Query:
    """From flat arrays of a state pair and any mixture, to the other `fields` and `status`."""

    layouts: Layouts
    fields: Sequence[str]
    frequency: Floats | None  # None for the stored ones
    cubic: bool
    outside: str
    gas: Gas | None  # for outside="solve"
    is_rounded: bool  # whether the query or the axes were in single precision

    def __call__(self, state: dict[str, Floats]) -> Fields:
        looked_up = self._interpolate(state)
        if np.bitwise_or.reduce(looked_up["status"]) & OUTSIDE_TABLE:
            self._handle_outside(state, looked_up, looked_up["status"] & OUTSIDE_TABLE > 0)
        if self.frequency is not None:
            self._handle_outside_frequency(state, looked_up, self.frequency)
        return looked_up

    def _interpolate(self, state: Mapping[str, Floats]) -> Fields:
        layouts = self.layouts
        is_on_axes = state.keys() == layouts.axes.keys()
        pair = layouts.pair if is_on_axes else tuple(n for n in state if n != layouts.ratio)
        given = {name: state[name] for name in (*pair, *layouts.arguments[2:])}
        if self.is_rounded:
            given |= {
                name: self._onto_edges(name, given[name])
                for name in given.keys() & layouts.axes.keys()
            }
        names = tuple(name for name in self.fields if name not in (*state, "status"))
        outside = "clip" if self.outside in ("raise", "solve") else self.outside
        plan = layouts.plan(Request(names, pair, self.cubic, outside, self.is_rounded))
        values, status = plan(list(given.values()))
        looked_up = {name: self._shaped(name, values, rows) for name, rows in plan.rows.items()}
        return looked_up | {"status": status}

    def _onto_edges(self, name: str, values: Floats) -> Floats:
        axis = self.layouts.axes[name]
        origin = self.layouts.dataset[name].attrs.get("log_origin")
        low, high = widened_ends(axis, origin, SINGLE_SLACK)
        return np.where((values >= low) & (values <= high), values.clip(axis[0], axis[-1]), values)

    def _shaped(self, name: str, values: Floats, rows: range) -> Floats:
        dimension = variable_named(name).dimension
        of_field = values[rows.start : rows.stop].T if dimension else values[rows.start]
        if dimension != "frequency" or self.frequency is None:
            return of_field
        assert self.layouts.frequency is not None
        weights = frequency_weights(self.layouts.frequency, self.frequency, self.cubic)
        return resample(of_field, weights)

    def _handle_outside(
        self, state: dict[str, Floats], looked_up: Fields, outside: NDArray[np.bool_]
    ) -> None:
        if self.outside != "nan":
            for name, values in state.items():
                require(name, values, ~np.isnan(values), "a number")
        if self.outside == "raise":
            index = np.argmax(outside)
            query = {name: float(values[index]) for name, values in state.items()}
            raise InputError(
                f"{outside.sum()} of {outside.size} queries fell outside the table, such as "
                f"{describe_query(self.layouts, query, self.cubic)}. "
                + advice(self.layouts, '"clip", "nan" or "solve"')
            )
        if self.outside == "solve":
            solved = self._solve({name: state[name][outside] for name in state}, list(looked_up))
            for name in looked_up:
                looked_up[name][outside] = solved(name)
            looked_up["status"][outside] |= OUTSIDE_TABLE

    def _handle_outside_frequency(
        self, state: dict[str, Floats], looked_up: Fields, wanted: Floats
    ) -> None:
        spectra = [name for name in looked_up if variable_named(name).dimension == "frequency"]
        if not spectra:
            return
        assert self.layouts.frequency is not None
        low = self.layouts.frequency.min()
        high = self.layouts.frequency.max()
        slack = SINGLE_SLACK if self.is_rounded else EDGE_SLACK
        outside = (wanted < low * (1 - slack)) | (wanted > high * (1 + slack))
        if not outside.any():
            return
        if self.outside == "raise":
            raise InputError(
                f"{outside.sum()} of {outside.size} frequencies fell outside the table, such as "
                f"{wanted[outside][0]:.9g} Hz; it covers {low:.9g} to {high:.9g} Hz"
            )
        looked_up["status"] |= OUTSIDE_TABLE
        if self.outside != "clip":
            solved = self._solve(state, spectra) if self.outside == "solve" else None
            for name in spectra:
                looked_up[name][:, outside] = solved(name)[:, outside] if solved else np.nan

    def _solve(self, state: dict[str, Floats], fields: list[str]) -> Callable[[str], Floats]:
        assert self.gas is not None
        frequency = self.layouts.frequency if self.frequency is None else self.frequency
        return self.gas.equilibrate(fields=fields, frequency=frequency, **state).__getitem__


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


def edge_words(name: str, axis: Axis, is_high: bool) -> str:
    side, end = ("above the highest", axis.high) if is_high else ("below the lowest", axis.low)
    return f"{side} {QUANTITIES[name].describe(end)}"


def advice(layouts: Layouts, choices: str) -> str:
    return (
        f"The table covers {layouts.describe_range()}. "
        f'Pass outside="extrapolate" to continue the gas beyond it, or {choices}'
    )


def describe_query(layouts: Layouts, query: Mapping[str, float], cubic: bool) -> str:
    """Words for a query that is refused: its values, and the edges that it lies beyond."""
    pair = tuple(name for name in query if name != layouts.ratio)
    plan = layouts.plan(Request(layouts.arguments, pair, cubic))
    nearest, _ = plan([np.array([query[name]]) for name in (*pair, *layouts.arguments[2:])])
    table = plan.lookup.record.table
    edges = []
    axes = table.first, table.second, table.planes.axis
    for name, axis, x in zip(layouts.arguments, axes, nearest[:, 0], strict=False):
        is_given_within = axis.inside_from <= query.get(name, np.nan) <= axis.inside_to
        is_low, is_high = np.isclose(x, [axis.low, axis.high], 1e-12, 0)
        if (is_low or is_high) and not is_given_within:
            edges.append(edge_words(name, axis, is_high))
    return describe_place(query) + (f", which lies {' and '.join(edges)}" if edges else "")
