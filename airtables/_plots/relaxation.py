"""The profiles of flows at finite rates."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._errors import InputError, shorten
from .._notation import species_colour, typeset
from .._relaxation.nozzle import KineticNozzle
from .._relaxation.profile import Relaxation
from .._variables import Floats
from .canvas import label, plain

_LEAST_FRACTION = 1e-5
_MOST_SPECIES = 14


def relaxation(profile: Relaxation) -> Figure:
    """The temperatures and the mole fractions against the distance behind the shock.

    Parameters
    ----------
    profile : Relaxation
        From `relaxation`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    if not isinstance(profile, Relaxation):
        raise InputError(f"expected the result of `relaxation`, not {shorten(profile)}")
    if not (behind := profile.x > 0).any():
        raise InputError("x: the plot needs distances above 0")
    x = profile.x[behind]
    X = profile.X[behind]
    shock = profile.shock
    figure = Figure(figsize=(8, 6.4), dpi=120, layout="constrained")
    ahead = f"{float(shock.upstream.p):.4g} Pa and {float(shock.upstream.T):.4g} K"
    figure.suptitle(f"Behind a shock at {float(shock.u1):.5g} m/s into {ahead}")
    hot, mixed = figure.subplots(2, sharex=True)
    hot.plot(x, profile.T[behind], label="$T$")
    if (profile.Tv != profile.T).any():
        hot.plot(x, profile.Tv[behind], label="$T_v$")
    hot.axhline(float(shock.downstream.T), color="0.4", ls="--", lw=0.8, label="equilibrium")
    if x[0] <= profile.length <= x[-1]:
        hot.axvline(profile.length, color="0.4", ls=":", label=f"length, {profile.length:.3g} m")
    hot.set(ylabel=label("T"), ylim=0)
    _draw_species(mixed, x, X, profile.species)
    mixed.set(xscale="log", xlabel="distance behind the shock [m]")
    _finish(hot, mixed)
    return figure


def kinetic_nozzle(nozzle: KineticNozzle) -> Figure:
    """The temperatures, the pressure and the mole fractions against the area ratio.

    Parameters
    ----------
    nozzle : KineticNozzle
        From `kinetic_nozzle`. If its area does not grow throughout, they are drawn against x.

    Returns
    -------
    matplotlib.figure.Figure
    """
    if not isinstance(nozzle, KineticNozzle):
        raise InputError(f"expected the result of `kinetic_nozzle`, not {shorten(nozzle)}")
    widens = (np.diff(nozzle.area_ratio) > 0).all()
    along = nozzle.area_ratio if widens else nozzle.x
    figure = Figure(figsize=(8, 7.6), dpi=120, layout="constrained")
    rest = f"{float(nozzle.reservoir.p):.4g} Pa and {float(nozzle.reservoir.T):.5g} K"
    figure.suptitle(f"From {rest} to {nozzle.u[-1]:.5g} m/s, at Mach {nozzle.mach:.3g}")
    hot, pressed, mixed = figure.subplots(3, sharex=True, height_ratios=[3, 2, 3])
    hot.plot(along, nozzle.T, label="$T$")
    if (nozzle.Tv != nozzle.T).any():
        hot.plot(along, nozzle.Tv, ls="--", label="$T_v$")
    hot.set(ylabel=label("T"), ylim=0)
    pressed.plot(along, nozzle.p, label="$p$")
    pressed.set(ylabel="pressure [Pa]", yscale="log")
    _draw_species(mixed, along, nozzle.X, nozzle.species)
    mixed.set(xscale="log" if widens else "linear", xlabel="area ratio" if widens else "x [m]")
    _finish(hot, pressed, mixed)
    return figure


def _draw_species(panel: Axes, along: Floats, X: Floats, species: tuple[str, ...]) -> None:
    peaks = X.max(axis=0)
    for j in np.argsort(-peaks)[: min(_MOST_SPECIES, np.count_nonzero(peaks > _LEAST_FRACTION))]:
        panel.plot(
            along, X[:, j], color=species_colour(species[j]), label=plain(typeset(species[j]))
        )
    panel.set(ylabel="mole fraction", yscale="log", ylim=(_LEAST_FRACTION / 10, 1.5))


def _finish(*panels: Axes) -> None:
    for panel in panels:
        panel.grid(alpha=0.2)
        panel.margins(x=0)
        panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
