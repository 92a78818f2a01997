"""relaxation-1T.csv and relaxation-2T.csv: air behind a normal shock, on Park's rates.

The unknowns are the mass fractions, the vibrational energy and a particle's time. At each step, T
and u are found from the three conserved fluxes.
"""

import math
from collections.abc import Callable

import cantera
import numpy as np
import pandas as pd
from scipy import constants
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, newton

from .files import Row, bundled, cases, nasa_gas
from .flows import Array

_R = cantera.gas_constant  # Cantera counts in kmol


def park_air(preset: str) -> cantera.Solution:
    names = bundled("presets")[preset]["species"]
    gas = nasa_gas(names)
    for law in bundled("rates-park")["reactions"]:
        words = law["equation"].split()
        if not {word for word in words if word[0].isalpha()} <= {*names, "M"}:
            continue
        reactants = law["equation"].partition(" <=> ")[0].split(" + ")
        order = sum(int(term[0]) if term[0].isdigit() else 1 for term in reactants)
        factor = law["C"] * 1000.0 ** (order - 1)
        rate = cantera.ArrheniusRate(factor, law.get("eta", 0), law["theta"] * _R)
        third_body = None
        if "M" in words:
            efficiencies = law.get("efficiencies", {}) | {"e-": 0}
            own = {name: share for name, share in efficiencies.items() if name in names}
            third_body = cantera.ThirdBody(efficiencies=own)
        gas.add_reaction(
            cantera.Reaction(equation=law["equation"], rate=rate, third_body=third_body)
        )
    return gas


class _Shock:
    """The flow at one temperature."""

    def __init__(self, preset: str, u: float, p: float, T: float) -> None:
        self.gas = gas = park_air(preset)
        gas.TPX = T, p, "N2:0.79, O2:0.21"
        self.masses = gas.molecular_weights
        self.flux = gas.density * u
        self.impulse = u + p / self.flux
        self.total_enthalpy = gas.h + u**2 / 2
        self.start = np.r_[gas.Y, 0.0]
        self._ahead = u

    def state(self, unknowns: Array) -> dict[str, float]:
        n = unknowns[: len(self.masses)] / self.masses
        return self._behind(n, lambda T: n @ self.enthalpies(T))

    def slopes(self, _x: float, unknowns: Array) -> Array:
        state = self.state(unknowns)
        self.gas.set_unnormalized_mass_fractions(unknowns[:-1])
        self.gas.TD = state["T"], state["rho"]
        return np.r_[self.gas.net_production_rates * self.masses / self.flux, 1 / state["u"]]

    def enthalpies(self, T: float) -> Array:
        self.gas.TP = T, 1e5
        return self.gas.standard_enthalpies_RT * _R * T

    def _behind(self, n: Array, enthalpy: Callable[[float], float]) -> dict[str, float]:
        def temperature(u: float) -> float:
            return u * (self.impulse - u) / (_R * n.sum())

        def miss(u: float) -> float:
            return enthalpy(temperature(u)) + u**2 / 2 - self.total_enthalpy

        u = brentq(miss, 0.02 * self._ahead, 0.3 * self._ahead, xtol=1e-12)
        p = self.flux * (self.impulse - u)
        return {"T": temperature(u), "rho": self.flux / u, "p": p, "u": u}


class _LaggingShock(_Shock):
    """Neutral air at two temperatures. What is neither translation nor rotation follows Tv."""

    def __init__(self, preset: str, u: float, p: float, T: float) -> None:
        super().__init__(preset, u, p, T)
        self._names = self.gas.species_names
        self._thetas = bundled("molecules")["vibration"]
        self._rigid = _R * np.array([3.5 if name in self._thetas else 2.5 for name in self._names])
        self._Tv = T
        Y = self.start[:-1]
        self.start = np.r_[Y, Y / self.masses @ self._internal(T), 0.0]

    def _internal(self, Tv: float) -> Array:
        return self.enthalpies(Tv) - self._rigid * Tv

    def state(self, unknowns: Array) -> dict[str, float]:
        n, internal = unknowns[:-2] / self.masses, unknowns[-2]
        self._Tv = newton(lambda Tv: n @ self._internal(Tv) - internal, self._Tv + 1, tol=1e-7)
        return self._behind(n, lambda T: n @ self._rigid * T + internal) | {"Tv": self._Tv}

    def slopes(self, _x: float, unknowns: Array) -> Array:
        state = self.state(unknowns)
        T, Tv, rho = state["T"], state["Tv"], state["rho"]
        gas, Y = self.gas, unknowns[:-2]
        gas.set_unnormalized_mass_fractions(Y)
        gas.TD = math.sqrt(T * Tv), rho
        at_mean = gas.forward_rates_of_progress
        gas.TD = T, rho
        stoichiometry = gas.product_stoich_coeffs - gas.reactant_stoich_coeffs
        dissociates = stoichiometry.sum(axis=0) > 0
        forward = np.where(dissociates, at_mean, gas.forward_rates_of_progress)
        production = stoichiometry @ (forward - gas.reverse_rates_of_progress)

        c = rho * Y / self.masses
        gain = production @ self._internal(Tv)  # species come and go with their mean energy
        for j, name in enumerate(self._names):
            for theta in self._thetas.get(name, []):
                lag = _R * theta * (1 / math.expm1(theta / T) - 1 / math.expm1(theta / Tv))
                gain += c[j] * lag / self._time(j, c, T)
        return np.r_[production * self.masses / self.flux, gain / self.flux, 1 / state["u"]]

    def _time(self, j: int, c: Array, T: float) -> float:
        """Millikan and White's, with Park's own pairs and his collision limit."""
        name = self._names[j]
        listed = bundled("rates-park")["pair_relaxation"][name]
        rate = 0.0
        for partner, mass, concentration in zip(self._names, self.masses, c, strict=True):
            mu = 1 / (1 / self.masses[j] + 1 / mass)
            a = 1.16e-3 * mu**0.5 * self._thetas[name][0] ** (4 / 3)
            law = listed.get(partner) or listed.get("M") or {"a": a, "b": 0.015 * mu**0.25}
            atm_s = math.exp(law["a"] * (T ** (-1 / 3) - law["b"]) - 18.42)
            rate += concentration * _R * T / (constants.atm * atm_s)
        speed = math.sqrt(8 * _R * T / (math.pi * self.masses[j]))
        return 1 / rate + 1 / (c.sum() * cantera.avogadro * 3e-21 * (50000 / T) ** 2 * speed)


def _profile(shock: _Shock, places: pd.DataFrame) -> list[Row]:
    x = places.x.to_numpy()
    path = solve_ivp(shock.slopes, (0, x[-1]), shock.start, "LSODA", x, rtol=1e-9, atol=1e-18)
    if not path.success:
        raise ArithmeticError(path.message)
    rows = []
    for (_, case), unknowns in zip(places.iterrows(), path.y.T, strict=True):
        n = unknowns[: len(shock.masses)] / shock.masses
        X = {f"X_{name}": x for name, x in zip(shock.gas.species_names, n / n.sum(), strict=True)}
        rows.append({**case, "t": unknowns[-1], **shock.state(unknowns), **X})
    return rows


def _profiles(name: str, kind: type[_Shock]) -> list[Row]:
    shocks = cases(name).groupby(["gas", "u1", "p1", "T1"], sort=False)
    return [row for flight, places in shocks for row in _profile(kind(*flight), places)]


def one_temperature() -> list[Row]:
    return _profiles("relaxation-1T.csv", _Shock)


def two_temperatures() -> list[Row]:
    return _profiles("relaxation-2T.csv", _LaggingShock)
