"""model-sound.csv: absorption in cool gas of fixed composition, from the bundled transfer rates.

The pools' rate equations are solved at each frequency for a complex heat capacity. The total solves
the Navier-Stokes dispersion relation with Cantera's transport, and adds Kohler's diffusion.
"""

import math
from collections.abc import Iterator

import cantera
import numpy as np
import pandas as pd
from scipy import constants

from .files import Document, Row, bundled, each_solved, nasa_records
from .flows import Array

_WITH_HELIUM = "example_data/ammonia-CO-H2-Alzueta-2023.yaml"
_AS_IN_ISO_9613 = {"N2": [3352.0], "O2": [2239.1]}
_NON_LINEAR = "H2O", "CH4", "SF6"
_POWERS_OF_T = {"B": -1 / 3, "C": -2 / 3, "D": -1, "E": -2, "F": 1, "G": 2}


def _capacity(thetas: list[float], T: float) -> float:
    x = np.array(thetas) / T
    return float(np.sum((x / 2 / np.sinh(x / 2)) ** 2))


def _coefficient(law: Document, T: float) -> float:
    T = float(np.clip(T, *law.get("temperatures", (T, T))))
    return sum(
        term["A"]
        * T ** term.get("n", 0)
        * math.exp(sum(term.get(key, 0) * T**power for key, power in _POWERS_OF_T.items()))
        for term in law["terms"]
    )


class _Vibration:
    def __init__(self, x: dict[str, float], p: float, T: float) -> None:
        self._x, self._p, self._T = x, p, T
        self._data = bundled("rates-transfer")
        self._pools: dict[str, list[float]] = {}
        vibrations = bundled("molecules")["vibration"] | _AS_IN_ISO_9613
        for name in x.keys() & vibrations.keys():
            modes = self._pools[name] = sorted(vibrations[name])
            for pool, count in self._data["pools"].get(name, {}).get("apart", {}).items():
                self._pools[f"{name}:{pool}"] = [modes.pop() for _ in range(count)]

    def heat_capacity(self, omega: float) -> complex:
        """Over R. With y = dT_pool/dT, (i omega c + K) y = K 1."""
        c = np.array(
            [self._share(pool) * _capacity(self._pools[pool], self._T) for pool in self._pools]
        )
        K = np.zeros((len(c), len(c)))
        for rate, energies in self._processes():
            b = np.array([energies.get(pool, 0.0) for pool in self._pools]) / self._T
            K += rate * np.outer(b, b)
        return complex(c @ np.linalg.solve(1j * omega * np.diag(c) + K, K.sum(axis=1)))

    def _share(self, pool: str) -> float:
        return self._x[pool.partition(":")[0]]

    def _quanta(self, theta: float) -> float:
        return 1 / math.expm1(theta / self._T)

    def _processes(self) -> Iterator[tuple[float, dict[str, float]]]:
        """Each one's one-way rate for a molecule of the gas, and what it gives each pool, in K."""
        for pool, thetas in self._pools.items():
            for partner, x in self._x.items():
                laws = self._laws(pool, partner)
                meetings = self._share(pool) * x * self._p / (constants.k * self._T)
                for (taker, quanta), law in laws.items():
                    k = _coefficient(law, self._T) * meetings
                    if taker:
                        given, taken = thetas[0], self._pools[taker][0]
                        boost = 1 if law["kind"] == "k_net" else (1 + self._quanta(taken)) ** quanta
                        rate = k * thetas.count(given) * self._quanta(given) * boost
                        yield rate, {pool: -given, taker: quanta * taken}
                    elif law["kind"] != "p_tau":
                        entry = (
                            self._data["pools"].get(pool, {}).get("entry", thetas.count(thetas[0]))
                        )
                        for theta in thetas[:entry]:
                            boost = 1 + self._quanta(theta) if law["kind"] == "k_tau" else 1
                            yield k * self._quanta(theta) * boost, {pool: -theta}
                own = laws.get((None, 1))
                if own is None or own["kind"] == "p_tau":
                    p_tau = _coefficient(own, self._T) if own else self._plain_time(pool, partner)
                    rate = self._share(pool) * x * self._p / p_tau * _capacity(thetas, self._T)
                    yield rate, {pool: -self._T}

    def _laws(self, pool: str, partner: str) -> dict[tuple[str | None, int], Document]:
        """By taker and quanta. A partner's own law replaces that for any partner, M."""
        return {
            (law.get("taker"), law.get("quanta", 1)): law
            for who in ("M", partner)
            for law in self._data["transfers"]
            if (law["giver"], law["partner"]) == (pool, who)
            and law.get("taker", pool) in self._pools
        }

    def _plain_time(self, name: str, partner: str) -> float:
        """Millikan and White's p tau, Pa s."""
        mu = 1 / sum(1 / nasa_records()[species]["molar_mass"] for species in (name, partner))
        a = 1.16e-3 * mu**0.5 * self._pools[name][0] ** (4 / 3)
        return constants.atm * math.exp(a * (self._T ** (-1 / 3) - 0.015 * mu**0.25) - 18.42)


def _per_wavelength(squared_slowness: complex) -> float:
    slowness = np.sqrt(squared_slowness)
    return float(2 * np.pi * abs(slowness.imag) / slowness.real)


def _rotation(name: str) -> float:
    is_atom = sum(nasa_records()[name]["elements"].values()) == 1
    return 0.0 if is_atom else 1.5 if name in _NON_LINEAR else 1.0


def _total(x: dict[str, float], p: float, T: float, omega: float) -> float:
    """For H2, N2 and atoms, whose vibration is frozen at these frequencies."""
    species = cantera.Species.list_from_file(_WITH_HELIUM)
    named = {record.name: record for record in species}
    gas = cantera.Solution(
        thermo="ideal-gas",
        species=[named[name.upper()] for name in x],
        transport_model="multicomponent" if len(x) > 1 else "mixture-averaged",
    )
    gas.TPX = T, p, list(x.values())
    collisions = {"H2": 280, "N2": 63.3 * math.exp(-16.7 / T ** (1 / 3))}  # Sutherland and Bass's
    cv = 1.5 + 0j
    for name, cp in zip(x, gas.standard_cp_R, strict=True):
        tau = collisions.get(name, 0) * math.pi * gas.viscosity / (4 * p)
        cv += x[name] * (cp - 2.5) / (1 + 1j * omega * tau)

    # With s = (k/omega)^2 p/rho, the dispersion relation is a s^2 + b s = cv.
    viscous = 4j / 3 * omega * gas.viscosity / p
    thermal = 1j * omega * gas.thermal_conductivity * gas.density * T / p**2
    a = -thermal * (1 + viscous)
    b = cv * (1 + viscous) + 1 + thermal
    return _per_wavelength(2 * cv / (b + np.sqrt(b * b + 4 * a * cv))) + _diffusion(gas, omega, cv)


def _diffusion(gas: cantera.Solution, omega: float, cv: complex) -> float:
    friction: Array = -np.outer(gas.X, gas.X) / gas.binary_diff_coeffs
    friction -= np.diag(friction.sum(axis=1))
    ratios = friction @ (gas.thermal_diff_coeffs / (gas.density * gas.Y))
    drive = gas.X - gas.Y + ratios / (1 + cv.real)
    return float(np.pi * omega * gas.density / gas.P * drive @ np.linalg.pinv(friction) @ drive)


def _solve(case: pd.Series) -> dict[str, float]:
    x = {name: float(share) for name, share in (part.split(":") for part in case.mixture.split())}
    omega = 2 * np.pi * case.frequency
    if case.quantity == "absorption_total":
        return {"model": _total(x, case.p, case["T"], omega)}
    cv = 1.5 + sum(share * _rotation(name) for name, share in x.items())
    cv += _Vibration(x, case.p, case["T"]).heat_capacity(omega)
    return {"model": _per_wavelength(cv / (cv + 1))}


def absorptions() -> list[Row]:
    return each_solved("model-sound.csv", _solve)
