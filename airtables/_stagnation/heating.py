"""The heat flux into a cold nose, from the equilibrium gas between the wall and the edge."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._processes.trail import Trail
from .._variables import Floats
from .boundary_layer import solve_layer

_FIELDS = ["h", "rho", "mu", "Pr_eq", "condensed_fraction"]
# The temperatures across the layer: steps in ln T near the wall, and in T near the edge.
_STEPS = np.linspace(0, 1, 161)
_MOST_AT_ONCE = 256  # cases


class Heating(NamedTuple):
    """The heat flux and the thickness of the boundary layers.

    Flat, for a velocity gradient K of 1/s. The flux goes as sqrt(K), the thickness inversely.
    """

    heat_flux: Floats
    thickness: Floats
    status: NDArray[np.uint8]
    condenses: NDArray[np.bool_]


def is_wall_too_hot(T_edge: Floats, T_wall: Floats) -> NDArray[np.bool_]:
    return np.asarray(T_wall >= T_edge * (1 - 1e-6))


def heating_of(trail: Trail, p: Floats, T_edge: Floats, T_wall: Floats, j: int) -> Heating:
    """Solve the boundary layer of each case.

    A case whose wall is not the colder gets NaN.
    """
    heating = Heating(*(np.empty(len(p), kind) for kind in (float, float, np.uint8, bool)))
    is_too_hot = is_wall_too_hot(T_edge, T_wall)
    T_wall = np.where(is_too_hot, 0.999 * T_edge, T_wall)
    solved: dict[bytes, tuple[float, float]] = {}  # cases often differ in their radius alone
    for first in range(0, len(p), _MOST_AT_ONCE):
        cases = slice(first, first + _MOST_AT_ONCE)
        gas = _across_layers(trail, cases, p[cases], T_wall[cases, None], T_edge[cases, None])
        heating.status[cases] = np.bitwise_or.reduce(gas["status"], axis=1)
        heating.condenses[cases] = gas["condensed_fraction"].max(axis=1) > 1e-3
        for case, rows in enumerate(np.stack([gas[name] for name in _FIELDS[:4]], 1), first):
            if (key := rows.tobytes()) not in solved:
                solved[key] = _one_layer(rows, j)
            heating.heat_flux[case], heating.thickness[case] = solved[key]
    heating.heat_flux[is_too_hot] = heating.thickness[is_too_hot] = np.nan
    heating.status[is_too_hot] = heating.condenses[is_too_hot] = 0
    return heating


def _across_layers(
    trail: Trail, cases: slice, p: Floats, wall: Floats, edge: Floats
) -> dict[str, Floats]:
    T = (wall * (edge / wall) ** _STEPS + wall + (edge - wall) * _STEPS) / 2
    feed = trail.feed and trail.feed.of_states(cases).repeated(len(_STEPS))
    solved = trail.engine.compute({"p": p.repeat(len(_STEPS)), "T": T.ravel()}, _FIELDS, feed=feed)
    return {name: values.reshape(T.shape) for name, values in solved.items()}


def _one_layer(rows: Floats, j: int) -> tuple[float, float]:
    """Solve one boundary layer, for its heat flux by equation (B2) of docs/theory.md."""
    h, rho, mu, Pr = rows
    g = (h - h[0]) / (h[-1] - h[0])
    rising = np.diff(np.maximum.accumulate(g), prepend=-1.0) > 0  # h may step where two fits meet
    C = rho * mu / (rho[-1] * mu[-1])
    volume = rho[-1] / rho
    layer = solve_layer(g[rising], C[rising], Pr[rising], volume[rising], j)
    scale = np.sqrt((1 + j) * rho[-1] * mu[-1])
    return scale * (h[-1] - h[0]) * layer.heat, layer.thickness * mu[-1] / scale
