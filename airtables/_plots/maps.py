"""A stored field over the whole table."""

import dataclasses
import logging
from collections.abc import Mapping

import numpy as np
import xarray
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator

from .._caveat import unused
from .._errors import InputError, listing, match_name
from .._format.reading import opened
from .._input.arguments import checked_values
from .._lookup.outline import Outline, outline_of
from .._lookup.table import as_source
from .._notation import describe, typeset
from .._variables import Floats, describe_place, flag_words
from .canvas import Source, displayed, label, new_figure, number, plain

_MOST_PIXELS = 1000  # along an axis
_DECADES_SHOWN = 12
_LINEAR_UP_TO = 20  # the ratio of the largest value to the least
_HATCHING = "#e8593a"
_log = logging.getLogger("airtables")


def field_map(
    table: Source,
    field: str,
    species: str | None = None,
    frequency: float | str | None = None,
    **held: object,
) -> Figure:
    """A map of one stored field with its contours, hatched where `status` flags the nodes.

    Parameters
    ----------
    table : path, xarray.Dataset or Table
    field : str
    species : str, optional
        Which one, for `X` and `Y`.
    frequency : float, optional
        Hz, for a spectrum; the nearest stored one is drawn. By default the middle one.
    **held : float
        Of a table with three axes, a value of any one; the nearest node is drawn, over the other
        two. By default the stoichiometric mixture, or else the middle of that axis.

    Returns
    -------
    matplotlib.figure.Figure
    """
    source = outline_of(as_source(table))
    name = match_name("stored field", field, source.fields)
    with opened(as_source(table)) as whole:
        dataset, at_which = _hold(whole, source, held)
        source = dataclasses.replace(source, at_which=at_which)
        up, across = (axis for axis in source.axes if axis in dataset.dims)
        thinned = dataset.thin(
            {axis: 1 + dataset.sizes[axis] // _MOST_PIXELS for axis in (up, across)}
        )
        plane, which = _select(thinned[name], species, frequency)
        values = displayed(name, plane.transpose(up, across).values)
        status = thinned["status"].transpose(up, across).values
        flagged = status > 0
        flags = int(np.bitwise_or.reduce(status, axis=None))
        x, y = (displayed(axis, thinned[axis].values) for axis in (across, up))

    figure, (panel,) = new_figure(source, describe(name).meaning + plain(which))
    panel.grid(False)
    largest = values.max()
    norm = None
    if values.min() >= 0 and largest > _LINEAR_UP_TO * values.min():
        least = max(values.min(), largest / 10.0**_DECADES_SHOWN)
        values = np.maximum(values, least)
        norm = LogNorm(least, largest)
    mesh = panel.pcolormesh(
        x, y, values, norm=norm, shading="gouraud" if min(values.shape) > 1 else "nearest"
    )
    figure.colorbar(mesh, label=label(name) + plain(which))
    if flagged.any() and min(flagged.shape) > 1:
        hatching = panel.contourf(x, y, flagged, [0.5, 1.5], colors="none", hatches=["///"])
        hatching.set_edgecolor(_HATCHING)
        marker = Patch(facecolor="none", edgecolor=_HATCHING, hatch="///")
        figure.legend([marker], [flag_words(flags)], loc="outside lower center", frameon=False)
    scales = ("log" if source.is_log_spaced(axis) else "linear" for axis in (across, up))
    panel.set(
        xlabel=label(across),
        ylabel=label(up),
        **dict(zip(("xscale", "yscale"), scales, strict=True)),
    )
    if min(values.shape) > 1:
        _draw_contours(panel, x, y, values, norm is not None)
    return figure


def _hold(
    table: xarray.Dataset, source: Outline, held: Mapping[str, object]
) -> tuple[xarray.Dataset, str]:
    """The plane of a table with three axes, and the words that say which."""
    held = {
        name: value for name, value in held.items() if value is not None
    } or source.typical_mixture
    if not held:
        return table, ""
    if not source.ratio or len(held) > 1 or not held.keys() <= source.axes.keys():
        choices = f"one of {', '.join(source.axes)}" if source.ratio else "none of two axes"
        raise InputError(f"{listing(held)}: a map of this table can hold {choices}")
    ((name, given),) = held.items()
    value = checked_values(name, given)
    low, high = source.range_of(name)
    if value.size != 1 or not low <= value.item() <= high:
        raise InputError(f"{name}: expected one number from {low:.9g} to {high:.9g}")
    plane = table.sel({name: value.item()}, method="nearest")
    return plane, f" at {describe_place({name: float(plane[name])}, 4)}"


def _draw_contours(panel: Axes, x: Floats, y: Floats, values: Floats, is_logarithmic: bool) -> None:
    low = values.min()
    high = values.max()
    locator = (
        LogLocator(
            subs=(1, 2, 5) if high < 300 * low else (1, 3) if high < 1e5 * low else (1,),
            numticks=12,
        )
        if is_logarithmic
        else MaxNLocator(9, steps=[1, 2, 5, 10])
    )
    ticks = locator.tick_values(low, high)
    # A level on a plateau would only trace round-off.
    levels = [
        tick
        for tick in ticks
        if low < tick < high and np.isclose(values, tick, 1e-4, 0).mean() < 0.01
    ]
    if levels:
        lines = panel.contour(x, y, values, levels, colors="white", linewidths=0.7)
        for text in panel.clabel(lines, fmt=number, fontsize=8):
            text.set(color="0.1", path_effects=[withStroke(linewidth=2.5, foreground="white")])


def _select(
    field: xarray.DataArray, species: str | None, frequency: float | str | None
) -> tuple[xarray.DataArray, str]:
    """One plane of a field, and the words that say which."""
    for axis, given in ("species", species), ("frequency", frequency):
        if given is not None and axis not in field.dims:
            _log.warning("%s", unused(axis, f"{field.name} has no such axis"))
    if "species" in field.dims:
        if species is None:
            example = f"{field.name}:{field['species'].values[0]}"
            raise InputError(f"a map of {field.name} needs a species, as in {example}")
        chosen = match_name("species", species, map(str, field["species"].values), hint=False)
        return field.sel(species=chosen), f" of {typeset(chosen)}"
    if "frequency" in field.dims:
        plane = field.isel(frequency=field.sizes["frequency"] // 2)
        if frequency is not None:
            plane = field.sel(
                frequency=float(checked_values("frequency", frequency)), method="nearest"
            )
        rounded = f"{float(plane['frequency']):.3g}"
        return plane, f" at {EngFormatter('Hz')(float(rounded))}"
    return field, ""
