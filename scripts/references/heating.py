"""heating.csv: the stagnation point in five-species air.

Cantera gives the equilibrium. Transport follows Hirschfelder, Curtiss and Bird, chapter 8, on the
bundled collision integrals. The boundary layer is solved by repeated quadrature on a fine grid.
"""

import math
from typing import NamedTuple

import cantera
import numpy as np
import pandas as pd
from scipy import constants
from scipy.integrate import cumulative_simpson
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.linalg import null_space
from scipy.optimize import brentq

from .files import Row, bundled, each_solved, nasa_gas
from .flows import AIR, Array, settle, shock

_SPECIES = ["N2", "O2", "NO", "N", "O"]
_ETA = np.linspace(0, 10, 4001)


class _Pairs(NamedTuple):
    """Species by species."""

    nD: Array  # the binary diffusivity times the number density
    mu: Array  # the viscosity of a gas of the pair's reduced mass
    A: Array  # Omega(2,2)*/Omega(1,1)*
    B: Array


def _pairs(masses: Array, T: float) -> _Pairs:
    omega11, omega22, B = np.empty((3, len(_SPECIES), len(_SPECIES)))
    for record in bundled("collisions")["collisions"]:
        if set(record["pair"]) <= set(_SPECIES):
            i, j = map(_SPECIES.index, record["pair"])
            B[i, j] = B[j, i] = record["B"]
            for omega, key in (omega11, "omega11"), (omega22, "omega22"):
                curve = PchipInterpolator(np.log(record["T"]), np.log(record[key]))
                omega[i, j] = omega[j, i] = 1e-20 * math.pi * np.exp(curve(math.log(T)))
    reduced = 1 / np.add.outer(1 / masses, 1 / masses)
    speed = np.sqrt(2 * math.pi * constants.k * T / reduced)
    return _Pairs(
        3 / 16 * speed / omega11, 5 / 16 * reduced * speed / omega22, omega22 / omega11, B
    )


def _viscosity(x: Array, masses: Array, pairs: _Pairs) -> float:
    m_i, m_j = masses[:, None], masses[None, :]
    weight = 2 * np.outer(x, x) / pairs.mu * m_i * m_j / (m_i + m_j) ** 2
    np.fill_diagonal(weight, 0)
    H = -weight * (5 / (3 * pairs.A) - 1)
    H += np.diag(x**2 / pairs.mu.diagonal() + (weight * (5 / (3 * pairs.A) + m_j / m_i)).sum(1))
    return _quadratic_form(x, H)


def _translational_conductivity(x: Array, masses: Array, pairs: _Pairs) -> float:
    """Muckenfuss and Curtiss's form."""
    m_i, m_j = masses[:, None], masses[None, :]
    k = 15 / 8 * constants.k * pairs.mu * (m_i + m_j) / (m_i * m_j)
    weight = np.outer(x, x) / (2 * (m_i + m_j) ** 2 * pairs.A * k)
    np.fill_diagonal(weight, 0)
    own = 7.5 * m_i**2 + (6.25 - 3 * pairs.B) * m_j**2 + 4 * m_i * m_j * pairs.A
    L = -weight * m_i * m_j * (13.75 - 3 * pairs.B - 4 * pairs.A)
    L += np.diag(x**2 / k.diagonal() + (weight * own).sum(1))
    return _quadratic_form(x, L)


def _quadratic_form(x: Array, matrix: Array) -> float:
    root = np.sqrt(x)
    return float(root @ np.linalg.solve(matrix / np.outer(root, root), root))


def _internal_conductivity(gas: cantera.Solution, x: Array, masses: Array, pairs: _Pairs) -> float:
    """Hirschfelder and Eucken's, less Mason and Monchick's term where rotation is listed."""
    carried = gas.standard_cp_R - 2.5
    for record in bundled("collisions")["collisions"]:
        if rotation := record.get("rotation"):
            i = _SPECIES.index(record["pair"][0])
            depth = rotation["well_depth"]
            Z = rotation["collisions"] * _parker(depth / 298) / _parker(depth / gas.T)
            f = masses[i] * pairs.nD[i, i] / pairs.mu[i, i]
            carried[i] -= (2.5 - f) ** 2 / (f * (math.pi / 2 * Z + 5 / 3 + f))
    return constants.k * float(np.sum(x * carried / (x / pairs.nD).sum(axis=1)))


def _parker(depth: float) -> float:
    return 1 + math.pi**1.5 * (depth**0.5 / 2 + depth**1.5) + (math.pi**2 / 4 + 2) * depth


def _reactive_conductivity(gas: cantera.Solution, x: Array, pairs: _Pairs) -> float:
    """Butler and Brokaw's. Fluxes are scaled by sqrt(x), so that trace species do no harm."""
    root = np.sqrt(x)
    atoms = np.array([[gas.n_atoms(name, element) for name in _SPECIES] for element in "NO"])
    reactions = null_space(atoms * root)
    friction = np.diag((x / pairs.nD).sum(axis=1)) - np.outer(root, root) / pairs.nD
    heats = reactions.T @ (root * gas.standard_enthalpies_RT)
    return constants.k * float(heats @ np.linalg.solve(reactions.T @ friction @ reactions, heats))


def _properties(gas: cantera.Solution, p: float, T: float) -> tuple[float, float, float, float]:
    """h, rho, mu and k_eq."""
    gas.TP = T, p
    gas.equilibrate("TP", rtol=1e-12)
    x = np.maximum(gas.X, 1e-20)
    masses = gas.molecular_weights / cantera.avogadro
    pairs = _pairs(masses, T)
    k = _translational_conductivity(x, masses, pairs) + _reactive_conductivity(gas, x, pairs)
    k += _internal_conductivity(gas, x, masses, pairs)
    return gas.h, gas.density, _viscosity(x, masses, pairs), k


def _integral(values: Array) -> Array:
    return cumulative_simpson(values, x=_ETA, initial=0)


def _layer(table: CubicSpline, j: int) -> tuple[float, float]:
    """C g'/Pr at the wall, and the height of g = 0.99. `table` gives C, C/Pr and rho_e/rho of g."""
    speed = g = np.tanh(_ETA)
    for _ in range(2000):
        C, conduction, volume = table(g).T
        f = _integral(speed)
        heat = np.exp(-_integral(f / conduction))
        new_g = _integral(heat / conduction)
        # (C f'')' + f f'' = -source, by its integrating factor. That overflows far out.
        decay = np.exp(-np.minimum(_integral(f / C), 600))
        source = np.where(decay > 1e-12, (volume - speed**2) / (1 + j), 0)
        free = _integral(decay / C)
        forced = _integral(-decay * _integral(source / decay) / C)
        new_speed = forced + (1 - forced[-1]) * free / free[-1]
        change = abs(new_speed - speed).max() + abs(new_g / new_g[-1] - g).max()
        speed = speed + 0.3 * (new_speed - speed)
        g = g + 0.3 * (new_g / new_g[-1] - g)
        if change < 1e-9:
            return 1 / new_g[-1], float(np.interp(0.99, g, _integral(volume)))
    raise ArithmeticError("the boundary layer did not converge")


def _solve(case: pd.Series) -> dict[str, float]:
    gas = nasa_gas(_SPECIES)
    gas.TPX = case.T_inf, case.p_inf, AIR
    total_enthalpy = gas.h + case.u**2 / 2
    shock(gas, case.u, frozen=False)
    entropy, behind = gas.s, gas.P

    def excess(p: float) -> float:
        settle(gas, "s", entropy, p)
        return gas.h - total_enthalpy

    p_edge = brentq(excess, behind, 1.2 * behind, xtol=1e-6)
    T = np.linspace(case.T_wall, gas.T, 300)
    h, rho, mu, k = np.array([_properties(gas, p_edge, value) for value in T]).T
    cp = CubicSpline(T, h)(T, 1)
    C = rho * mu / (rho[-1] * mu[-1])
    table = CubicSpline((h - h[0]) / (h[-1] - h[0]), np.c_[C, C * k / (mu * cp), rho[-1] / rho])
    gradient = math.sqrt(2 * (p_edge - case.p_inf) / rho[-1]) / case.radius
    solved = {"p_e": p_edge, "T_e": T[-1]}
    for j, shape in enumerate(["cylinder", "sphere"]):
        heat, height = _layer(table, j)
        stretch = (1 + j) * gradient
        solved[f"q_{shape}"] = math.sqrt(stretch * rho[-1] * mu[-1]) * (h[-1] - h[0]) * heat
        solved[f"thickness_{shape}"] = math.sqrt(mu[-1] / (rho[-1] * stretch)) * height
    return solved


def stagnation_points() -> list[Row]:
    return each_solved("heating.csv", _solve)
