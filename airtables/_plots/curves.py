"""Properties against temperature. They are solved from the table's gas, so any table has them."""

from typing import Any

import numpy as np
import xarray
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .._constants import GAS_CONSTANT
from .._notation import species_colour, split_charge, typeset
from .._variables import Floats
from .canvas import Source, displayed, label, new_figure, outline, plain, symbol
from .family import WIDE, Family, draw_curve, explain_dots, set_temperature_axis
from .names import name_curves

_LEAST_FRACTION = 1e-6
_MOST_SPECIES = 24
_PROPERTIES = ["Z", "h", "s", "gamma_eq", "a_eq", "a_frozen", "e", "cp_eq"]


def composition(
    table: Source,
    p: float | str | None = None,
    *,
    rho: float | str | None = None,
    **mixture: object,
) -> Figure:
    """Mole fractions against temperature.

    Parameters
    ----------
    table : path, xarray.Dataset or Table
    p, rho : float or str, optional
        The pressure or density to hold; by default the table's nearest pressure to 1 bar.
    **mixture : float
        Of a table with a third axis, the `mixture_fraction`, `phi` or `of_ratio` to draw. By
        default the stoichiometric one, or else the middle of the axis.

    Returns
    -------
    matplotlib.figure.Figure
    """
    source = outline(table, mixture)
    family = Family.single(source, p, rho)
    gas = family.solve(source, ["X"])
    T = gas["T"].values
    X = gas["X"].values[0]
    status = gas["status"].values[0]
    # On a logarithmic axis, the cold gas in which nothing happens would fill half the picture.
    is_shown = T[np.argmax(abs(X - X[0]).max(axis=1) > _LEAST_FRACTION)] / 2.5 <= T
    is_shown |= T[-1] < WIDE * T[0]
    T = T[is_shown]
    X = X[is_shown]
    status = status[is_shown]
    figure, (panel,) = new_figure(source, f"composition at {family}")
    peaks = X.max(axis=0)
    names = {}
    for j in sorted(np.argsort(-peaks)[:_MOST_SPECIES]):
        if peaks[j] > 2 * _LEAST_FRACTION:
            species = source.gas.species[j]
            style = {"color": species_colour(species), "label": plain(species)}
            width = 1.1 if split_charge(species)[1] and species != "e-" else 1.7
            line = draw_curve(panel, T, X[:, j], status, linewidth=width, **style)
            names[line] = plain(typeset(species))
    panel.set(ylabel="mole fraction", yscale="log", ylim=(_LEAST_FRACTION, 2))
    set_temperature_axis(panel, T)
    name_curves(panel, names, 10, crowded=True)
    explain_dots(figure, status)
    return figure


def properties(
    table: Source,
    p: ArrayLike | None = None,
    dimensionless: bool = False,
    *,
    rho: ArrayLike | None = None,
    unit: str | None = None,
    **mixture: Any,
) -> Figure:
    """Z, h, s, gamma, both sound speeds, e, cp and a_eq/a_frozen against temperature.

    Parameters
    ----------
    table : path, xarray.Dataset or Table
    p, rho : array_like, optional
        Rising pressures, or densities, to hold; they are named in the unit that they come in. By
        default decades across the table, of density if that is its axis.
    unit : str, optional
        Of pressure or density, such as "atm", for the names and the default decades.
    dimensionless : bool
        Use the form of Hansen (NASA TR R-50): energies per mole of the unreacted mixture over
        RT, entropy and cp over R, and sound speeds as a^2 rho/p.
    **mixture : float
        Of a table with a third axis, the `mixture_fraction`, `phi` or `of_ratio` to draw. By
        default the stoichiometric one, or else the middle of the axis.

    Returns
    -------
    matplotlib.figure.Figure
    """
    source = outline(table, mixture)
    family = Family.across(source, p, rho, unit)
    gas = family.solve(source, [*_PROPERTIES, "molar_mass", "rho", "p"])
    curves = {label(name): displayed(name, gas[name]) for name in _PROPERTIES}
    if dimensionless:
        to_0K = (source.gas.energy_offset or 0.0) if source.gas.energy_zero == "298K" else 0.0
        curves = _in_hansens_form(gas, to_0K)
    curves[f"${symbol('a_eq')}/{symbol('a_frozen')}$"] = gas["a_eq"] / gas["a_frozen"]
    form = ", in Hansen's form" if dimensionless else ""
    figure, panels = new_figure(source, f"properties in equilibrium{form}", 3, 3)
    for panel, (name, values) in zip(panels, curves.items(), strict=True):
        y = values.transpose(family.held, "T").values
        names = family.draw(panel, gas["T"].values, y, gas["status"].values)
        panel.set_ylabel(name)
        set_temperature_axis(panel, gas["T"])
        _fit_to(panel, y if gas["status"].all() else y[gas["status"].values == 0])
        family.finish(panel, names)
    family.add_legend(figure, names)
    explain_dots(figure, gas["status"])
    return figure


def _fit_to(panel: Axes, values: Floats) -> None:
    """Set the range of a panel's y axis.

    Flagged values may run off the panel, since they would squeeze the sound ones.
    """
    low = values.min()
    high = values.max()
    if panel.get_xscale() == "log" and high > 50 * low > 0:
        panel.set(yscale="log", ylim=(low / 1.3, high * 1.3))
    else:
        margin = 0.05 * (high - low) + 1e-3 * abs(high)
        panel.set_ylim(low - margin, high + margin)


def _in_hansens_form(gas: xarray.Dataset, to_0K: float) -> dict[str, Any]:
    R = GAS_CONSTANT / (gas["molar_mass"] * gas["Z"])
    speeds = {
        rf"${symbol(name)}^2\,\rho/p$": gas[name] ** 2 * gas["rho"] / gas["p"]
        for name in ("a_eq", "a_frozen")
    }
    return {
        "$Z$": gas["Z"],
        "$ZH/RT$": (gas["h"] + to_0K) / (R * gas["T"]),
        "$ZS/R$": gas["s"] / R,
        label("gamma_eq"): gas["gamma_eq"],
        **speeds,
        "$ZE/RT$": (gas["e"] + to_0K) / (R * gas["T"]),
        r"$ZC_\mathrm{p}/R$": gas["cp_eq"] / R,
    }
