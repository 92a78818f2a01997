"""air8.csv and spectra.csv: gases of rigid rotors and harmonic oscillators, in 60 digits.

Every property is a numerical derivative of the state. The spectra come from the nonlinear rate
equations of Fujii and Hornung, linearised numerically too.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import mpmath
from mpmath import exp, fdot, fsum, log, mpf, pi, sqrt

from .files import Document, Row, bundled, cases, each_solved

_DIGITS = 60
_STEP = "1e-22"  # relative, of central differences
_AVOGADRO, _BOLTZMANN, _PLANCK = "6.02214076e23", "1.380649e-23", "6.62607015e-34"


def _gas_constant() -> mpf:
    return mpf(_AVOGADRO) * mpf(_BOLTZMANN)


class Particle:
    """A species. Its energies are over R, in K."""

    def __init__(self, record: Document) -> None:
        kelvin = 1 / _gas_constant() if record.get("energy_unit") == "J/mol" else 1
        self.atoms = record.get("elements", {}) | {"charge": record.get("charge", 0)}
        self.molar_mass = mpf(record["molar_mass"]) / 1000
        self.rotation = record.get("rotation")
        self.modes = [mpf(theta) for theta in record.get("vibration", [])]
        self.formation = mpf(record["formation_energy"]) * kelvin
        self.levels = [(g, mpf(energy) * kelvin) for g, energy in record["levels"]]

    def ln_Q(self, T: mpf) -> mpf:
        """Of a mole in a cubic metre, with the energy of formation."""
        mass = self.molar_mass / mpf(_AVOGADRO)
        Q = (2 * pi * mass * mpf(_BOLTZMANN) * T / mpf(_PLANCK) ** 2) ** 1.5 / mpf(_AVOGADRO)
        Q *= T / self.rotation if self.rotation else 1
        Q *= fsum(g * exp(-theta / T) for g, theta in self.levels)
        return log(Q) - fsum(log(1 - exp(-theta / T)) for theta in self.modes) - self.formation / T

    def rigid(self, T: mpf) -> mpf:
        return self.formation + (2.5 if self.rotation else 1.5) * T

    def vibrational(self, T: mpf) -> mpf:
        return fsum(theta / mpmath.expm1(theta / T) for theta in self.modes)

    def electronic(self, T: mpf) -> mpf:
        weights = [g * exp(-theta / T) for g, theta in self.levels]
        return fdot(weights, [theta for _, theta in self.levels]) / fsum(weights)

    def energy(self, T: mpf) -> mpf:
        return self.rigid(T) + self.vibrational(T) + self.electronic(T)


class Mixture:
    def __init__(self, preset: str) -> None:
        self.preset = bundled("presets")[preset]
        records = bundled(self.preset["thermo"])["species"]
        self.species = {name: Particle(records[name]) for name in self.preset["species"]}
        fed = {self.species[name]: mpf(str(x)) for name, x in self.preset["mixture"].items()}
        mass = fsum(x * particle.molar_mass for particle, x in fed.items())
        self.cold_moles = fsum(fed.values()) / mass
        present = {atom for j in self.species.values() for atom, count in j.atoms.items() if count}
        self.totals = {
            atom: fsum(x * j.atoms.get(atom, 0) for j, x in fed.items()) / mass
            for atom in sorted(present)
        }

    def equilibrium(self, rho: mpf, T: mpf) -> list[mpf]:
        """The amounts in mol/kg, by Newton's method on ln(gains) = ln(losses) of each element."""
        counts = [[j.atoms.get(atom, 0) for j in self.species.values()] for atom in self.totals]
        formulas = mpmath.matrix(counts)
        ln_standard = mpmath.matrix([j.ln_Q(T) - log(rho) for j in self.species.values()])
        potentials = mpmath.zeros(len(counts), 1)
        for _ in range(500):
            n = (ln_standard + formulas.T * potentials).apply(exp)
            misses, slopes = [], []
            for row, total in zip(counts, self.totals.values(), strict=True):
                gains = [max(a, 0) * amount for a, amount in zip(row, n, strict=True)]
                losses = [max(-a, 0) * amount for a, amount in zip(row, n, strict=True)]
                gained, lost = fsum(gains), fsum(losses) + total
                misses.append(log(gained / lost))
                slopes.append([fdot(gains, a) / gained - fdot(losses, a) / lost for a in counts])
            step = mpmath.lu_solve(slopes, misses)
            size = mpmath.norm(step, mpmath.inf)
            if size < mpf(10) ** (8 - _DIGITS):
                return list(n)
            potentials -= step * min(1, 5 / size)
        raise ArithmeticError(f"no equilibrium at {rho} kg/m3 and {T} K")

    def weighted(self, n: Sequence[mpf], of_species: Callable[[Particle], mpf]) -> mpf:
        return _gas_constant() * fdot(n, map(of_species, self.species.values()))


def _slope(function: Callable[[mpf], mpf], x: mpf) -> mpf:
    step = x * mpf(_STEP)
    return (function(x + step) - function(x - step)) / (2 * step)


def air8() -> list[Row]:
    with mpmath.workdps(_DIGITS):
        air = Mixture("air8")
        return each_solved("air8.csv", lambda case: _state(air, mpf(case.rho), mpf(case["T"])))


def _state(gas: Mixture, rho: mpf, T: mpf) -> dict[str, float]:
    def pressure(rho: mpf, T: mpf) -> mpf:
        return rho * T * gas.weighted(gas.equilibrium(rho, T), lambda _: 1)

    def energy(T: mpf) -> mpf:
        return gas.weighted(gas.equilibrium(rho, T), lambda j: j.energy(T))

    def frozen_speed(of_species: Callable[[Particle, mpf], mpf]) -> mpf:
        cv = _slope(lambda T: gas.weighted(n, lambda j: of_species(j, T)), T)
        return sqrt((1 + p / (rho * T * cv)) * p / rho)

    n = gas.equilibrium(rho, T)
    p, e, cv = pressure(rho, T), energy(T), _slope(energy, T)
    by_rho = _slope(lambda rho: pressure(rho, T), rho)
    by_T = _slope(lambda T: pressure(rho, T), T)
    cp = cv + T * by_T**2 / (rho**2 * by_rho)
    mixing = _gas_constant() * fsum(amount * (1 - log(rho * amount)) for amount in n)
    state = {
        "p": p,
        "Z": fsum(n) / gas.cold_moles,
        "e": e,
        "h": e + p / rho,
        "s": e / T + gas.weighted(n, lambda j: j.ln_Q(T)) + mixing,
        "cv_eq": cv,
        "cp_eq": cp,
        "gamma_eq": cp / cv,
        "gamma_s": cp / cv * by_rho * rho / p,
        "a_eq": sqrt(cp / cv * by_rho),
        "a_frozen": frozen_speed(Particle.energy),
        "a_inf": frozen_speed(lambda j, T: j.rigid(T) + j.electronic(T)),
    }
    state |= {f"X_{name}": amount / fsum(n) for name, amount in zip(gas.species, n, strict=True)}
    return {name: float(value) for name, value in state.items()}


class _Reaction(NamedTuple):
    reactants: Counter[str]
    products: Counter[str]
    has_third_body: bool
    record: Document

    @classmethod
    def of(cls, record: Document) -> "_Reaction":
        sides = Counter[str](), Counter[str]()
        for side, text in zip(sides, record["equation"].split("<=>"), strict=True):
            for count, name in re.findall(r"(?:(\d) )?([A-Z]\w*)", text):
                side[name] += int(count or 1)
        has_third_body = all(side.pop("M", 0) for side in sides)
        return cls(*sides, has_third_body, record)


class _Kinetics:
    """The unknowns are the amounts, each molecule's Tv, and last T and rho."""

    def __init__(self, gas: Mixture, frozen_electrons_at: mpf | None) -> None:
        self._gas, self._frozen_at = gas, frozen_electrons_at
        self._rates = bundled(*gas.preset["rates"])
        listed = map(_Reaction.of, self._rates["reactions"])
        self._reactions = [r for r in listed if {*r.reactants, *r.products} <= gas.species.keys()]
        self.molecules = [name for name, j in gas.species.items() if j.modes]

    def terms(self, unknowns: Sequence[mpf]) -> list[mpf]:
        """The rate of change of each amount and each Tv, and last e and p."""
        species = self._gas.species
        *rest, T, rho = unknowns
        n = dict(zip(species, rest, strict=False))
        Tv = dict(zip(self.molecules, rest[len(n) :], strict=True))
        p = rho * _gas_constant() * T * fsum(n.values())
        production = self._production({name: rho * n[name] for name in n}, T)
        heating = [(T - Tv[name]) * self._relaxation_rate(name, n, p, T) for name in Tv]
        energies = [
            j.rigid(T) + j.vibrational(Tv.get(name, T)) + j.electronic(self._frozen_at or T)
            for name, j in species.items()
        ]
        e = _gas_constant() * fdot(n.values(), energies)
        return [*(production[name] / rho for name in n), *heating, e, p]

    def _production(self, c: dict[str, mpf], T: mpf) -> dict[str, mpf]:
        production = dict.fromkeys(c, mpf(0))
        for reactants, products, has_third_body, law in self._reactions:
            change = {name: products[name] - reactants[name] for name in c}
            k = law["C"] * T ** law.get("eta", 0) * exp(-law["theta"] / T)
            if has_third_body:
                k *= fsum(law.get("efficiencies", {}).get(name, 1) * c[name] for name in c)
            K = exp(fsum(nu * self._gas.species[name].ln_Q(T) for name, nu in change.items()))
            forward = mpmath.fprod(c[name] ** nu for name, nu in reactants.items())
            backward = mpmath.fprod(c[name] ** nu for name, nu in products.items()) / K
            for name, nu in change.items():
                production[name] += nu * k * (forward - backward)
        return production

    def _relaxation_rate(self, name: str, n: dict[str, mpf], p: mpf, T: mpf) -> mpf:
        """1/tau: Camac's where the data have it, and else Millikan and White's."""
        if camac := self._rates.get("relaxation", {}).get(name):
            return p * camac["B"] * exp(-camac["A"] / mpmath.cbrt(T))
        molecule, rate = self._gas.species[name], mpf(0)
        for partner, amount in zip(self._gas.species.values(), n.values(), strict=True):
            mu = 1000 / (1 / molecule.molar_mass + 1 / partner.molar_mass)
            a = 1.16e-3 * sqrt(mu) * molecule.modes[0] ** (mpf(4) / 3)
            rate += amount * exp(18.42 - a * (1 / mpmath.cbrt(T) - 0.015 * mu**0.25))
        return p / 101325 * rate / fsum(n.values())


def spectra() -> list[Row]:
    rows = []
    states = cases("spectra.csv").groupby(["gas", "electronic", "rho", "T"], sort=False)
    with mpmath.workdps(_DIGITS):
        for (preset, electronic, rho, T), tones in states:
            squared_speed = _response(Mixture(preset), electronic == "frozen", mpf(rho), mpf(T))
            for _, case in tones.iterrows():
                slowness = 1 / sqrt(squared_speed(2 * pi * case.frequency))
                absorption = 2 * pi * abs(slowness.imag) / slowness.real
                solved = {"a_phase": float(1 / slowness.real), "absorption": float(absorption)}
                rows.append({**case, **solved})
    return rows


def _response(gas: Mixture, frozen: bool, rho: mpf, T: mpf) -> Callable[[mpf], mpmath.mpc]:
    """dp/drho in a wave, as a function of its angular frequency."""
    kinetics = _Kinetics(gas, T if frozen else None)
    at_rest = [*gas.equilibrium(rho, T), *[T] * len(kinetics.molecules), T, rho]
    p = kinetics.terms(at_rest)[-1]

    def column(k: int) -> mpmath.matrix:
        def moved(value: mpf) -> mpmath.matrix:
            return mpmath.matrix(kinetics.terms([*at_rest[:k], value, *at_rest[k + 1 :]]))

        return _slope(moved, at_rest[k])

    jacobian = mpmath.matrix([list(column(k)) for k in range(len(at_rest))]).T
    size = len(at_rest) - 1  # all but rho, which drives the rest

    def squared_speed(omega: mpf) -> mpmath.mpc:
        matrix = jacobian[:size, :size] - mpmath.diag([1j * omega] * (size - 1) + [0])
        drive = -jacobian[:size, size]
        drive[size - 1] += p / rho**2  # de = p drho/rho^2
        return fdot(jacobian[size, :size], mpmath.lu_solve(matrix, drive)) + jacobian[size, size]

    return squared_speed
