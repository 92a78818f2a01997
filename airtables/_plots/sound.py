"""Sound spectra, solved from the table's gas."""

import contextlib

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .._errors import InputError
from .._input.arguments import checked_axis
from .canvas import Source, colours, label, new_figure, outline, symbol
from .family import Family, add_legend, draw_curve, explain_dots
from .names import name_curves


def spectra(
    table: Source,
    p: float | str | None = None,
    T: ArrayLike | None = None,
    *,
    rho: float | str | None = None,
    **mixture: object,
) -> Figure:
    """Absorption and a/a_inf against frequency, at several temperatures.

    Parameters
    ----------
    table : path, xarray.Dataset or Table
        Without frequencies of its own it gets 100 Hz to 1 GHz.
    p, rho : float or str, optional
        The pressure or density; by default the table's nearest pressure to 1 bar.
    T : array_like, optional
        Rising temperatures in K; by default a spread across the table.
    **mixture : float
        Of a table with a third axis, the `mixture_fraction`, `phi` or `of_ratio` to draw. By
        default the stoichiometric one, or else the middle of the axis.

    Returns
    -------
    matplotlib.figure.Figure
    """
    source = outline(table, mixture)
    family = Family.single(source, p, rho)
    if T is None:
        low, high = source.range_of("T")
        spread = np.geomspace(max(low, min(1000, high / 4)), min(high, max(12000, 2 * low)), 6)
        T = np.unique(np.clip([float(f"{value:.2g}") for value in spread], low, high))
    temperatures = checked_axis("T", T)
    stored = np.zeros(0) if source.frequency is None else source.frequency[source.frequency > 0]
    lowest, highest = stored[[0, -1]] if len(stored) > 1 else (1e2, 1e9)
    frequency = np.geomspace(lowest, highest, 400)
    sound = source.gas.spectrum(frequency, **{family.held: family.values[0]}, T=temperatures)
    too_short = np.zeros(sound.a_phase.shape, bool)
    with contextlib.suppress(InputError):  # it needs transport, which users' data may lack
        too_short = frequency > sound.continuum_limit[:, None]
    flagged = too_short | (sound.state.status[:, None] > 0)

    figure, panels = new_figure(source, f"sound at {family}", 1, 2)
    curves = {
        f"absorption by relaxation, {label('absorption')}": sound.absorption,
        f"${symbol('a_phase')}/{symbol('a_inf')}$": sound.a_phase / sound.state.a_inf[:, None],
    }
    for panel, (name, rows) in zip(panels, curves.items(), strict=True):
        names = {
            draw_curve(
                panel, frequency, row, doubts, color=colour, label=f"{T_row:.6g}"
            ): f"{T_row:.6g} K"
            for row, doubts, colour, T_row in zip(
                rows, flagged, colours(len(rows)), temperatures, strict=True
            )
        }
        panel.set(xlabel="frequency [Hz]", ylabel=name, xscale="log", xmargin=0)
        name_curves(panel, names, 8)
    add_legend(figure, names)
    explain_dots(
        figure, sound.state.status, *["too short a wave for a continuum"] * int(too_short.any())
    )
    return figure
