"""Give a NASA fit the shape and vibration that its format has no place for."""

from .bundled import read_bundled
from .datafile import bundled_source
from .names import formula_of
from .records import Nasa9Species, Species
from .source import Source


def with_structure(source: Source, name: str) -> Species:
    """The species of a source, with what the bundled data know of that substance."""
    species = source.species[name]
    if not isinstance(species, Nasa9Species) or species.atoms < 2 or species.condensed:
        return species
    known_as = source.name_among(name, bundled_source("nasa9").isomers_of(species))
    molecules = read_bundled("molecules")
    if known_as is None:  # one of other elements, such as SF6, whose formula leaves no doubt
        known_as = next(
            (key for key in molecules["rare"] if formula_of(key) == species.composition), None
        )
    return species.model_copy(
        update={
            "linear": species.linear or known_as in molecules["linear"],
            "vibration": species.vibration
            or tuple(map(float, molecules["vibration"].get(known_as, ()))),
        }
    )
