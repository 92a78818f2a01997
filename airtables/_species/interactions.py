"""Gather the rates and collisions of a gas's species, under the names that the gas gives them."""

from collections.abc import Mapping

from .._errors import blaming
from .catalogue import Catalogue
from .collisions import Collision
from .datafile import bundled_source
from .identity import counterparts
from .reactions import Mechanism
from .records import Species
from .source import Source


class Interactions:
    """The users' files stand over the bundled data, as for species."""

    def __init__(self, catalogue: Catalogue, species: Mapping[str, Species]) -> None:
        self._species = species
        known = bundled_source("ions").species | bundled_source("nasa9").species
        self._bundled_names = counterparts(known, species)
        # Rates may name NASA's species, whatever the gas's own data.
        everything = Catalogue("nasa9", catalogue.users[::-1])
        self._users = {one: _translation(one, everything, species) for one in catalogue.users[::-1]}

    def mechanism(self, rates: str) -> Mechanism:
        """The bundled `rates`, with the user's in their place or beside them."""
        sources = {bundled_source(rates): self._bundled_names} | self._users
        parts = [
            Mechanism(reactions=one.content.reactions, relaxation=one.content.relaxation).renamed(
                names
            )
            for one, names in sources.items()
        ]
        users = [one.content for one in self._users]
        replaced = any(one.reactions for one in users)
        replaced &= not any(one.keep_bundled_reactions for one in users)
        limits = [one.content.collision_limit for one in reversed(sources)]
        return Mechanism(
            reactions=tuple(one for part in parts[replaced:][::-1] for one in part.reactions),
            relaxation={name: time for part in parts for name, time in part.relaxation.items()},
            collision_limit=next((limit for limit in limits if limit is not None), True),
        ).among(self._species)

    def collisions(self) -> dict[frozenset[str], Collision]:
        """The collision integrals that are known, by pair."""
        by_pair = {}
        sources = {bundled_source("collisions"): self._bundled_names} | self._users
        for source, names in sources.items():
            for collision in source.content.collisions:
                if all(name in names for name in collision.pair):
                    pair = tuple(names[name] for name in collision.pair)
                    by_pair[frozenset(pair)] = collision.model_copy(update={"pair": pair})
        return by_pair


def _translation(
    source: Source, catalogue: Catalogue, species: Mapping[str, Species]
) -> dict[str, str]:
    """From the names that a file's rates and collisions use to those of the gas."""
    translation = {}
    for name in dict.fromkeys(source.content.names_used()):
        if name in species:
            translation[name] = name
            continue
        # A misspelt name would otherwise just drop its rate, like any species not in the gas.
        with blaming(source.label):
            _, home, own_name = catalogue.locate(name)
        if twin := home.name_among(own_name, species):
            translation[name] = twin
    return translation
