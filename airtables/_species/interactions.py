"""Gather the rates, collisions and potentials of a gas's species, under the gas's names."""

import contextlib
import functools
from collections.abc import Iterator, Mapping, Sequence

from .._errors import InputError, blaming
from .catalogue import Catalogue
from .collisions import Collision
from .datafile import bundled_source, rest_of_nasa
from .identity import counterparts
from .mechanism import Mechanism
from .potentials import Collider, Virial, completed_collider, estimated_virial
from .records import Species
from .source import Source

# Further files of collision integrals. Every pair in one has at least one of these species.
_MORE_COLLISIONS = {
    "argon": {"Ar", "Ar+"},
    "carbon": {"C", "C+", "CN", "CO", "CO2"},
    "radicals": {"C2", "C2H", "C3", "H", "H2"},
    "hydrogen": {"H", "H2", "He"},
}
# The molecules that follow ISO 9613-1 when cold, by the file of rates that this law is part of.
_COLD_AIR = {"rates-more": ("N2", "O2")}


class Interactions:
    """Gathers the rates, collisions and potentials of a set of species.

    The users' files stand over the bundled data, as for species.
    """

    def __init__(self, catalogue: Catalogue, species: Mapping[str, Species]) -> None:
        self._species = species = {
            name: record for name, record in species.items() if not record.condensed
        }
        is_plasma = (
            any(record.charge > 1 for record in species.values()) or catalogue.thermo == "plasma"
        )
        thermo = "plasma" if is_plasma else "nasa9"
        self._bundled_names = counterparts(bundled_source(thermo).species, species)
        common = {
            key for record in bundled_source(thermo).species.values() for key in record.elements
        }
        if rare := {
            name: record for name, record in species.items() if record.elements.keys() - common
        }:
            self._bundled_names |= counterparts(rest_of_nasa().gases, rare)
        # Rates may name NASA's species, whatever the gas's own data.
        everything = Catalogue(thermo, catalogue.users[::-1])
        self._users = {
            source: _translation(source, everything, species) for source in catalogue.users[::-1]
        }

    def mechanism(self, rates: Sequence[str]) -> Mechanism:
        """The bundled `rates`, with the user's in their place or beside them."""
        sources = self._with_users(*rates)
        parts = [
            Mechanism(
                reactions=source.content.reactions,
                unread=source.unread_reactions,
                relaxation=source.content.relaxation,
                pair_relaxation=source.content.pair_relaxation,
                pools=source.content.pools,
                transfers=source.content.transfers,
                rotation=source.content.rotation,
                limiting_cross_section=source.content.limiting_cross_section,
            ).renamed(names)
            for source, names in sources.items()
        ]
        for source, part in zip(sources, parts, strict=True):
            if not source.is_foreign:
                part.usable_reactions(self._species, slack=1e-9)
        bundled = parts[: len(rates)]
        own = parts[len(rates) :]
        users = [source.content for source in self._users]
        replaced = any(
            source.content.reactions or source.unread_reactions for source in self._users
        )
        replaced &= not any(source.keep_bundled_reactions for source in users)
        limits = [source.content.collision_limit for source in reversed(sources)]
        timed = {name for part in own for name in (*part.relaxation, *part.pair_relaxation)}
        timed |= {
            transfer.giver for part in own for transfer in part.transfers if not transfer.taker
        }
        cold_air = [
            self._bundled_names.get(name) for file in rates for name in _COLD_AIR.get(file, ())
        ]
        whole = Mechanism(
            reactions=tuple(
                reaction
                for part in own[::-1] + bundled * (not replaced)
                for reaction in part.reactions
            ),
            is_users=replaced,
            unread=tuple(reaction for part in own for reaction in part.unread),
            cold_air=tuple(name for name in cold_air if name and name not in timed),
            collision_limit=next((limit for limit in limits if limit is not None), True),
        )
        whole = functools.reduce(Mechanism.with_times_of, parts, whole).among(self._species)
        whole.require_pools()
        return whole

    @functools.cached_property
    def collisions(self) -> dict[frozenset[str], Collision]:
        """The collision integrals that are known, by pair."""
        by_pair = {}
        for source, names in self._with_users(*self._collision_files()).items():
            for collision in source.content.collisions:
                if all(name in names for name in collision.pair):
                    pair = tuple(names[name] for name in collision.pair)
                    by_pair[frozenset(pair)] = collision.model_copy(update={"pair": pair})
        return by_pair

    def _collision_files(self) -> Iterator[str]:
        """The bundled files that can apply: reading the others would slow every start."""
        present = set(self._bundled_names)
        yield "collisions"
        for name, needed in _MORE_COLLISIONS.items():
            if present & needed:
                yield f"collisions-{name}"

    def modelled(self) -> dict[str, Collider]:
        """The neutral species that are in a pair with no listed integrals."""
        listed = self.collisions
        lacking = [
            name
            for name, record in self._species.items()
            if not record.charge
            and any(frozenset((name, other)) not in listed for other in self._species)
        ]
        known = self._colliders() if lacking else {}
        return {name: completed_collider(self._species[name], known.get(name)) for name in lacking}

    def _colliders(self) -> dict[str, Collider]:
        colliders: dict[str, Collider] = {}
        for source, names in self._with_users("transport").items():
            for name, collider in source.content.transport.items():
                if name in names:
                    colliders[names[name]] = collider.over(colliders.get(names[name]))
        return colliders

    def virials(self) -> dict[str, Virial]:
        """The virial potential of every neutral species. Those that the data lack are estimated."""
        known = {
            names[name]: virial
            for source, names in self._with_users("virial").items()
            for name, virial in source.content.virial.items()
            if name in names
        }
        colliders = self._colliders()
        return {
            name: known.get(name) or estimated_virial(record, colliders.get(name))
            for name, record in self._species.items()
            if not record.charge
        }

    def _with_users(self, *bundled: str) -> dict[Source, dict[str, str]]:
        """Lowest first, each with the gas's names for its own."""
        return {bundled_source(name): self._bundled_names for name in bundled} | self._users


def _translation(
    source: Source, catalogue: Catalogue, species: Mapping[str, Species]
) -> dict[str, str]:
    """From the names that a file's rates and collisions use to those of the gas."""
    translation = {}
    unread = (name for reaction in source.unread_reactions for name in reaction.species)
    for name in dict.fromkeys([*source.content.names_used(), *unread]):
        if name in species:
            translation[name] = name
        elif source.is_foreign:
            # Its reader has checked the names, and a transport file lists more than any gas has.
            with contextlib.suppress(InputError):
                if catalogue.spelling(name):
                    translation |= _twin(name, catalogue, species)
        else:
            # A misspelt name would otherwise just drop its rate, like any species not in the gas.
            with blaming(source.label):
                translation |= _twin(name, catalogue, species)
    return translation


def _twin(name: str, catalogue: Catalogue, species: Mapping[str, Species]) -> dict[str, str]:
    _, home, own_name = catalogue.locate(name)
    twin = home.name_among(own_name, species)
    return {name: twin} if twin else {}
