"""A rocket's performance against its mixture ratio."""

import numpy as np
from matplotlib.figure import Figure

from .._constants import STANDARD_GRAVITY
from .._errors import InputError, shorten
from .._processes.rocket import Rocket
from .canvas import label
from .family import draw_curve, explain_dots


def rocket(sweep: Rocket) -> Figure:
    """The specific impulse and the chamber's temperature against O/F.

    Parameters
    ----------
    sweep : Rocket
        From `rocket`, over one rising or falling list of mixtures.

    Returns
    -------
    matplotlib.figure.Figure
    """
    if not isinstance(sweep, Rocket):
        raise InputError(f"expected the result of `rocket`, not {shorten(sweep)}")
    fuel = np.asarray(sweep.chamber.mixture_fraction)
    steps = np.diff(fuel.ravel())
    if fuel.ndim != 1 or not steps.size or not fuel.all() or abs(np.sign(steps).mean()) != 1:
        raise InputError("the plot needs rockets over one range of `of_ratio`, and no other range")
    ratio = 1 / fuel - 1
    status = np.asarray(sweep.exit.status)
    figure = Figure(figsize=(9, 3.8), dpi=120, layout="constrained")
    impulse, flame = figure.subplots(1, 2)
    ambient = "at the exit's pressure" if sweep.p_ambient is None else "at the ambient pressure"
    curves = ("in a vacuum", sweep.isp_vacuum, "C0"), (ambient, sweep.isp, "C1")
    for name, speed, colour in curves:
        draw_curve(impulse, ratio, np.asarray(speed) / STANDARD_GRAVITY, status, color=colour)
        impulse.plot([], [], color=colour, label=name)
    draw_curve(flame, ratio, np.asarray(sweep.chamber.T), sweep.chamber.status, color="C3")
    impulse.set(ylabel=r"$I_\mathrm{sp}$ [s]", title="Specific impulse")
    impulse.legend(frameon=False)
    flame.set(ylabel=label("T"), title="Chamber temperature")
    for panel in impulse, flame:
        panel.set(xlabel="O/F, by mass", xmargin=0)
        panel.grid(alpha=0.2)
    explain_dots(figure, status)
    return figure
