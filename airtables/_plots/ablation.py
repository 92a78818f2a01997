"""The char's mass flux against the wall's temperature."""

from typing import Any

import numpy as np
import xarray
from matplotlib.figure import Figure

from .._errors import InputError, shorten
from .._lookup.axis import spread
from .canvas import colours, label, number, plain
from .family import add_legend, draw_curve, explain_dots

_MOST_PANELS = 4
_MOST_CURVES = 7
_LINEAR_BELOW = 0.1


def ablation(table: xarray.Dataset) -> Figure:
    """Bc against T: a panel for each pressure, and in it a curve for each Bg.

    Parameters
    ----------
    table : xarray.Dataset
        From `ablation_table`. At most four of its pressures and seven of its Bg are drawn.

    Returns
    -------
    matplotlib.figure.Figure
    """
    if not isinstance(table, xarray.Dataset) or "Bc" not in table:
        raise InputError(f"expected the Dataset of `ablation_table`, not {shorten(table)}")
    table = table.expand_dims([name for name in ("p", "Bg") if name not in table.dims])
    pressures = spread(table["p"].values, _MOST_PANELS)
    blowing = spread(table["Bg"].values, _MOST_CURVES)
    shape = (2, 2) if len(pressures) == 4 else (1, len(pressures))
    figure = Figure(
        figsize=(4.2 * shape[1] + 2, 3.2 * shape[0] + 1.2), dpi=120, layout="constrained"
    )
    figure.suptitle(plain(table.attrs.get("title", "")))
    panels = figure.subplots(*shape, sharex=True, sharey=True, squeeze=False)
    names = dict[Any, str]()
    for panel, p in zip(panels.ravel(), pressures, strict=True):
        names = {}
        for Bg, colour in zip(blowing, colours(len(blowing)), strict=True):
            row = table.sel(p=p, Bg=Bg)
            curve = (row[name].values for name in ("T", "Bc", "status"))
            names[draw_curve(panel, *curve, color=colour)] = number(Bg)
        panel.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.5)
        panel.yaxis.set_major_formatter("{x:g}")
        panel.set(title=f"$p$ = {number(p)} Pa", xlabel=label("T"), ylabel="$B'_c$")
        panel.grid(alpha=0.2)
        panel.label_outer()
    add_legend(figure, names, "$B'_g$")
    explain_dots(figure, np.asarray(table["status"].sel(p=pressures, Bg=blowing)))
    return figure
