"""What a query outside a table is told."""

from collections.abc import Mapping

import numpy as np

from .._variables import QUANTITIES, describe_place
from .axis import Axis
from .layouts import Layouts
from .plan import Request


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
