"""The complete definition of a gas, and how the arguments of `Gas` become one."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from .._errors import InputError, blaming, match_name, shorten
from .._input.toml import Positive, Record
from .._species.bundled import Preset, presets
from .._species.catalogue import Catalogue, read_data
from .._species.collisions import Collision
from .._species.reactions import Mechanism
from .._species.records import Species
from .._species.standard import enthalpy_at_0K
from .mixture import parse_mixture

MAX_SPECIES = 2000  # more than all the gases in NASA's database
_MOST_INGREDIENTS = 200  # a frozen solve grows with the cube of their number
_LEAST_FRACTION = 1e-100
_NO_PRESET = Preset(summary="", species=[], mixture={}, T_max=0.0, energies=[])


class Ingredient(Record):
    species: Species
    fraction: Positive  # by mole


class GasDefinition(Record):
    """Every number that defines a gas. A table stores it as JSON, so it names no file."""

    name: str
    species: dict[str, Species]
    mixture: dict[str, Ingredient]
    mechanism: Mechanism
    collisions: tuple[Collision, ...]
    energy_zero: Literal["0K", "298K"]
    electronic: Literal["equilibrium", "frozen"]

    @property
    def energy_offset(self) -> float | None:
        """J/kg by which e on the "0K" scale exceeds e on the "298K" scale, if the data tell."""
        energy = mass = 0.0
        for ingredient in self.mixture.values():
            enthalpy = enthalpy_at_0K(ingredient.species)
            if enthalpy is None:
                return None
            energy -= ingredient.fraction * enthalpy
            mass += ingredient.fraction * ingredient.species.kg_per_mol
        return energy / mass


def define_gas(
    preset: object,
    mixture: object,
    mixture_by_mass: object,
    species: object,
    data: object,
    thermo: object,
    ions: object,
    energy_zero: object,
    electronic: object,
) -> GasDefinition:
    """Check the arguments of `Gas` and look up their data."""
    if isinstance(preset, Mapping) or (isinstance(preset, str) and ":" in preset):
        raise InputError(f"preset: {shorten(preset)} is a mixture; give it as `mixture`")
    name = None if preset is None else match_name("preset", preset, presets())
    base = presets()[name] if name else _NO_PRESET
    if mixture is not None and mixture_by_mass is not None:
        raise InputError("give `mixture` or `mixture_by_mass`, not both")
    if not name and mixture is None and mixture_by_mass is None:
        raise InputError('a gas needs a preset, such as "air11", or a mixture')
    if ions not in (None, True, False):
        raise InputError(f"ions: expected true or false, not {shorten(ions)}")
    model = base.thermo if thermo is None else match_name("thermo", thermo, ["nasa9", "rrho"])
    if model == "rrho" and base.thermo == "galcit":
        model = base.thermo  # which is this preset's RRHO set
    catalogue = Catalogue(model, [read_data(path) for path in _paths(data)])

    by_mass = mixture_by_mass is not None
    with blaming("mixture_by_mass" if by_mass else "mixture"):
        given = mixture_by_mass if by_mass else base.mixture if mixture is None else mixture
        ingredients = _ingredients(catalogue, given, by_mass)
    with blaming("species"):
        listed = species if species is not None else base.species or None
        products = _products(catalogue, listed, ingredients, ions)

    involved = _every_species(products, ingredients)
    changed = any(
        one is not None for one in (mixture, mixture_by_mass, species, data, thermo, ions)
    )
    return GasDefinition(
        name="custom" if not name else f"modified {name}" if changed else name,
        species=products,
        mixture=ingredients,
        mechanism=catalogue.mechanism(base.rates, involved),
        collisions=catalogue.collisions(involved),
        energy_zero=_choice("energy_zero", energy_zero, ["0K", "298K"]),
        electronic=_choice("electronic", electronic, ["equilibrium", "frozen"]),
    )


def _choice(kind: str, given: object, choices: list[str]) -> Any:
    return match_name(kind, given.replace(" ", "") if isinstance(given, str) else given, choices)


def _paths(data: object) -> list[Path]:
    files: Any = [] if data is None else data if isinstance(data, (list, tuple)) else [data]
    if not all(isinstance(file, (str, os.PathLike)) for file in files):
        raise InputError(f"data: expected a path or a list of paths, not {shorten(data)}")
    return [Path(file) for file in files]


def _ingredients(catalogue: Catalogue, mixture: object, by_mass: bool) -> dict[str, Ingredient]:
    entries = parse_mixture(mixture)
    if len(entries) > _MOST_INGREDIENTS:
        raise InputError(f"{len(entries)} species pass the limit of {_MOST_INGREDIENTS}")
    found = _find_all(catalogue, [name for name, _ in entries])
    moles = [
        amount / (species.molar_mass if by_mass else 1.0)
        for (_, amount), species in zip(entries, found.values(), strict=True)
    ]
    total = math.fsum(moles)
    if min(moles) < _LEAST_FRACTION * total:
        raise InputError(f"a fraction is below {_LEAST_FRACTION:g}; leave it out")
    return {
        name: Ingredient(species=species, fraction=amount / total)
        for (name, species), amount in zip(found.items(), moles, strict=True)
    }


def _products(
    catalogue: Catalogue, listed: object, mixture: Mapping[str, Ingredient], ions: object
) -> dict[str, Species]:
    if listed is None:
        return catalogue.products(_every_species({}, mixture), bool(ions))
    if isinstance(listed, str):
        listed = re.split(r",?\s+", listed.strip())
    if not isinstance(listed, Iterable) or not (names := list(listed)):
        raise InputError(f"expected a list of names, not {shorten(listed)}")
    found = _find_all(catalogue, names)
    if ions and not any(species.charge for species in found.values()):
        raise InputError("none is charged; ions=True adds ions only where no species are listed")
    return {name: one for name, one in found.items() if ions is not False or not one.charge}


def _find_all(catalogue: Catalogue, names: list[object]) -> dict[str, Species]:
    if len(names) > MAX_SPECIES:
        raise InputError(f"{len(names)} species pass the limit of {MAX_SPECIES}")
    found: dict[str, Species] = {}
    for name, species in map(catalogue.find, names):
        if name in found:
            raise InputError(f"{name} is listed twice")
        found[name] = species
    return found


def _every_species(
    products: Mapping[str, Species], mixture: Mapping[str, Ingredient]
) -> dict[str, Species]:
    return {name: one.species for name, one in mixture.items()} | dict(products)
