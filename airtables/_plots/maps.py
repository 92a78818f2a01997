"""A stored field over the whole table."""

import numpy as np
import xarray

from .._errors import InputError, match_name
from .._format.reading import axis_names, opened
from .._input.arguments import checked_values
from .._lookup.table import as_source
from .._variables import VARIABLES, flag_words
from .canvas import Figure, Source, displayed, label, new_figure, outline, plain

_MOST_PIXELS = 1000  # along an axis
_DECADES_SHOWN = 12


def field_map(
    table: Source, field: str, species: str | None = None, frequency: float | str | None = None
) -> Figure:
    """A map of one stored field, hatched where `status` flags the nodes.

    Parameters
    ----------
    table : path, xarray.Dataset or Table
    field : str
    species : str, optional
        Which one, for `X` and `Y`.
    frequency : float, optional
        Hz, for a spectrum; the nearest stored one is drawn. By default the middle one.

    Returns
    -------
    matplotlib.figure.Figure
    """
    from matplotlib.colors import LogNorm
    from matplotlib.patches import Patch

    source = outline(table)
    name = match_name("stored field", field, source.fields)
    with opened(as_source(table)) as dataset:
        up, across = axis_names(dataset)
        thinned = dataset.thin(
            {axis: 1 + dataset.sizes[axis] // _MOST_PIXELS for axis in (up, across)}
        )
        plane, which = _select(thinned[name], species, frequency)
        values = displayed(name, plane.transpose(up, across).values)
        status = thinned["status"].values
        flagged, flags = status > 0, int(np.bitwise_or.reduce(status, axis=None))
        x, y = (displayed(axis, thinned[axis].values) for axis in (across, up))

    figure, (panel,) = new_figure(f"{source.gas.name}: {VARIABLES[name].meaning}{which}")
    panel.grid(False)
    largest, norm = values.max(), None
    if values.min() >= 0 and largest > 300 * values.min():
        least = max(values.min(), largest / 10.0**_DECADES_SHOWN)
        values, norm = np.maximum(values, least), LogNorm(least, largest)
    mesh = panel.pcolormesh(
        x, y, values, norm=norm, shading="gouraud" if min(values.shape) > 1 else "nearest"
    )
    figure.colorbar(mesh, label=plain(label(name) + which))
    if flagged.any() and min(flagged.shape) > 1:
        hatching = panel.contourf(x, y, flagged, [0.5, 1.5], colors="none", hatches=["///"])
        hatching.set_edgecolor("red")
        marker = Patch(facecolor="none", edgecolor="red", hatch="///")
        figure.legend([marker], [flag_words(flags)], loc="outside lower center")
    scales = ("log" if source.is_log_spaced(axis) else "linear" for axis in (across, up))
    panel.set(
        xlabel=label(across),
        ylabel=label(up),
        **dict(zip(("xscale", "yscale"), scales, strict=True)),
    )
    return figure


def _select(
    field: xarray.DataArray, species: str | None, frequency: float | str | None
) -> tuple[xarray.DataArray, str]:
    """One plane of a field, and the words that say which."""
    if "species" in field.dims:
        if species is None:
            example = f"{field.name}:{field['species'].values[0]}"
            raise InputError(f"a map of {field.name} needs a species, as in {example}")
        chosen = match_name("species", species, map(str, field["species"].values), hint=False)
        return field.sel(species=chosen), f" of {chosen}"
    if "frequency" in field.dims:
        plane = field.isel(frequency=field.sizes["frequency"] // 2)
        if frequency is not None:
            plane = field.sel(
                frequency=float(checked_values("frequency", frequency)), method="nearest"
            )
        return plane, f" at {float(plane['frequency']):.3g} Hz"
    return field, ""
