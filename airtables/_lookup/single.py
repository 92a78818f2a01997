"""The short way for one query given as plain numbers, through a call that is prepared once."""

from collections.abc import Sequence

import numpy as np

from .._gas.single import Row
from .._variables import OUTSIDE_TABLE, variable_named
from .batch import by_packs, new_work
from .evaluator import Queries, by_points
from .layouts import Layouts
from .plan import Request

_NO_STATUS = np.empty(0, np.uint8)


class SingleLookup:
    """Looks up one state at a time, through a call that is prepared once.

    It keeps its scratch, so each thread needs its own.
    """

    def __init__(self, layouts: Layouts, fields: Sequence[str], cubic: bool) -> None:
        axes = layouts.arguments
        others = tuple(name for name in fields if name not in (*axes, "status"))
        plan = layouts.plan(Request(others, layouts.pair, cubic))
        self._numbers = np.empty(len(axes) + plan.row_count)
        self._given = self._numbers[: len(axes)]
        queries = Queries(*self._given[:, None])
        values = self._numbers[len(axes) :, None]
        if plan.suits_packs:
            self._call = by_packs.prepare(plan.lookup, queries, new_work(), values, _NO_STATUS)
        else:
            self._call = by_points.prepare(plan.lookup, None, queries, values, _NO_STATUS, False)
        self._places: dict[str, int | slice] = {name: k for k, name in enumerate(axes)}
        for name, rows in plan.rows.items():
            start = len(axes) + rows.start
            stop = len(axes) + rows.stop
            self._places[name] = slice(start, stop) if variable_named(name).dimension else start
        self._names = (*self._places, "status")

    def __call__(self, given: Sequence[float]) -> Row | None:
        """Look up one state. None outside the table."""
        self._given[:] = given
        flags = self._call()
        if flags & OUTSIDE_TABLE:
            return None
        return Row(self._names, self._places, self._numbers.copy(), np.uint8(flags))
