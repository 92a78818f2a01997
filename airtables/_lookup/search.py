"""Set up the search for a state pair that is not a table's axes."""

from collections.abc import Mapping, Sequence

import xarray

from .._variables import VOLUME_FIRST
from .axis import SINGLE_SLACK
from .inverse import Search, Target
from .outputs import argument_names

_ACCEPTED_MISS = 1e-12
_NEARLY_MET_IF_SMOOTH = 3e-8
_NEARLY_MET_AT_KINKS = 1e-11
# How each rises with ln(rho) and with ln(T) in a perfect gas. Only the signs that follow count.
_TRENDS = {"rho": (1, 0), "p": (1, 1), "s": (-1, 2), "h": (0, 1), "e": (0, 1), "T": (0, 1)}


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
    (a, b) = _TRENDS[first]
    (c, d) = _TRENDS[second]
    return a * d - b * c
