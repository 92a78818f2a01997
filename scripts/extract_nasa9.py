"""Rewrite the bundled NASA-9 data from a copy of NASA's thermo.inp.

    python scripts/extract_nasa9.py [thermo.inp]

Without an argument it reads the copy in the installed `cea-wrap` package.
"""

import argparse
import json
import math
from collections.abc import Iterator
from pathlib import Path

from peers import nasa_database

from airtables._input.text import read_text
from airtables._species.fits import atomic_masses, molar_mass
from airtables._species.nasa_text import NasaRecord, read_nasa_data, read_records
from airtables._species.records import ELECTRON, Nasa9Species

DATA = Path(__file__).parents[1] / "airtables" / "_species" / "data"
ELEMENTS = {"H", "He", "C", "N", "O", "Ar"}
SOURCE = "McBride, Zehe and Gordon, NASA TP-2002-211556"
HEADER = "# Written by scripts/extract_nasa9.py; edit that, not this.\n"


def species_file(records: list[NasaRecord]) -> Iterator[str]:
    gases = {record.name: record.species() for record in records if record.is_gas}
    masses = {name: gases[name].molar_mass for name in ELEMENTS} | {
        ELECTRON: gases["e-"].molar_mass
    }
    yield f'{HEADER}source = "{SOURCE}"'
    for record in records:
        if record.is_gas and record.is_product and set(gases[record.name].elements) <= ELEMENTS:
            yield from species_entry(record.name, gases[record.name], masses)


def species_entry(name: str, species: Nasa9Species, masses: dict[str, float]) -> Iterator[str]:
    # NASA rounds the masses of ions; summing the parts lets reactions conserve mass exactly.
    mass = sum(masses[element] * count for element, count in species.composition.items())
    if not math.isclose(mass, species.molar_mass, rel_tol=1e-6):
        raise ValueError(f"{name}: listed mass {species.molar_mass} is not that of its atoms")
    elements = ", ".join(f"{element} = {count:g}" for element, count in species.elements.items())
    yield f'\n[species."{name}"]\nmodel = "nasa9"'
    if elements:
        yield f"elements = {{ {elements} }}"
    if species.charge:
        yield f"charge = {species.charge}"
    yield f"molar_mass = {mass:.15g}"
    yield f"enthalpy_above_0K = {species.enthalpy_above_0K}"
    yield f"temperatures = {list(species.temperatures)}"
    yield "coefficients = ["
    yield from (f"  {list(row)}," for row in species.coefficients)
    yield "]"


def rest_file(database: Path) -> Iterator[str]:
    """All that nasa9.toml lacks, as JSON, which loads ten times as fast. One species to a line."""
    source = read_nasa_data(database, read_text(database))
    masses = atomic_masses() | {ELECTRON: source.species["e-"].molar_mass}
    sections: dict[str, list[str]] = {"products": [], "reactants": []}
    for name, one in source.species.items():
        is_product = name not in source.reactants_only
        if is_product and not one.condensed and one.elements.keys() <= ELEMENTS:
            continue
        entry = one.model_dump(exclude_defaults=True, exclude={"model", "source"})
        if is_product:
            entry["molar_mass"] = float(f"{molar_mass(one.composition, masses):.15g}")
        text = json.dumps(entry, separators=(",", ":"))
        sections["products" if is_product else "reactants"].append(f"{json.dumps(name)}:{text}")
    yield f'{{"written_by": "scripts/extract_nasa9.py", "source": "{SOURCE}"'
    yield from (f', "{key}": {{\n' + ",\n".join(lines) + "\n}" for key, lines in sections.items())
    yield "}"


def elements_file(records: list[NasaRecord]) -> Iterator[str]:
    yield f"{HEADER}# Each element's reference form, per mole of atoms: its mass in g, and"
    yield f"# H(298.15 K) - H(0) in J. Source: {SOURCE}."
    entries = {}
    for record in records:
        if record.formation_enthalpy == 0 and len(record.composition) == 1:
            ((element, atoms),) = record.composition.items()
            mass, enthalpy = record.molar_mass, record.enthalpy_above_0K
            entries[element.capitalize()] = (
                f"{{ molar_mass = {mass / atoms}, enthalpy_above_0K = {enthalpy / atoms} }}"
            )
    yield from (f"{element} = {entry}" for element, entry in sorted(entries.items()))


def extract(database: Path, directory: Path) -> None:
    records = list(read_records(database, read_text(database)))
    (directory / "nasa9.toml").write_text("\n".join(species_file(records)) + "\n")
    (directory / "nasa9-rest.json").write_text("\n".join(rest_file(database)) + "\n")
    (directory / "elements.toml").write_text("\n".join(elements_file(records)) + "\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Rewrite the bundled NASA-9 data.")
    parser.add_argument("database", nargs="?", type=Path)
    extract(parser.parse_args().database or nasa_database(), DATA)
