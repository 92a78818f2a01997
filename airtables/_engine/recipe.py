"""Turn the arguments of `Gas` into a definition."""

import difflib
import logging
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from .._errors import InputError, blaming, listing, match_name, shorten
from .._species.bundled import Preset, presets
from .._species.catalogue import Catalogue
from .._species.chemkin_files import joined
from .._species.datafile import read_inline_data
from .._species.formats import read_data
from .._species.identity import counterparts
from .._species.interactions import Interactions
from .._species.names import formula_of, split_names
from .._species.records import Species
from .._species.source import Source
from .._variables import RATIOS
from .corrections import REVISION
from .definition import GasDefinition
from .mixture import Ingredient, WrittenMixture
from .streams import Streams

_NO_PRESET = Preset(summary="", species=[], mixture={}, T_max=0.0, energies=[])
_log = logging.getLogger("airtables")


class Recipe(NamedTuple):
    """The arguments of `Gas`, as the user gave them."""

    preset: object
    mixture: object
    mixture_by_mass: object
    species: object
    data: object
    thermo: object
    ions: bool | None
    energy_zero: object
    electronic: object
    phase: object
    eos: object
    condensed: object
    fuel: object
    oxidizer: object
    phi: object
    of_ratio: object
    fuel_by_mass: object
    oxidizer_by_mass: object
    admixture: object
    admixture_by_mass: object
    mixture_fraction: object


def define_gas(recipe: Recipe) -> GasDefinition:
    """Check the arguments and look up their data."""
    name = None if recipe.preset is None else preset_name(recipe.preset)
    base = presets()[name] if name else _NO_PRESET
    if recipe.ions not in (None, True, False):
        raise InputError(f"ions: expected true or false, not {shorten(recipe.ions)}")
    catalogue = Catalogue(_thermo(recipe.thermo, base), _read_files(recipe.data, recipe.phase))

    ingredients, streams = _mixture(recipe, catalogue, base)
    own = {key: ingredient.species for key, ingredient in ingredients.items()}
    unreacted = streams.ingredients if streams else own
    with blaming("species"):
        listed = base.species or None if recipe.species is None else recipe.species
        products = _products(catalogue, listed, unreacted, recipe.ions)
        if recipe.species is None and (base.eos == "real" or (streams and not streams.is_fuel)):
            ions = recipe.ions is not False and any(record.charge for record in products.values())
            products |= _of_other_elements(catalogue, products, unreacted, ions)
            products |= _vapours(catalogue, products, unreacted)
    products = catalogue.with_both_charges(products, recipe.ions)
    products = _with_condensed(catalogue, products, unreacted, recipe.condensed)
    _require_use(catalogue.users, unreacted | products)
    catalogue.mention_unused(unreacted | products)

    # The two sets may call one substance by different names.
    reacting = Interactions(catalogue, products)
    frozen = Interactions(catalogue, unreacted)
    mechanism, unreacted_times = (side.mechanism(base.rates) for side in (reacting, frozen))
    eos = _choice("eos", base.eos if recipe.eos is None else recipe.eos, ["ideal", "real"])
    parts = (recipe.species, recipe.data, recipe.thermo, recipe.ions, recipe.condensed, streams)
    changed = (
        eos != base.eos
        or _written(recipe, "mixture")
        or any(argument is not None for argument in parts)
    )
    definition = GasDefinition(
        name="custom" if not name else f"modified {name}" if changed else name,
        species=products,
        mixture=ingredients,
        mechanism=mechanism.beside(unreacted_times),
        collisions=tuple((reacting.collisions | frozen.collisions).values()),
        energy_zero=_choice("energy_zero", recipe.energy_zero, ["0K", "298K"]),
        electronic=_choice("electronic", recipe.electronic, ["equilibrium", "frozen"]),
        eos=eos,
        colliders=frozen.modelled() | reacting.modelled(),
        virial=frozen.virials() | reacting.virials() if eos == "real" else {},
        revision=REVISION,
        streams=streams,
    )
    if guessed := [
        key for key, record in definition.virial.items() if record.estimated and key in unreacted
    ]:
        _log.warning(
            "the virial coefficients of %s are estimates; a TOML data file can give better ones",
            listing(guessed),
        )
    return definition


def _mixture(
    recipe: Recipe, catalogue: Catalogue, base: Preset
) -> tuple[dict[str, Ingredient], Streams | None]:
    given, admixture, fuel, oxidizer = (
        _written(recipe, key) for key in ("mixture", "admixture", "fuel", "oxidizer")
    )
    ratios = [key for key in RATIOS if getattr(recipe, key) is not None]
    if (fuel or oxidizer) and (given or admixture):
        raise InputError("give a mixture, or `fuel` and `oxidizer`, not both")
    if bool(fuel) != bool(oxidizer) or len(ratios) > 1 or (ratios and not (fuel or admixture)):
        raise InputError(
            "give `fuel` and `oxidizer`, or `admixture`, with at most one of `phi`, `of_ratio` "
            "and `mixture_fraction`"
        )
    if not (oxidizer or given or base.mixture):
        raise InputError('a gas needs a preset, such as "air", or a mixture')
    second = fuel or admixture
    added = second.read(catalogue) if second else None
    main = (oxidizer or given or WrittenMixture("mixture", base.mixture)).read(catalogue)
    if not added:
        return main, None
    streams = Streams.of(main, added, is_fuel=bool(fuel))
    if ratios:
        return streams.fixed_at(ratios[0], getattr(recipe, ratios[0]))[::-1]
    return streams.base, streams


def _written(recipe: Recipe, key: str) -> WrittenMixture | None:
    names = [name for name in (key, f"{key}_by_mass") if getattr(recipe, name) is not None]
    if len(names) > 1:
        raise InputError(f"give `{key}` or `{key}_by_mass`, not both")
    return WrittenMixture(names[0], getattr(recipe, names[0])) if names else None


def is_mixture(text: str) -> bool:
    """Whether text that could name a preset is rather a mixture or one species."""
    if text.strip().casefold() in presets():
        return False
    try:
        Catalogue("nasa9", []).find(text)
    except InputError:
        return ":" in text or "=" in text or formula_of(text.strip()) is not None
    return True


def preset_name(given: object) -> str:
    """The preset that a user's text names.

    A hint is only ever a slip away, and never turns one substance into another.
    """
    if isinstance(given, Mapping) or (isinstance(given, str) and is_mixture(given)):
        raise InputError(f"preset: {shorten(given)} is a mixture; give it as `mixture`")
    text = given.strip().casefold()[:100] if isinstance(given, str) else ""
    if text in presets():
        return text
    message = f"unknown preset {shorten(given)}"
    # One letter turns co2 into another gas.
    if len(text) > 3 and (
        near := difflib.get_close_matches(text, set(presets()) - {"co2"}, 1, 0.75)
    ):
        stem = re.split(r"[-\d]", near[0])[0]
        if difflib.SequenceMatcher(None, stem, re.split(r"[-_\d]", text)[0]).ratio() > 0.8:
            raise InputError(f"{message}; did you mean {near[0]!r}?")
    raise InputError(f"{message}; choose from {', '.join(presets())}")


def _thermo(given: object, base: Preset) -> str:
    model = (
        base.thermo if given is None else match_name("thermo", given, ["nasa9", "rrho", "plasma"])
    )
    # The GALCIT data are those presets' RRHO set.
    return base.thermo if model == "rrho" and base.thermo == "galcit" else model


def _choice(kind: str, given: object, choices: list[str]) -> Any:
    return match_name(kind, given.replace(" ", "") if isinstance(given, str) else given, choices)


def _read_files(data: object, phase: object) -> list[Source]:
    files: Any = [] if data is None else data if isinstance(data, (list, tuple)) else [data]
    if not all(isinstance(file, (str, os.PathLike, Mapping)) for file in files):
        raise InputError(
            f"data: expected a path or a list of paths, or a dict, not {shorten(data)}"
        )
    if not isinstance(phase, str | None):
        raise InputError(f"phase: expected a name, not {shorten(phase)}")
    with blaming("data"):
        sources = [
            read_inline_data(file) if isinstance(file, Mapping) else read_data(Path(file), phase)
            for file in files
        ]
    phases = [name for source in sources for name in source.phases]
    if phase is not None and phase not in phases:
        choices = f"choose from {listing(phases)}" if phases else "only Cantera YAML has any"
        raise InputError(f"phase: the data have no gas phase {shorten(phase)}; {choices}")
    return joined(sources)


def _require_use(files: list[Source], species: Mapping[str, Species]) -> None:
    if files and not any(
        source.gases
        or source.unusable
        or source.structures
        or any(source.content.names_used())
        or source.content.collision_limit is not None
        or counterparts(source.species, species)
        or source.species.keys() & species.keys()
        for source in files
    ):
        others = f", only condensed phases ({listing(files[-1].names)})" * bool(files[-1].names)
        raise InputError(
            f"data: {files[-1].label}: holds no gas species{others}; "
            "leave out `data` to use the bundled ones, or take those with condensed=True"
        )


def _of_other_elements(
    catalogue: Catalogue,
    listed: Mapping[str, Species],
    mixture: Mapping[str, Species],
    ions: bool,
) -> dict[str, Species]:
    """What a preset needs to stay complete when its mixture gains an element."""
    held = {element for record in listed.values() for element in record.elements}
    if all(record.elements.keys() <= held for record in mixture.values()):
        return {}
    every = catalogue.products(mixture, ions)
    return {name: record for name, record in every.items() if record.elements.keys() - held}


def _vapours(
    catalogue: Catalogue, listed: Mapping[str, Species], mixture: Mapping[str, Species]
) -> dict[str, Species]:
    """The gases that a preset lacks, of just the elements of a solid or liquid in its mixture."""
    materials = [record.elements.keys() for record in mixture.values() if record.condensed]
    every = catalogue.products(mixture, ions=False) if materials else {}
    present = counterparts(every, listed)
    return {
        name: record
        for name, record in every.items()
        if record.elements.keys() in materials and name not in (*present, *listed)
    }


def _with_condensed(
    catalogue: Catalogue,
    listed: dict[str, Species],
    mixture: Mapping[str, Species],
    condensed: object,
) -> dict[str, Species]:
    if condensed not in (None, True, False):
        with blaming("condensed"):
            listed = listed | _named_phases(catalogue, condensed)
        condensed = None
    if bare := [name for name, record in listed.items() if getattr(record, "enthalpy_only", False)]:
        raise InputError(
            f"the data of {listing(bare)} give only an enthalpy, so it can only be a reactant"
        )
    if condensed and not any(record.condensed for record in listed.values()):
        return listed | catalogue.condensed_products(mixture)
    return {
        name: record
        for name, record in listed.items()
        if condensed is not False or not record.condensed
    }


def _named_phases(catalogue: Catalogue, listed: object) -> dict[str, Species]:
    if not isinstance(listed, (list, tuple)):
        raise InputError(f"expected true or false, or a list of names, not {shorten(listed)}")
    records = catalogue.find_all(listed)
    if gases := [name for name, record in records.items() if not record.condensed]:
        raise InputError(f"{listing(gases)} is a gas; name its solid or liquid, as in C(gr)")
    return records


def _products(
    catalogue: Catalogue, listed: object, mixture: Mapping[str, Species], ions: bool | None
) -> dict[str, Species]:
    if listed is None:
        return catalogue.products(mixture, ions)
    if isinstance(listed, str):
        listed = split_names(listed, catalogue.names)
    if not isinstance(listed, Iterable) or not (names := list(listed)):
        raise InputError(f"expected a list of names, not {shorten(listed)}")
    records = catalogue.find_all(names)
    if ions and not any(species.charge for species in records.values()):
        return catalogue.with_ions(records)
    return {
        name: record for name, record in records.items() if ions is not False or not record.charge
    }
