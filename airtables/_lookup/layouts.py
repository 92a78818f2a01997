"""A table's values in memory, and the look-ups lately planned on them."""

import functools

import numpy as np
import xarray

from .._engine.grids import ratio_among
from .._format.reading import stored_axes, stored_fields, stored_frequency
from .._locks import ForkSafeLock
from .._variables import QUANTITIES
from .interpolant import Interpolant, build_interpolant, into_spline
from .outputs import argument_names
from .plan import Plan, Request

_REMEMBERED = 8  # sets of fields kept laid out; each is a copy of those fields


class Layouts:
    """Keeps a table's interpolants, and the plans that use them."""

    def __init__(self, dataset: xarray.Dataset) -> None:
        self.dataset = dataset
        self.axes = stored_axes(dataset)
        self.arguments = argument_names(dataset)
        self.pair = self.arguments[:2]
        self.ratio = ratio_among(self.axes)
        self.fields = tuple(stored_fields(dataset))
        self.frequency = stored_frequency(dataset)
        axes = (dataset[name] for name in (*self.axes, "frequency") if name in dataset.indexes)
        self.is_rounded = any(axis.dtype == np.float32 for axis in axes)
        self._lock = ForkSafeLock()
        self._cached = functools.lru_cache(_REMEMBERED)(self._lay_out)

    def __reduce__(self) -> tuple[object, ...]:
        return Layouts, (self.dataset,)

    def plan(self, request: Request) -> Plan:
        with self._lock:
            interpolant, plans = self._cached(request.stored_fields(self.dataset), request.cubic)
            if request not in plans:
                plans[request] = Plan(self.dataset, request, interpolant)
            return plans[request]

    def _lay_out(
        self, fields: tuple[str, ...], cubic: bool
    ) -> tuple[Interpolant, dict[Request, Plan]]:
        """Make the interpolant of some fields.

        The plans that use an interpolant are forgotten with it.
        """
        table = build_interpolant(self.dataset, fields)
        return into_spline(table, self.dataset) if cubic else table, {}

    def describe_range(self) -> str:
        return " and ".join(
            f"{name} {axis[0]:.9g} to {axis[-1]:.9g} {QUANTITIES[name].unit}".rstrip()
            for name, axis in self.axes.items()
        )
