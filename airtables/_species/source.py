"""What one file of data holds, whatever its format."""

import dataclasses
import functools
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

import pydantic

from .._errors import InputError
from .._input.toml import Positive, Record
from .collisions import Collision
from .equations import THIRD_BODY
from .identity import by_formula, counterparts, formula_key
from .potentials import Collider, Virial
from .reactions import Reaction, UnreadReaction
from .records import Species, Structure
from .relaxation import PairTime, RelaxationTime
from .transfers import Pools, Transfer


class DataFile(Record):
    """The keys of a TOML data file."""

    source: str = ""  # credit for every species that gives none
    species: dict[str, Species] = {}
    reactions: tuple[Reaction, ...] = ()
    keep_bundled_reactions: pydantic.StrictBool = False
    relaxation: dict[str, RelaxationTime] = {}
    pair_relaxation: dict[str, dict[str, PairTime]] = {}
    pools: dict[str, Pools] = {}
    transfers: tuple[Transfer, ...] = ()
    rotation: dict[str, Positive] = {}
    collision_limit: pydantic.StrictBool | None = None
    limiting_cross_section: dict[str, Positive] = {}
    collisions: tuple[Collision, ...] = ()
    virial: dict[str, Virial] = {}
    transport: dict[str, Collider] = {}

    def names_used(self) -> Iterator[str]:
        """The species that the file's rates, collisions and potentials mention."""
        for reaction in self.reactions:
            yield from reaction.species
            yield from reaction.efficiencies
        yield from (*self.relaxation, *self.limiting_cross_section, *self.virial, *self.transport)
        yield from (*self.pools, *self.rotation)
        for transfer in self.transfers:
            yield from transfer.species
        for molecule, times in self.pair_relaxation.items():
            yield from (name for name in (molecule, *times) if name != THIRD_BODY)
        for collision in self.collisions:
            yield from collision.pair


class Unusable(NamedTuple):
    """A record that cannot be read. It is an error only to a gas that needs it."""

    composition: Mapping[str, float] | None  # None if even that cannot be read
    refusal: Callable[[], InputError]

    @classmethod
    def because(cls, reason: object, composition: Mapping[str, float] | None) -> "Unusable":
        return cls(composition, functools.partial(InputError, str(reason)))


@dataclasses.dataclass(frozen=True, eq=False)
class Source:
    """The content of one data file, whatever its format."""

    label: str
    content: DataFile
    reactants_only: frozenset[str] = frozenset()  # never picked as products automatically
    unread: frozenset[str] = frozenset()  # no gases, and no pure phases that can be read either
    unusable: dict[str, Unusable] = dataclasses.field(default_factory=dict)
    structures: dict[str, Structure] = dataclasses.field(default_factory=dict)
    unread_reactions: tuple[UnreadReaction, ...] = ()
    # Another code's file serves a gas that needs no rates, whatever the faults in its reactions.
    is_foreign: bool = False
    declared: tuple[str, ...] = ()  # the species of a Chemkin mechanism
    linear: frozenset[str] = frozenset()  # the molecules that a Chemkin transport file calls so
    phases: tuple[str, ...] = ()  # the gas phases that the file names
    notes: tuple[str, ...] = ()  # what its user should be told

    @property
    def species(self) -> dict[str, Species]:
        return self.content.species

    @functools.cached_property
    def gases(self) -> dict[str, Species]:
        return {name: record for name, record in self.species.items() if not record.condensed}

    @functools.cached_property
    def names(self) -> dict[str, None]:
        """The names of every record, usable or not."""
        return dict.fromkeys([*self.species, *self.unusable, *sorted(self.unread)])

    @functools.cached_property
    def _by_formula(self) -> dict[Hashable, dict[str, Species]]:
        return by_formula(self.species)

    def isomers_of(self, species: Species) -> dict[str, Species]:
        return self._by_formula.get(formula_key(species), {})

    def name_among(self, name: str, others: Mapping[str, Species]) -> str | None:
        """What `others` call this file's species `name`, if they have the substance."""
        return counterparts(self.isomers_of(self.species[name]), others).get(name)


def gathered(
    label: str, records: Iterable[tuple[str, Species | Unusable | None]], content: DataFile
) -> Source:
    """Sort a file's records, of which None marks what is `unread`. A name's first gas counts."""
    species: dict[str, Species] = {}
    unusable: dict[str, Unusable] = {}
    unread = set()
    for name, record in records:
        is_gas = record is not None and not getattr(record, "condensed", False)
        if name in unusable or (name in species and not (is_gas and species[name].condensed)):
            continue
        if isinstance(record, Unusable):
            species.pop(name, None)
            unusable[name] = record
        elif record is None:
            unread.add(name)
        else:
            species[name] = record
    return Source(
        label,
        content.model_copy(update={"species": species}),
        unread=frozenset(unread - species.keys() - unusable.keys()),
        unusable=unusable,
    )
