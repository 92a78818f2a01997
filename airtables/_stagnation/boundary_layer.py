"""The self-similar laminar boundary layer at a stagnation point.

With g = (h - h_w)/(h_e - h_w), C = rho mu/(rho_e mu_e), and j = 1 for a sphere or 0 for a cylinder:

    (C f'')' + f f'' + (rho_e/rho - f'^2)/(1 + j) = 0        (C g'/Pr)' + f g' = 0

f, f' and g are 0 at the wall, and f' and g are 1 far from it.
"""

from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid, solve_bvp
from scipy.interpolate import PchipInterpolator

from .._errors import ConvergenceError
from .._variables import Floats

_TOLERANCE = 3e-4  # of the residuals; the heat flux is then within about 1e-6
_EDGE = 7.0  # eta there, where C and Pr are 1
_FIRST_NODES = 60
_MOST_NODES = 20_000
# The unknowns are f, f', C f'', g and C g'/Pr. These are fixed at the wall, and far from it.
_AT_WALL = [0, 1, 3]
_AT_EDGE = [1, 3]


class Layer(NamedTuple):
    heat: float  # C g'/Pr at the wall
    shear: float  # C f'' there
    thickness: float  # the integral of rho_e/rho over eta, to where g is 0.99


def solve_layer(g: Floats, C: Floats, Pr: Floats, volume: Floats, j: int) -> Layer:
    """Solve the boundary layer, equation (B1) of docs/theory.md.

    The properties are tabulated against g, from 0 to 1. `volume` is rho_e/rho.
    """
    table = PchipInterpolator(g, np.array([1 / C, Pr / C, volume]), axis=1)
    slopes = table.derivative()
    beta = 1 / (1 + j)

    def equations(_eta: Floats, y: Floats) -> Floats:
        f, speed, shear, level, heat = y
        fluidity, resistance, expansion = table(level.clip(0, 1))
        bend = shear * fluidity
        rise = heat * resistance
        return np.array([speed, bend, beta * (speed**2 - expansion) - f * bend, rise, -f * rise])

    def jacobian(_eta: Floats, y: Floats) -> Floats:
        f, speed, shear, level, heat = y
        inside = level.clip(0, 1)
        fluidity, resistance, _ = table(inside)
        by_g = slopes(inside) * (inside == level)
        J = np.zeros((5, *y.shape))
        J[0, 1] = 1
        J[1, 2] = fluidity
        J[1, 3] = shear * by_g[0]
        J[3, 3] = heat * by_g[1]
        J[3, 4] = resistance
        J[2] = -f * J[1]
        J[4] = -f * J[3]
        J[2, 0] = -shear * fluidity
        J[2, 1] = 2 * beta * speed
        J[4, 0] = -heat * resistance
        J[2, 3] -= beta * by_g[2]
        return J

    def ends(wall: Floats, edge: Floats) -> Floats:
        return np.concatenate([wall[_AT_WALL], edge[_AT_EDGE] - 1])

    eta, guess = _first_guess(g, C, Pr)
    with np.errstate(all="ignore"):  # a trial may overflow; only the outcome counts
        solution = solve_bvp(
            equations, ends, eta, guess, fun_jac=jacobian, tol=_TOLERANCE, max_nodes=_MOST_NODES
        )
    if not solution.success:
        raise ConvergenceError("the boundary layer's equations did not converge")
    level = np.maximum.accumulate(solution.y[3].clip(0, 1))
    height = cumulative_trapezoid(table(level)[2], solution.x, initial=0)
    return Layer(solution.y[4, 0], solution.y[2, 0], float(np.interp(0.99, level, height)))


def _first_guess(g: Floats, C: Floats, Pr: Floats) -> tuple[Floats, Floats]:
    """A mesh and a first guess of the unknowns.

    Both f' and the integral of C/Pr over g rise like a tanh.
    """
    conduction = cumulative_trapezoid(C / Pr, g, initial=0)
    widest = np.sqrt(max(conduction[-1], (C / Pr)[g > 0.5].max(), 1.0))
    eta = _EDGE * widest * np.linspace(0, 1, _FIRST_NODES) ** 2
    width = 1.7 * np.sqrt(conduction[-1])
    speed = np.tanh(eta / 1.5)
    share = np.tanh(eta / width)
    level = np.interp(share * conduction[-1], conduction, g)
    shear = np.interp(level, g, C) * (1 - speed**2) / 1.5
    heat = (1 - share**2) / width
    return eta, np.array(
        [1.5 * np.log(np.cosh(eta / 1.5)), speed, shear, level, heat * conduction[-1]]
    )
