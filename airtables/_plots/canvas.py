"""What the pictures share: figures, labels, and curves solved within a table's range."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray

from .._errors import missing_extra
from .._format.reading import TableSource
from .._input.arguments import checked_axis
from .._lookup.outline import Outline, outline_of
from .._lookup.table import Table, as_source
from .._variables import VARIABLES, Floats

try:
    import matplotlib
    from matplotlib.figure import Figure
except ImportError:
    raise missing_extra("plotting", "plot", "matplotlib") from None

Source = TableSource | Table

_CURVE_POINTS = 600
_MOST_ISOBARS = 7
_DISPLAY_UNITS = {"J/kg": (1e6, "MJ/kg"), "J/(kg K)": (1e3, "kJ/(kg K)")}

__all__ = [
    "Figure",
    "Source",
    "colours",
    "displayed",
    "isobars",
    "label",
    "new_figure",
    "outline",
    "plain",
    "shade_flagged",
    "typical",
]


def outline(table: Source) -> Outline:
    return outline_of(as_source(table))


def new_figure(title: str, rows: int = 1, columns: int = 1) -> tuple[Figure, list[Any]]:
    """A figure that belongs to no window, so that it works on a cluster and in threads."""
    size = (8, 5) if rows * columns == 1 else (4.2 * columns + 1.4, 3.3 * rows + 0.6)
    figure = Figure(figsize=size, dpi=120, layout="constrained")
    figure.suptitle(plain(title))
    panels = list(figure.subplots(rows, columns, squeeze=False).ravel())
    for panel in panels:
        panel.grid(alpha=0.25)
    return figure, panels


def plain(text: str) -> str:
    """Keep matplotlib from reading a name as mathematics."""
    return text.replace("$", r"\$")


def label(name: str) -> str:
    unit = VARIABLES[name].unit
    return f"{name} [{_DISPLAY_UNITS.get(unit, (1, unit))[1]}]" if unit else name


def displayed(name: str, values: Any) -> Any:
    """Values in the unit that `label` gives."""
    return values / _DISPLAY_UNITS.get(VARIABLES[name].unit, (1,))[0]


def colours(count: int) -> Any:
    return matplotlib.colormaps["viridis"](np.linspace(0.0, 0.88, count))


def typical(table: Outline, name: str, wanted: float) -> float:
    """The value nearest to `wanted` that the table covers."""
    return float(np.clip(wanted, *table.range_of(name)))


def isobars(table: Outline, p: Any, fields: Sequence[str]) -> xarray.Dataset:
    """Solve along T at each pressure, leaving NaN where the table does not reach."""
    pressures = _decades(*table.range_of("p")) if p is None else checked_axis("p", p)
    T = np.unique(np.linspace(*table.range_of("T"), _CURVE_POINTS))
    curves = table.gas.table(p=pressures, T=T, fields=[*fields, *table.axes])
    for name, axis in table.axes.items():
        slack = 1e-9 * abs(axis[[0, -1]])
        curves = curves.where(
            (curves[name] >= axis[0] - slack[0]) & (curves[name] <= axis[-1] + slack[1])
        )
    return curves


def shade_flagged(panel: Any, curves: xarray.Dataset) -> None:
    """Grey the temperatures at which any of the isobars is flagged."""
    flagged = (curves["status"] > 0).any("p").values
    if flagged.any():
        span = panel.get_xaxis_transform()
        panel.fill_between(
            curves["T"], 0, 1, where=flagged, transform=span, color="0.9", label="flagged"
        )


def _decades(low: float, high: float) -> Floats:
    powers = np.arange(math.ceil(math.log10(low) - 1e-9), math.floor(math.log10(high) + 1e-9) + 1)
    if len(powers) < 2:
        return np.unique(np.geomspace(low, high, 3))
    step = math.ceil(len(powers) / _MOST_ISOBARS)
    return 10.0 ** powers[(powers - 5) % step == 0]
