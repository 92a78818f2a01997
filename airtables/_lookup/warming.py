"""Calls on no queries, which have the look-up's kernels compiled."""

import functools
from collections.abc import Callable, Iterator

import numpy as np
import xarray

from .interpolant import build_interpolant
from .plan import Plan, Request
from .spline import basis_polynomials, fit_along


def look_up_calls(with_points: bool) -> Iterator[Callable[[], object]]:
    """The calls that compile the look-up's kernels.

    A build needs the spline and arrays, but neither single points nor inverses.
    """
    nodes = np.arange(4.0)
    yield functools.partial(fit_along, np.zeros((4, 4, 1)), 0, basis_polynomials(nodes))
    yield functools.partial(_look_up, ("p", "T"), "rho")
    if with_points:
        yield functools.partial(_look_up, ("p", "T"), "p")
        yield functools.partial(_look_up, ("rho", "T"), "p")


def _look_up(given: tuple[str, str], field: str) -> None:
    zeros = ("p", "T"), np.zeros((2, 2))
    axes = {"p": [1.0, 2.0], "T": [1.0, 2.0]}
    table = xarray.Dataset({"rho": zeros, "status": zeros}, axes, {"state_pair": "p T"})
    request = Request((field,), given, cubic=False)
    plan = Plan(table, request, build_interpolant(table, request.stored_fields(table)))
    plan([np.empty(0), np.empty(0)])
