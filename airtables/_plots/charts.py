"""Charts against entropy."""

from typing import Any

import numpy as np
import xarray
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from .._lookup.outline import Outline
from .canvas import Source, displayed, label, new_figure, outline
from .family import Family, explain_dots, set_temperature_axis
from .names import HALO

_FIELDS = ["h", "s", "Z", "cp_frozen"]
_STYLES: dict[str, Any] = {"T": ("0.4", "--"), "h": ("0.4", "--"), "Z": ("#b5442e", "-.")}
_ROUND = (1, 2, 3, 4, 6, 8)
# Z rests at whole stages of dissociation, where a line would wander.
_Z_LEVELS = (
    0.6,
    0.7,
    0.8,
    0.9,
    1.01,
    1.1,
    1.3,
    1.6,
    1.9,
    2.1,
    2.5,
    3,
    3.5,
    3.9,
    4.5,
    5.5,
    7,
    9,
    11,
)


def mollier(
    table: Source,
    p: ArrayLike | None = None,
    *,
    rho: ArrayLike | None = None,
    unit: str | None = None,
    **mixture: object,
) -> Figure:
    """Enthalpy against entropy, with isobars, isotherms and lines of Z.

    Parameters
    ----------
    table : path, xarray.Dataset or Table
    p, rho : array_like, optional
        Rising pressures, or densities, to hold; they are named in the unit that they come in. By
        default decades across the table, of density if that is its axis.
    unit : str, optional
        Of pressure or density, such as "atm", for the names and the default decades.
    **mixture : float
        Of a table with a third axis, the `mixture_fraction`, `phi` or `of_ratio` to draw. By
        default the stoichiometric one, or else the middle of the axis.

    Returns
    -------
    matplotlib.figure.Figure
    """
    source = outline(table, mixture)
    return _chart(source, Family.across(source, p, rho, unit), "Mollier chart", "h", "T")


def temperature_entropy(
    table: Source,
    p: ArrayLike | None = None,
    *,
    rho: ArrayLike | None = None,
    unit: str | None = None,
    **mixture: object,
) -> Figure:
    """Temperature against entropy, with isobars, and lines of enthalpy and of Z.

    The arguments are those of `mollier`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    source = outline(table, mixture)
    return _chart(source, Family.across(source, p, rho, unit), "$T$-$s$ chart", "T", "h")


def _chart(source: Outline, family: Family, title: str, up: str, across: str) -> Figure:
    gas = family.solve(source, _FIELDS)
    figure, (panel,) = new_figure(source, title)
    figure.set_size_inches(10, 7)
    names = family.draw(panel, *_place(gas, up), gas["status"].values)
    panel.set(xlabel=label("s"), ylabel=label(up))
    if up == "T":
        set_temperature_axis(panel, gas["T"], "y")
    else:
        _stretch_cold_end(panel, gas)
    panel.set_xlim(panel.get_xlim() + np.ptp(panel.get_xlim()) * np.array([0, 0.02]))
    panel.set_ylim(panel.get_ylim())
    family.finish(panel, names, with_unit=True)
    others = {}
    if len(family.values) > 1 and gas.sizes["T"] > 1:
        dense = np.geomspace(family.values[0], family.values[-1], 90)
        fine = source.gas.table(**{family.held: dense}, T=gas["T"].values, fields=_FIELDS)
        others = {_draw_lines_of(panel, fine, up, name): label(name) for name in (across, "Z")}
        if fine["status"].any():
            panel.contourf(
                *_place(fine, up), fine["status"] > 0, [0.5, 1.5], colors="0.92", zorder=0
            )
    family.add_legend(figure, names)
    if others:
        panel.legend(others, others.values(), loc="lower right", frameon=False)
    explain_dots(figure, gas["status"])
    return figure


def _place(gas: xarray.Dataset, up: str) -> tuple[Any, Any]:
    x, y = np.broadcast_arrays(displayed("s", gas["s"].values), displayed(up, gas[up].values))
    return x, y


def _stretch_cold_end(panel: Axes, gas: Any) -> None:
    """A scale logarithmic above the enthalpy at 0 K, which serves for any energy zero."""
    h = displayed("h", gas["h"].values)
    thermal = float(displayed("h", (gas["cp_frozen"] * gas["T"]).min()))
    origin = h.min() - thermal
    if h.max() - origin < 30 * thermal:
        return
    if h.min() > 0 and abs(origin) < thermal:
        panel.set_yscale("log")
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    else:
        forward = lambda y: np.log(np.maximum(y - origin, 1e-3 * thermal))  # noqa: E731
        panel.set_yscale("function", functions=(forward, lambda u: np.exp(u) + origin))
        above = np.geomspace(thermal, h.max() - origin, 8)
        ticks = [round(origin + step, -int(np.floor(np.log10(step / 2)))) for step in above]
        panel.set(yticks=ticks, ylim=(origin + 0.8 * thermal, h.max()))
        panel.yaxis.set_minor_locator(NullLocator())
    panel.yaxis.set_major_formatter("{x:g}")


def _draw_lines_of(panel: Axes, gas: Any, up: str, name: str) -> Line2D:
    """Draw the lines of one variable, and return a sample for the legend."""
    x, y = _place(gas, up)
    values = np.broadcast_to(displayed(name, gas[name].values), x.shape)
    low = values.min()
    high = values.max()
    colour, dashes = _STYLES[name]
    if name == "Z":
        levels = np.array(_Z_LEVELS)
    elif low > 0 and high > 8 * low:
        rounds = _ROUND if name == "T" and high < 200 * low else (1, 2, 5)
        levels = np.array(LogLocator(subs=rounds, numticks=99).tick_values(low, high))
    else:
        levels = np.array(MaxNLocator(9).tick_values(low, high))
    levels = levels[(levels > low) & (levels < high)]
    if len(levels):
        lines = panel.contour(
            x, y, values, levels, colors=colour, linestyles=dashes, linewidths=0.7
        )
        _name_at_ends(panel, lines, colour, on_left=name == "Z")
    return Line2D([], [], color=colour, linestyle=dashes, linewidth=0.7)


def _name_at_ends(panel: Axes, lines: Any, colour: str, on_left: bool) -> None:
    """Name each curve at its end.

    Beside the outermost curves there is room. A name that would touch another is left out.
    """
    taken = [panel.transData.transform(text.get_position()) for text in panel.texts]
    side = -1 if on_left else 1
    for level, pieces in zip(lines.levels, lines.allsegs, strict=True):
        points = np.vstack([np.empty((0, 2)), *pieces])
        for place in points[np.argsort(-side * points[:, 0])][:: 1 + len(points) // 12]:
            pixel = panel.transData.transform(place)
            is_clear = all((abs(pixel - other) > (45, 13)).any() for other in taken)
            if is_clear and panel.bbox.padded(-10).contains(*pixel):
                taken.append(pixel)
                panel.annotate(
                    f"{level:g}",
                    place,
                    (4 * side, 0),
                    textcoords="offset points",
                    ha="right" if on_left else "left",
                    va="center",
                    size=8,
                    color=colour,
                    path_effects=HALO,
                    in_layout=False,
                )
                break
