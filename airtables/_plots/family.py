"""Curves of constant pressure or density, solved along the temperatures that a table reaches."""

import dataclasses
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from .._errors import InputError
from .._input.arguments import checked_axis, checked_number
from .._lookup.outline import Outline
from .._notation import describe
from .._variables import VARIABLES, Floats, flag_words
from .canvas import colours, label, number, plain, symbol
from .names import name_curves

_CURVE_POINTS = 700
_MOST_CURVES = 7
WIDE = 150  # the ratio of temperatures from which their axis is logarithmic
_FLAGGED = {"linestyle": ":", "linewidth": 1.2}


@dataclasses.dataclass(frozen=True)
class Family:
    """The curves of a plot, one for each pressure or density."""

    held: str  # "p" or "rho"
    values: Floats
    unit: str  # in which they are shown
    size: float  # of that unit, in SI

    @classmethod
    def across(cls, table: Outline, p: Any, rho: ArrayLike | None, unit: str | None) -> "Family":
        """The values given, or decades from one end of the table to the other."""
        if p is not None and rho is not None:
            raise InputError("give `p` or `rho`, not both")
        by_density = rho is not None or (p is None and _means_density(table, unit))
        held, given = ("rho", rho) if by_density else ("p", p)
        unit = unit or _unit_of(given) or _natural_unit(table, held, given is None)
        size = checked_number("unit", f"1 {unit}", VARIABLES[held].unit)
        if given is None:
            values = size * _decades(*(end / size for end in table.range_of(held)))
        else:
            values = checked_axis(held, given)
        return cls(held, values, describe(held).unit if size == 1 else unit, size)

    @classmethod
    def single(cls, table: Outline, p: Any, rho: ArrayLike | None) -> "Family":
        """By default the table's nearest pressure to 1 bar."""
        if p is None and rho is None:
            nearest = float(np.clip(1e5, *table.range_of("p")))
            p = "1 bar" if nearest == 1e5 else nearest
        family = cls.across(table, p, rho, None)
        if len(family.values) > 1:
            raise InputError(f"{family.held}: this picture takes one value")
        return family

    @property
    def names(self) -> list[str]:
        return [number(value / self.size) for value in self.values]

    def __str__(self) -> str:
        return f"{self.values[0] / self.size:.6g} {plain(self.unit)}"

    def solve(self, table: Outline, fields: Sequence[str]) -> xarray.Dataset:
        """Solve the curves.

        Every curve runs whole, as far in T as any of them stays in the table.
        """
        T = _spaced(*table.range_of("T"))
        if "T" not in table.axes:
            probe = table.gas.table(**{self.held: self.values}, T=T, fields=list(table.axes))
            inside = xarray.ones_like(probe["status"], bool)
            for name, axis in table.axes.items():
                slack = 1e-9 * abs(axis[[0, -1]])
                inside &= (probe[name] >= axis[0] - slack[0]) & (probe[name] <= axis[-1] + slack[1])
            reached = T[inside.any(self.held).values]
            T = _spaced(*reached[[0, -1]]) if len(reached) > 1 else T
        return table.gas.table(**{self.held: self.values}, T=T, fields=fields)

    def draw(self, panel: Any, x: Floats, y: Any, status: ArrayLike) -> dict[Any, str]:
        """A row of each array to a curve. Returns the curves' names, for `finish`."""
        rows = zip(*np.broadcast_arrays(x, y, status), colours(len(self.values)), strict=True)
        return {
            draw_curve(panel, *row[:3], color=row[3], label=name): name
            for row, name in zip(rows, self.names, strict=True)
        }

    def finish(self, panel: Any, names: dict[Line2D, str], with_unit: bool = False) -> None:
        unit = f" {plain(self.unit)}" * with_unit
        name_curves(panel, {line: name + unit for line, name in names.items()}, 8)

    def add_legend(self, figure: Figure, names: dict[Any, str]) -> None:
        add_legend(figure, names, f"${symbol(self.held)}$ [{plain(self.unit)}]")


def add_legend(figure: Figure, names: dict[Any, str], title: str | None = None) -> None:
    samples = [Line2D([], [], color=line.get_color()) for line in names]
    figure.legend(samples, names.values(), title=title, loc="outside right center", frameon=False)


def draw_curve(panel: Any, x: Floats, y: Floats, flagged: ArrayLike, **style: Any) -> Any:
    """Draw a curve solid where all is well, and dotted where it is flagged. Return the whole."""
    is_flagged = np.broadcast_to(flagged, y.shape) > 0
    (line,) = panel.plot(x, y, **style)
    if is_flagged.any():
        beside = np.convolve(is_flagged, [1, 1, 1])[1:-1] > 0
        colour = line.get_color()
        panel.plot(x, np.where(is_flagged, np.nan, y), color=colour, linewidth=line.get_linewidth())
        panel.plot(x, np.where(beside, y, np.nan), color=colour, **_FLAGGED)
        line.set_linestyle("none")
    return line


def explain_dots(figure: Figure, status: Any, *more: str) -> None:
    flags = int(np.bitwise_or.reduce(np.asarray(status), axis=None))
    if reasons := [flag_words(flags)] * bool(flags) + list(more):
        sample, words = Line2D([], [], color="0.3", **_FLAGGED), ", or ".join(reasons)  # type: ignore[arg-type]
        figure.legend([sample], [words], loc="outside lower center", frameon=False)


def set_temperature_axis(panel: Any, T: Any, axis: str = "x") -> None:
    is_wide = float(T.max()) > WIDE * float(T.min())
    panel.set(**{f"{axis}label": label("T"), f"{axis}scale": "log" if is_wide else "linear"})
    panel.margins(**{axis: 0})
    if not is_wide:
        panel.locator_params(axis=axis, nbins=6)


def _spaced(low: float, high: float) -> Floats:
    space = np.geomspace if high > WIDE * low else np.linspace
    return np.unique(space(low, high, _CURVE_POINTS))


def _means_density(table: Outline, unit: str | None) -> bool:
    if unit is None:
        return "rho" in table.axes and "p" not in table.axes
    try:
        checked_number("unit", f"1 {unit}", VARIABLES["rho"].unit)
    except InputError:
        return False
    return True


def _unit_of(given: Any) -> str | None:
    """The unit in which the user wrote the first value."""
    if isinstance(given, (list, tuple)) and given:
        given = given[0]
    if isinstance(given, str):
        return re.sub(r"^\s*[-+]?[\d.]+(?:[eEdD][-+]?\d+)?", "", given).strip()
    if hasattr(given, "m_as"):
        return f"{given.units:~}"
    return getattr(given, "attrs", {}).get("units")


def _natural_unit(table: Outline, held: str, is_free: bool) -> str:
    """Atmospheres, if the table was laid out in them."""
    if held == "p" and is_free and "p" in table.axes:
        powers = np.log10(table.axes["p"][[0, -1]] / 101325)
        if np.allclose(powers, powers.round(), atol=1e-6):
            return "atm"
    return VARIABLES[held].unit


def _decades(low: float, high: float) -> Floats:
    """Both ends, and powers of ten that keep clear of them."""
    first = math.log10(low)
    last = math.log10(high)
    step = max(1, math.ceil((last - first) / (_MOST_CURVES - 1) - 1e-6))
    powers = np.arange(math.ceil(first - 1e-6), last, step)
    within = powers[(powers > first + 0.3 * step) & (powers < last - 0.3 * step)]
    return np.unique([low, *(10.0**within if len(within) else [math.sqrt(low * high)]), high])
