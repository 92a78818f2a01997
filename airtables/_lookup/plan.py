"""A look-up that is ready to run: its fields laid out, and its kernels' arguments."""

import dataclasses
from collections.abc import Mapping, Sequence

import numpy as np
import xarray
from numpy.typing import NDArray

from .._compiled import Pinned
from .._errors import InputError, listing
from .._variables import OUTSIDE_TABLE, VOLUME_FIRST, Floats, slope_named
from .axis import SINGLE_SLACK
from .batch import by_packs, new_work
from .evaluator import BLANK, CLIP, EXTRAPOLATE, Lookup, Queries, by_points
from .interpolant import Interpolant
from .inverse import Search, Target
from .names import sources_of
from .outputs import argument_names, choose_outputs, quantities_of, rows_of
from .perfect_gas import NO_GAS, needed_besides, plan_continuation

_POLICIES = {"nan": BLANK, "clip": CLIP, "extrapolate": EXTRAPOLATE}
_ACCEPTED_MISS = 1e-12
_NEARLY_MET_IF_SMOOTH = 3e-8
_NEARLY_MET_AT_KINKS = 1e-11
# How each rises with ln(rho) and with ln(T) in a perfect gas. Only the signs that follow count.
_TRENDS = {"rho": (1, 0), "p": (1, 1), "s": (-1, 2), "h": (0, 1), "e": (0, 1), "T": (0, 1)}


@dataclasses.dataclass(frozen=True)
class Request:
    """What to look up, from which pair, and how."""

    fields: tuple[str, ...]
    given: tuple[str, ...]
    cubic: bool
    outside: str = "clip"
    is_rounded: bool = False  # whether the queries or the axes are in single precision
    also: tuple[str, ...] = ()  # fields to lay out besides

    def stored_fields(self, table: xarray.Dataset) -> tuple[str, ...]:
        """The fields to interpolate, beginning with those that are returned as they are."""
        axes = argument_names(table)
        if lacking := [name for name in self.given if name not in table.variables]:
            raise InputError(
                f"a look-up from ({', '.join(self.given)}) needs {listing(lacking)} in the table"
            )
        names = sources_of(
            [
                *(name for name in self.fields if not slope_named(name)),
                *self.fields,
                *self.also,
                *self.given,
            ]
        )
        if self.outside == "extrapolate":
            names += needed_besides(table, [*names, *axes])
        return tuple(name for name in dict.fromkeys(names) if name not in (*axes, "status"))


class Plan:
    """A look-up of given fields from a given pair, ready to call.

    Threads can share it. `rows` says where each field is in the result.
    """

    def __init__(self, table: xarray.Dataset, request: Request, interpolant: Interpolant) -> None:
        """The interpolant is that of the request's stored fields."""
        stored = request.stored_fields(table)
        outputs = choose_outputs(table, stored, request.fields)
        self.rows = rows_of(table, request.fields)
        self.row_count = sum(map(len, self.rows.values()))
        quantities = quantities_of(table, stored)
        outside = _POLICIES[request.outside]
        gas = plan_continuation(table, quantities) if outside == EXTRAPOLATE else NO_GAS
        self.lookup = Pinned(Lookup(interpolant, outputs, outside, gas))
        self.search: Pinned[Search] | None = None
        if request.given != argument_names(table)[:2]:
            self.search = Pinned(
                plan_search(table, request.given, quantities, interpolant.cubic, request.is_rounded)
            )
        self.suits_packs = self.search is None and outputs.plain == len(outputs.rows)
        self.clips = request.outside == "clip"

    def __call__(self, given: Sequence[Floats]) -> tuple[Floats, NDArray[np.uint8]]:
        """From flat arrays of the given pair and any mixture, to `values[row, point]` and flags."""
        queries = Queries(*(np.require(values, np.float64, ["C", "A"]) for values in given))
        values = np.empty((self.row_count, len(queries.first)))
        status = np.empty(len(queries.first), np.uint8)
        if not self.suits_packs:
            by_points(self.lookup, self.search, queries, values, status, False)
            return values, status
        flags = by_packs(self.lookup, queries, new_work(), values, status)
        if flags & OUTSIDE_TABLE and not self.clips:
            by_points(self.lookup, None, queries, values, status, True)
        return values, status


def plan_search(
    table: xarray.Dataset,
    given: Sequence[str],
    quantities: Mapping[str, range],
    cubic: bool,
    is_rounded: bool,
) -> Search:
    pair = argument_names(table)[:2]
    outer_axis, inner_axis = sorted(pair, key=VOLUME_FIRST.index)
    places = {outer_axis: -1, inner_axis: len(VOLUME_FIRST)}
    outer, inner = sorted(given, key=lambda name: places.get(name, VOLUME_FIRST.index(name)))

    def target(name: str, axis: str, fixed: str) -> Target:
        origin = table.variables[name].attrs.get("log_origin")
        return Target(
            argument=given.index(name),
            quantity=quantities[name].start,
            logarithmic=origin is not None,
            origin=float(origin or 0.0),
            axis=pair.index(axis),
            sign=1.0 if _jacobian(name, fixed) * _jacobian(axis, fixed) >= 0 else -1.0,
            stride=_stride(table.variables[axis]),
        )

    return Search(
        target(outer, outer_axis, fixed=inner),
        target(inner, inner_axis, fixed=outer_axis),
        _NEARLY_MET_IF_SMOOTH if cubic else _NEARLY_MET_AT_KINKS,
        SINGLE_SLACK if is_rounded else _ACCEPTED_MISS,
    )


def _stride(axis: xarray.Variable) -> float:
    return 1.0 if "log_origin" in axis.attrs else 0.01 * float(abs(axis.values).max())


def _jacobian(first: str, second: str) -> int:
    a, b = _TRENDS[first]
    c, d = _TRENDS[second]
    return a * d - b * c
