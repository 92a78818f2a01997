"""A cone with its shock, or a range of cones."""

import numpy as np
from matplotlib.figure import Figure

from .._errors import InputError, shorten
from .._gas.state import State
from .._processes.cone import Cone


def cone(flow: Cone) -> Figure:
    """One cone and its shock to scale, or for a list of half angles, what depends on them.

    Parameters
    ----------
    flow : Cone
        From `cone`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    if not isinstance(flow, Cone):
        raise InputError(f"expected the result of `cone`, not {shorten(flow)}")
    if not np.ndim(flow.angle):
        return _sketch(flow)
    oncoming = flow.shock.u1, flow.shock.upstream.p, flow.shock.upstream.T
    if np.ndim(flow.angle) > 1 or any(np.ptp(np.asarray(values)) for values in oncoming):
        raise InputError("the plot is for one cone, or for a list of half angles in one flow")
    return _curves(flow)


def _sketch(flow: Cone) -> Figure:
    figure = Figure(figsize=(8, 5), dpi=120, layout="constrained")
    panel = figure.subplots()
    wall, shock = np.tan(np.radians([flow.half_angle, flow.angle]))
    top = min(max(1.15 * shock, 0.3), max(1.15 * wall, 0.9))
    panel.fill(
        [0, 1, 1],
        [0, wall, -wall],
        color="0.75",
        label=_described("surface", flow.surface, flow.u_surface),
    )
    behind = _described("behind the shock", flow.shock.downstream, flow.shock.u2)
    panel.plot([1, 0, 1], [shock, 0, -shock], color="C3", label=behind)
    ahead = _described("upstream", flow.shock.upstream, flow.shock.u1)
    panel.plot([-0.22, -0.06], [0, 0], color="C0", marker=">", markevery=[1], label=ahead)
    panel.set(xlim=(-0.25, 1), ylim=(-top, top), aspect="equal")
    panel.set(xlabel="x over the cone's length", ylabel="r over that")
    panel.set_title(
        f"A cone of {flow.half_angle:.4g}° at Mach {flow.shock.mach1:.3g}, "
        f"with its shock at {flow.angle:.4g}°"
    )
    figure.legend(loc="outside lower center", frameon=False, reverse=True)
    return figure


def _described(place: str, state: State, u: object) -> str:
    return f"{place}: {u:.5g} m/s, {float(state.p):.4g} Pa, {float(state.T):.4g} K"


def _curves(flow: Cone) -> Figure:
    figure = Figure(figsize=(8, 7), dpi=120, layout="constrained")
    figure.suptitle(f"Cones at Mach {np.asarray(flow.shock.mach1)[0]:.3g}")
    panels = figure.subplots(3, sharex=True)
    order = np.argsort(np.asarray(flow.half_angle))
    curves = {
        "shock angle [°]": flow.angle,
        "surface pressure [Pa]": flow.surface.p,
        "surface temperature [K]": flow.surface.T,
    }
    for panel, (name, values) in zip(panels, curves.items(), strict=True):
        panel.plot(np.asarray(flow.half_angle)[order], np.asarray(values)[order])
        panel.set(ylabel=name, ylim=0)
        panel.grid(alpha=0.2)
    panels[-1].set_xlabel("half angle [°]")
    return figure
