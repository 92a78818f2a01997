"""What the pictures share: figures, axis labels and colours."""

from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from .._engine.mixture import Ingredient
from .._errors import unknown_name
from .._format.reading import TableSource
from .._input.arguments import given_ratio
from .._lookup.outline import Outline, outline_of
from .._lookup.table import Table, as_source
from .._notation import describe, typeset
from .._variables import RATIOS

Source = TableSource | Table

_DISPLAY_UNITS = {"J/kg": (1e6, "MJ/kg"), "J/(kg K)": (1e3, "kJ/(kg K)")}
_MOST_INGREDIENTS = 4


def outline(table: Source, mixture: Mapping[str, object]) -> Outline:
    """The outline of a table, or of one mixture if it has several."""
    whole = outline_of(as_source(table))
    for name in mixture.keys() - RATIOS:
        raise unknown_name("argument", name, RATIOS)
    return whole.at_mixture(given_ratio(mixture) or whole.typical_mixture)


def new_figure(
    table: Outline, subject: str, rows: int = 1, columns: int = 1
) -> tuple[Figure, list[Any]]:
    """A figure that belongs to no window, so that it works on a cluster and in threads."""
    size = (8, 5.4) if rows * columns == 1 else (4.2 * columns + 1.2, 3.2 * rows + 1.2)
    figure = Figure(figsize=size, dpi=120, layout="constrained")
    figure.suptitle(f"{plain(_name_of(table) + table.at_which)}: {subject}")
    panels = list(figure.subplots(rows, columns, squeeze=False).ravel())
    for panel in panels:
        panel.grid(alpha=0.2)
    return figure, panels


def _name_of(table: Outline) -> str:
    mixture = table.gas.mixture
    streams = table.engine.definition.streams
    if streams and (table.at_which or table.ratio):
        return " and ".join(_chief_of(side) for side in (streams.added, streams.base))
    if table.gas.name != "custom" or len(mixture) > _MOST_INGREDIENTS:
        return table.gas.name
    return " + ".join(f"{x:.3g} {typeset(name)}".removeprefix("1 ") for name, x in mixture.items())


def _chief_of(stream: Mapping[str, Ingredient]) -> str:
    return "/".join(
        typeset(name) for name, ingredient in stream.items() if ingredient.fraction > 0.05
    )


def plain(text: str) -> str:
    """Keep matplotlib from reading a name as mathematics."""
    return text.replace("$", r"\$")


def symbol(name: str) -> str:
    """A variable's symbol in matplotlib's mathematics, without the dollars."""
    shown = describe(name)
    body = shown.symbol if name != "status" else r"\mathrm{status}"
    return body + (rf"_{{\mathrm{{{shown.subscript}}}}}" if shown.subscript else "")


def label(name: str) -> str:
    unit = describe(name).unit
    unit = _DISPLAY_UNITS[unit][1] if unit in _DISPLAY_UNITS else unit
    return f"${symbol(name)}$" + (unit and f" [{unit}]")


def displayed(name: str, values: Any) -> Any:
    """Values in the unit that `label` gives."""
    return values / _DISPLAY_UNITS.get(describe(name).unit, (1,))[0]


def number(value: float) -> str:
    """A number for a label.

    A power of ten is written as one.
    """
    if value == 0 or 0.01 <= abs(value) < 1e4:
        return f"{value:.4g}"
    digits, power = f"{value:.2e}".split("e")
    digits = digits.rstrip("0").rstrip(".")
    return f"$10^{{{int(power)}}}$" if digits == "1" else rf"${digits}\times10^{{{int(power)}}}$"


def colours(count: int) -> Any:
    return matplotlib.colormaps["viridis"](np.linspace(0.0, 0.82, count))
