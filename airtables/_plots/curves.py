"""Line plots. Their curves are solved from the table's gas, so any table can have them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._constants import GAS_CONSTANT
from .._input.arguments import checked_axis, checked_number
from .canvas import (
    Figure,
    Source,
    colours,
    displayed,
    isobars,
    label,
    new_figure,
    outline,
    plain,
    shade_flagged,
    typical,
)

_LEAST_FRACTION = 1e-6
_MOST_SPECIES = 20


def composition(table: Source, p: float | str | None = None) -> Figure:
    """Mole fractions against temperature.

    Parameters
    ----------
    table : path, xarray.Dataset or Table
    p : float, optional
        Pa; by default the table's nearest to 1 bar.

    Returns
    -------
    matplotlib.figure.Figure
    """
    source = outline(table)
    pressure = typical(source, "p", 1e5) if p is None else checked_number("p", p, "Pa")
    curves = isobars(source, [pressure], ["X"])
    X = curves["X"][0]
    figure, (panel,) = new_figure(f"{source.gas.name}: composition at {pressure:.6g} Pa")
    peaks = X.fillna(0).max("T").values
    shown = np.sort([j for j in np.argsort(-peaks)[:_MOST_SPECIES] if peaks[j] > _LEAST_FRACTION])
    for index, j in enumerate(shown):
        style = {"color": f"C{index % 10}", "linestyle": "-" if index < 10 else "--"}
        panel.semilogy(X["T"], X[:, j], label=plain(source.gas.species[j]), **style)
    shade_flagged(panel, curves)
    panel.set(xlabel=label("T"), ylabel="mole fraction", ylim=(_LEAST_FRACTION, 1.5))
    if shown.size:
        figure.legend(loc="outside right center")
    return figure


def properties(table: Source, p: ArrayLike | None = None, dimensionless: bool = False) -> Figure:
    """Z, h, s, gamma and both sound speeds against temperature, as families of isobars.

    Parameters
    ----------
    table : path, xarray.Dataset or Table
    p : array_like, optional
        Rising pressures in Pa; by default decades across the table.
    dimensionless : bool
        Use the form of Hansen (NASA TR R-50): energies per mole of the unreacted mixture over
        RT, entropy over R, and sound speeds as a^2 rho/p.

    Returns
    -------
    matplotlib.figure.Figure
    """
    source, names = outline(table), ["Z", "h", "s", "gamma_eq", "a_eq", "a_frozen"]
    gas = isobars(source, p, [*names, "molar_mass", "rho"])
    curves = {label(name): displayed(name, gas[name]) for name in names}
    if dimensionless:
        R = GAS_CONSTANT / (gas["molar_mass"] * gas["Z"])
        to_0K = (source.gas.energy_offset or 0.0) if source.gas.energy_zero == "298K" else 0.0
        curves = {
            "Z": gas["Z"],
            "ZH/RT": (gas["h"] + to_0K) / (R * gas["T"]),
            "ZS/R": gas["s"] / R,
            "gamma_eq": gas["gamma_eq"],
            "a_eq² rho/p": gas["a_eq"] ** 2 * gas["rho"] / gas["p"],
            "a_frozen² rho/p": gas["a_frozen"] ** 2 * gas["rho"] / gas["p"],
        }
    form = ", in Hansen's form" if dimensionless else ""
    figure, panels = new_figure(f"{source.gas.name} in equilibrium{form}", 2, 3)
    for panel, (name, family) in zip(panels, curves.items(), strict=True):
        _draw_isobars(panel, gas["T"].broadcast_like(family), family)
        shade_flagged(panel, gas)
        panel.set(xlabel=label("T"), ylabel=name)
        panel.locator_params(axis="x", nbins=5)
    figure.legend(
        *panels[0].get_legend_handles_labels(), title=label("p"), loc="outside right center"
    )
    return figure


def mollier(table: Source, p: ArrayLike | None = None) -> Figure:
    """Enthalpy against entropy, with isobars and isotherms.

    Parameters
    ----------
    table : path, xarray.Dataset or Table
    p : array_like, optional
        Rising pressures in Pa; by default decades across the table.

    Returns
    -------
    matplotlib.figure.Figure
    """
    source = outline(table)
    gas = isobars(source, p, ["h", "s"])
    figure, (panel,) = new_figure(f"{source.gas.name}: Mollier chart")
    _draw_isobars(panel, displayed("s", gas["s"]), displayed("h", gas["h"]))
    low, high = gas["p"].values[[0, -1]]
    if low < high and gas.sizes["T"] > 1:
        fine = isobars(source, np.geomspace(low, high, 80), ["h", "s"])
        _draw_isotherms(panel, fine)
    panel.set(xlabel=label("s"), ylabel=label("h"))
    figure.legend(title=label("p"), loc="outside right center")
    return figure


def spectra(table: Source, p: float | str | None = None, T: ArrayLike | None = None) -> Figure:
    """Absorption and a/a_inf against frequency, at several temperatures.

    Parameters
    ----------
    table : path, xarray.Dataset or Table
        Without frequencies of its own it gets 100 Hz to 1 GHz.
    p : float, optional
        Pa; by default the table's nearest to 1 bar.
    T : array_like, optional
        Rising temperatures in K; by default a spread across the table.

    Returns
    -------
    matplotlib.figure.Figure
    """
    source = outline(table)
    pressure = typical(source, "p", 1e5) if p is None else checked_number("p", p, "Pa")
    if T is None:
        low, high = source.range_of("T")
        spread = np.geomspace(max(low, min(1000, high / 4)), min(high, max(12000, 2 * low)), 6)
        T = np.unique(np.clip([float(f"{one:.2g}") for one in spread], low, high))
    temperatures = checked_axis("T", T)
    stored = np.zeros(0) if source.frequency is None else source.frequency[source.frequency > 0]
    lowest, highest = stored[[0, -1]] if len(stored) > 1 else (1e2, 1e9)
    frequency = np.geomspace(lowest, highest, 300)
    spectrum = source.gas.spectrum(frequency, p=pressure, T=temperatures)

    figure, (left, right) = new_figure(f"{source.gas.name}: sound at {pressure:.6g} Pa", 1, 2)
    for index, colour in enumerate(colours(len(temperatures))):
        left.semilogx(
            frequency, spectrum.absorption[index], color=colour, label=f"{temperatures[index]:.6g}"
        )
        right.semilogx(
            frequency, spectrum.a_phase[index] / spectrum.state.a_inf[index], color=colour
        )
    left.set(xlabel="frequency [Hz]", ylabel="absorption [nepers per wavelength]")
    right.set(xlabel="frequency [Hz]", ylabel="a_phase / a_inf")
    figure.legend(title=label("T"), loc="outside right center")
    return figure


def _draw_isobars(panel: Any, x: Any, y: Any) -> None:
    for pressure, colour in zip(y["p"].values, colours(y.sizes["p"]), strict=True):
        power = round(np.log10(pressure))
        name = f"$10^{{{power}}}$" if np.isclose(pressure / 10.0**power, 1) else f"{pressure:.4g}"
        panel.plot(x.sel(p=pressure), y.sel(p=pressure), color=colour, label=name)


def _draw_isotherms(panel: Any, gas: Any) -> None:
    from matplotlib.ticker import MaxNLocator

    low, high = gas["T"].values[[0, -1]]
    for T in MaxNLocator(8).tick_values(low, high):
        line = gas.interp(T=T).dropna("p")
        if line.sizes["p"] > 1:
            s, h = displayed("s", line["s"].values), displayed("h", line["h"].values)
            panel.plot(s, h, color="0.5", linewidth=0.8, linestyle="--")
            panel.annotate(
                f"{T:g} K", (s[0], h[0]), (4, -3), textcoords="offset points", fontsize=8
            )
    panel.margins(x=0.1)
