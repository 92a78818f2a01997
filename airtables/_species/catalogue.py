"""Find species and rates by name among a user's files and the bundled data."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from .._errors import InputError, match_name, unknown_name
from .bundled import read_bundled
from .collisions import Collision
from .datafile import Source, bundled_source, read_toml_data
from .nasa_text import read_nasa_data
from .reactions import Mechanism
from .records import Nasa9Species, Species

# Files that supply each choice of `thermo`. The first also supplies automatic product sets.
_BUNDLED = {
    "nasa9": ["nasa9", "ions"],
    "rrho": ["rrho", "galcit", "ions"],
    "galcit": ["galcit"],
}
_CONDENSED = re.compile(r"\((l|s|c|cr|gr|a|b|i{1,3}|iv|v|liq|liquid|solid)\)(,.*)?$", re.IGNORECASE)
_ELECTRON_SPELLINGS = ("e-", "e", "electron")


def read_data(path: Path) -> Source:
    """Read a user's file in the format that its suffix names."""
    suffix = path.suffix.lower()
    if suffix == ".toml":
        return read_toml_data(path)
    if suffix in (".yaml", ".yml"):
        from .cantera_yaml import read_cantera_data

        return read_cantera_data(path)
    return read_nasa_data(path)


class Catalogue:
    """Later files stand over earlier ones, and all of them over the bundled data."""

    def __init__(self, thermo: str, users: Sequence[Source]) -> None:
        self._thermo = thermo
        self._users = list(reversed(users))
        self._bundled = [bundled_source(name) for name in _BUNDLED[thermo]]

    def find(self, name: object) -> tuple[str, Species]:
        """Return the name as its source spells it, and the species."""
        sources = self._users + self._bundled
        spelled = self._spelling(name, sources)
        source = next(source for source in sources if spelled in _names_in(source))
        if spelled in source.unusable:
            raise InputError(source.unusable[spelled][1])
        if spelled in source.condensed:
            raise _condensed(spelled)
        return spelled, _with_structure(spelled, source.content.species[spelled])

    def products(self, mixture: Mapping[str, Species], ions: bool) -> dict[str, Species]:
        """Every gas species made of the mixture's elements.

        They come from the user's files alone if those hold the whole mixture.
        """
        elements = {element for species in mixture.values() for element in species.elements}
        sources = self._users
        if not all(any(name in one.content.species for one in sources) for name in mixture):
            sources = sources + self._bundled[: 2 if self._thermo == "rrho" else 1]
        found: dict[str, Species] = {}
        for source in sources:
            for needs, reason in source.unusable.values():
                if needs <= elements:
                    raise InputError(f"{reason}; list `species` to do without it")
            for name, species in source.content.species.items():
                wanted = set(species.elements) <= elements and (ions or not species.charge)
                if wanted and name not in source.reactants_only:
                    found.setdefault(name, _with_structure(name, species))
        return found

    def mechanism(self, rates: str, species: Mapping[str, Species]) -> Mechanism:
        """The bundled `rates`, with the user's in their place or beside them."""
        bundled = bundled_source(rates).content
        users = [source.content for source in self._users]
        for source in self._users:
            self._check_names(source)
        reactions = [reaction for content in users for reaction in content.reactions]
        if not reactions or any(content.keep_bundled_reactions for content in users):
            reactions += bundled.reactions
        contents = [*users, bundled]
        limits = [one.collision_limit for one in contents if one.collision_limit is not None]
        return Mechanism(
            reactions=tuple(reactions),
            relaxation={
                name: time for one in reversed(contents) for name, time in one.relaxation.items()
            },
            collision_limit=limits[0] if limits else True,
        ).among(species)

    def collisions(self, species: Collection[str]) -> tuple[Collision, ...]:
        """The collision integrals known for pairs of the given species."""
        by_pair = {
            frozenset(collision.pair): collision
            for source in [bundled_source("collisions"), *reversed(self._users)]
            for collision in source.content.collisions
        }
        return tuple(one for pair, one in by_pair.items() if pair <= set(species))

    def _check_names(self, source: Source) -> None:
        """A misspelt name would otherwise just drop its rate, like any species not in the gas."""
        everything = [*self._users, *self._bundled, bundled_source("nasa9")]
        known = {name for one in everything for name in one.content.species}
        for name in source.content.names_used():
            if name not in known:
                raise InputError(f"{source.label}: {unknown_name('species', name, known)}")

    def _spelling(self, name: object, sources: Sequence[Source]) -> str:
        wanted = name.strip() if isinstance(name, str) else ""
        # The user's AR must win over the bundled Ar, but their CO never over an exact Co.
        for group in self._users, sources:
            known = [candidate for source in group for candidate in _names_in(source)]
            if wanted in known:
                return wanted
            spellings = _spellings(wanted)
            alike = list(dict.fromkeys(one for one in known if one.casefold() in spellings))
            if alike and (group is sources or self._same_as_bundled(wanted, alike)):
                return alike[0] if len(alike) == 1 else match_name("species", wanted, alike)
        if _CONDENSED.search(wanted):
            raise _condensed(wanted)
        isomers = [one for one in known if one.startswith(wanted + ",")]
        if isomers:
            raise InputError(f"species {wanted!r} goes by its full name: {' or '.join(isomers)}")
        if self._thermo != "nasa9" and wanted in read_bundled("nasa9")["species"]:
            raise InputError(f'the bundled RRHO data lack {wanted}; thermo="nasa9" has it')
        raise unknown_name("species", name, known)

    def _same_as_bundled(self, wanted: str, alike: Collection[str]) -> bool:
        """Whether the user's look-alikes are the substance that `wanted` names exactly, if any."""
        exact = [one.content.species[wanted] for one in self._bundled if wanted in _names_in(one)]
        return not exact or all(
            source.content.species[name].composition == exact[0].composition
            for source in self._users
            for name in alike
            if name in source.content.species
        )


def _names_in(source: Source) -> list[str]:
    return [*source.content.species, *source.unusable, *source.condensed]


def _spellings(name: str) -> Collection[str]:
    return _ELECTRON_SPELLINGS if name.casefold() in _ELECTRON_SPELLINGS else [name.casefold()]


def _condensed(name: str) -> InputError:
    return InputError(f"{name} is a condensed phase; airtables models gases only")


def _with_structure(name: str, species: Species) -> Species:
    """Give a NASA fit the shape and vibration that its format has no place for."""
    if not isinstance(species, Nasa9Species):
        return species
    molecules = read_bundled("molecules")
    return species.model_copy(
        update={
            "linear": species.linear or name in molecules["linear"],
            "vibration": species.vibration
            or tuple(map(float, molecules["vibration"].get(name, ()))),
        }
    )
