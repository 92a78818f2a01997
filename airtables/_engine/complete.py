"""The complete gas of a mixture: real, with every gas, ion and condensed phase of its elements."""

from collections.abc import Mapping

from .._species.bundled import read_bundled
from .._species.catalogue import Catalogue
from .._species.datafile import rest_of_nasa
from .._species.identity import counterparts
from .._species.interactions import Interactions
from .._species.mechanism import Mechanism
from .._species.records import Species
from .definition import GasDefinition
from .mixture import Ingredient

_ONLY_GASES = {
    "N",
    "O",
    "Ar",
    "He",
}  # NASA has no condensed products of these, so air need not look


def _is_only_a_reactant(name: str, species: Species) -> bool:
    """Whether a record can only be fed, and never be a product.

    As NASA's `Air` and `RP-1` are: they stand for mixtures, or have no entropy.
    """
    is_whole = all(count == round(count) for count in species.elements.values())
    is_listed = name in rest_of_nasa().reactants_only
    return is_listed or not is_whole or getattr(species, "enthalpy_only", False)


def complete_gas(
    gas: GasDefinition, unreacted: Mapping[str, Species], with_phases: bool = True
) -> GasDefinition:
    """The gas against which the model error is measured.

    The user's own species and potentials stand, and the best bundled data supply the rest.

    `unreacted` are the ingredients. One that the gas's own mixture lacks gets a nominal share.
    """
    bundled_credits = {
        read_bundled(name)["source"] for name in ("nasa9", "plasma", "rrho", "galcit", "ions")
    }
    catalogue = Catalogue("plasma", [])
    bundled = catalogue.products(unreacted, ions=True)
    elements = {element for record in unreacted.values() for element in record.elements}
    if with_phases and not elements <= _ONLY_GASES:
        bundled |= catalogue.condensed_products(unreacted)
    given = {**unreacted, **gas.species}
    twins = counterparts(given, bundled)
    own = {
        name: record
        for name, record in given.items()
        if record.source not in bundled_credits or name not in twins
    }
    replaced = {twins.get(name) for name in own}
    species = {name: record for name, record in bundled.items() if name not in replaced}
    species |= {
        name: record
        for name, record in own.items()
        if name in gas.species
        or not (name in counterparts(unreacted, gas.species) or _is_only_a_reactant(name, record))
    }
    mixture = {
        name: Ingredient(
            species=own.get(name) or bundled[twins[name]],
            fraction=gas.mixture[name].fraction if name in gas.mixture else 1.0,
        )
        for name in unreacted
    }
    everything = species | {name: ingredient.species for name, ingredient in mixture.items()}
    virial = Interactions(catalogue, everything).virials()
    return GasDefinition(
        name=f"complete {gas.name}",
        species=species,
        mixture=mixture,
        mechanism=Mechanism(),
        collisions=(),
        energy_zero="298K",
        electronic=gas.electronic,
        eos="real",
        virial=virial | gas.virial,
    )
