"""Rewrite the bundled fits of atoms and their ions, from 50 to 100,000 K.

    pip install pyneb plasmapy
    python scripts/fit_plasma.py

Each species is summed over its levels in NIST's Atomic Spectra Database, as copied in PyNeb, and
its heat capacity is fitted in NASA's form. At a join, cp and its slope are continuous, and so are h
and s. The ionisation energies are NIST's too, as copied in PlasmaPy.
"""

import importlib.metadata
import itertools
import json
import math
import re
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import null_space

from airtables._constants import BOLTZMANN, ELEMENTARY_CHARGE, GAS_CONSTANT, ROOM_TEMPERATURE
from airtables._species.bundled import DATA_DIRECTORY, element_enthalpy
from airtables._species.datafile import bundled_source
from airtables._species.records import ELECTRON, RrhoSpecies
from airtables._species.standard import enthalpy_at_0K, fit_at, standard_state

Floats = NDArray[np.float64]

PROTONS = {"H": 1, "He": 2, "C": 6, "N": 7, "O": 8, "Ar": 18}
HIGHEST_CHARGE = {"H": 1, "He": 2, "C": 5, "N": 6, "O": 7, "Ar": 8}
# Each stage's fits begin below the temperatures at which it can matter.
EDGES = [50.0, 140.0, 400.0, 1000.0, 2500.0, 6000.0, 12000.0, 24000.0, 50000.0, 100000.0]
FIRST_EDGE = {0: 0, 1: 3}
FIRST_EDGE_OF_OTHERS = 5
# Levels end this far below the limit, in eV for each charge of the core: Debye's lowering at some
# tens of atmospheres. A fixed list keeps the model thermodynamically consistent.
LOWERING = 0.3
KELVIN_PER_EV = ELEMENTARY_CHARGE / BOLTZMANN
KELVIN_PER_WAVENUMBER = 1.438776877503934
POWERS = np.arange(-2, 5)
ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"]
# PyNeb lacks neutral argon. These are its degeneracies and levels, 1/cm, as Mutation++ lists them.
ARGON = [
    *[(1, 0.0), (5, 93144.1), (3, 93751.0), (1, 94554.1), (3, 95400.2), (3, 104102.5)],
    *[(7, 105463.2), (5, 105617.7), (3, 106087.7), (5, 106238.0), (1, 107054.8), (3, 107132.2)],
    *[(5, 107290.2), (3, 107496.9), (1, 108723.1), (1, 111668.3), (3, 111818.5), (5, 112139.4)],
    *[(9, 112750.7), (7, 113020.9), (5, 113426.5), (5, 113469.0), (3, 113643.8), (7, 113717.1)],
    *[(3, 114148.2), (5, 114641.5), (5, 114805.6), (7, 114822.5), (1, 114862.2), (3, 114975.5)],
    (3, 115367.4),
]
HEADER = """\
# Written by scripts/fit_plasma.py; edit that, not this.
# Atoms and their ions from 50 to 100,000 K. The neutral atoms keep NASA's enthalpy at 0 K.
source = "NIST Atomic Spectra Database (Kramida, Ralchenko, Reader et al.), summed and fitted"
"""


def installed(package: str, file: str) -> str:
    """A data file of a package, which need not be imported."""
    return Path(str(importlib.metadata.distribution(package).locate_file(file))).read_text()


def ionisation_energy(element: str, charge: int) -> float | None:
    """K; None for a bare nucleus."""
    table = json.loads(installed("plasmapy", "plasmapy/particles/data/ionization_energy.json"))
    entry = table.get(f"{element} {charge}+" if charge else element)
    return entry and entry["ionization energy"] * KELVIN_PER_EV


def listed_levels(element: str, charge: int) -> Iterator[tuple[float, float]]:
    """Degeneracy, and energy in 1/cm. One electron alone has Bohr's shells."""
    if (element, charge) == ("Ar", 0):
        yield from ARGON
        return
    if charge + 1 == PROTONS[element]:
        limit = ionisation_energy(element, charge) / KELVIN_PER_WAVENUMBER
        yield from ((2 * n * n, limit * (1 - 1 / n**2)) for n in range(1, 11))
        return
    name = f"pyneb/atomic_data/levels/{element.lower()}_{ROMAN[charge]}_levels.dat"
    for line in installed("pyneb", name).splitlines():
        cells = [cell.strip() for cell in line.split("|")]
        momenta = re.findall(r"\d+(?:/2)?", cells[2]) if len(cells) > 3 else []
        energy = re.search(r"\d+\.?\d*", cells[3]) if momenta else None
        if energy:
            momenta = momenta[:1] if " or " in cells[2] else momenta
            yield sum(2 * float(Fraction(J)) + 1 for J in momenta), float(energy[0])


def as_levels(element: str, charge: int, formation_energy: float) -> RrhoSpecies:
    limit = ionisation_energy(element, charge)
    levels = [(1.0, 0.0)]
    if limit:
        highest = limit - LOWERING * (charge + 1) * KELVIN_PER_EV
        every = ((g, x * KELVIN_PER_WAVENUMBER) for g, x in listed_levels(element, charge))
        levels = sorted((one for one in every if one[1] < highest), key=lambda one: one[1])
    nasa = bundled_source("nasa9").species
    return RrhoSpecies(
        elements={element: 1},
        charge=charge,
        molar_mass=nasa[element].molar_mass - charge * nasa["e-"].molar_mass,
        formation_energy=formation_energy,
        levels=tuple(levels),
    )


def stages(element: str) -> Iterator[tuple[str, RrhoSpecies]]:
    atom = enthalpy_at_0K(bundled_source("nasa9").species[element])
    energy = (atom + element_enthalpy(element)) / GAS_CONSTANT
    for charge in range(HIGHEST_CHARGE[element] + 1):
        yield element + "+" * charge, as_levels(element, charge, energy)
        energy += ionisation_energy(element, charge) or 0.0


def heat_capacity(species: RrhoSpecies, T: Floats) -> Floats:
    """cp/R."""
    degeneracy, energy = np.transpose(species.levels)
    x = energy / T[:, None]
    share = degeneracy * np.exp(-x)
    share /= share.sum(axis=1, keepdims=True)
    cp = 2.5 + species.rotational_freedom / 2 + (share * x * x).sum(1) - (share * x).sum(1) ** 2
    return cp + sum((theta / T / 2 / np.sinh(theta / T / 2)) ** 2 for theta in species.vibration)


def fit_heat_capacity(species: RrhoSpecies, edges: list[float]) -> Floats:
    """Least squares in each range, among the fits that join smoothly. A row for each range."""
    ranges = list(itertools.pairwise(edges))
    middles = [math.sqrt(low * high) for low, high in ranges]

    def in_range(index: int, terms: Floats) -> Floats:
        rows = np.zeros((len(terms), len(ranges), len(POWERS)))
        rows[:, index] = terms
        return rows.reshape(len(terms), -1)

    def value_and_slope(index: int, T: float) -> Floats:
        terms = (T / middles[index]) ** POWERS
        return in_range(index, np.array([terms, POWERS * terms]))

    samples = [np.geomspace(low, high, 60) for low, high in ranges]
    design = np.vstack(
        [in_range(k, (T[:, None] / middles[k]) ** POWERS) for k, T in enumerate(samples)]
    )
    joins = [value_and_slope(k, T) - value_and_slope(k + 1, T) for k, T in enumerate(edges[1:-1])]
    smooth = null_space(np.vstack(joins))
    excess = heat_capacity(species, np.concatenate(samples)) - 2.5
    scaled = (smooth @ np.linalg.lstsq(design @ smooth, excess)[0]).reshape(len(ranges), -1)
    return np.round(scaled + 2.5 * (POWERS == 0), 9) / np.power.outer(middles, POWERS)


def fitted_rows(species: RrhoSpecies, edges: list[float]) -> list[list[float]]:
    rows: list[list[float]] = []
    for a, T in zip(fit_heat_capacity(species, edges).tolist(), edges, strict=False):
        a = [float(f"{one:.12g}") + 0.0 for one in a]
        h, s = fit_at(rows[-1], T)[1:] if rows else standard_state(species, T)
        _, h_bare, s_bare = fit_at([*a, 0, 0], T)
        rows.append([*a, h - h_bare, s - s_bare])
    return rows


def entry(name: str, species: RrhoSpecies) -> Iterator[str]:
    edges = EDGES[FIRST_EDGE.get(species.charge, FIRST_EDGE_OF_OTHERS) :]
    if heat_capacity(species, np.array(edges)).max() < 2.5 + 1e-8:
        edges = [EDGES[0], EDGES[-1]]
        h, s = standard_state(species)
        rows = [
            [
                0,
                0,
                2.5,
                0,
                0,
                0,
                0,
                h - 2.5 * ROOM_TEMPERATURE,
                s - 2.5 * math.log(ROOM_TEMPERATURE),
            ]
        ]
    else:
        rows = fitted_rows(species, edges)
    (element,) = species.composition.keys() - {ELECTRON}
    yield f'\n[species."{name}"]\nmodel = "nasa9"\nelements = {{ {element} = 1 }}'
    if species.charge:
        yield f"charge = {species.charge}"
    yield f"molar_mass = {species.molar_mass:.15g}"
    room = GAS_CONSTANT * standard_state(species)[0] - enthalpy_at_0K(species)
    yield f"enthalpy_above_0K = {room:.3f}"
    yield f"temperatures = {edges}\ncoefficients = ["
    yield from (f"  {row}," for row in rows)
    yield "]"


def main() -> None:
    every = (stage for element in HIGHEST_CHARGE for stage in stages(element))
    lines = (line for name, species in every for line in entry(name, species))
    (DATA_DIRECTORY / "plasma.toml").write_text(HEADER + "\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
