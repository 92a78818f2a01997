"""Find species among a user's files and the bundled data."""

import collections
import functools
import itertools
import logging
from collections.abc import Mapping, Sequence

from .._errors import InputError, blaming, listing
from .bundled import read_bundled
from .condensed import is_named_as_condensed
from .datafile import bundled_source, rest_of_nasa
from .identity import counterparts, formula_key, repeats
from .names import (
    candidates,
    folded,
    formula_of,
    is_element,
    other_spellings,
    spelled_formula,
    unknown_species,
)
from .records import ELECTRON, Nasa9Species, Species
from .source import Source, Unusable

MAX_SPECIES = 2000  # more than all the gases in NASA's database

# Files that supply each choice of `thermo`. The first also supplies automatic product sets.
_BUNDLED = {
    "nasa9": ["nasa9", "ions"],
    "rrho": ["rrho", "galcit", "ions"],
    "galcit": ["galcit"],
    "plasma": ["plasma"],
}
_log = logging.getLogger("airtables")


class Catalogue:
    """Finds species by name, in the users' files and the bundled data.

    Later files stand over earlier ones, and all of them over the bundled data.
    """

    def __init__(self, thermo: str, users: Sequence[Source], is_wide: bool = False) -> None:
        self.thermo = thermo
        self.users = list(reversed(users))
        self._bundled = [bundled_source(name) for name in _BUNDLED[thermo]]
        self._sources = self.users + self._bundled + ([rest_of_nasa()] if is_wide else [])
        self._can_widen = not is_wide and thermo in ("nasa9", "plasma")

    @functools.cached_property
    def _wider(self) -> "Catalogue":
        """The same catalogue with the rest of NASA's database, which is read only when needed."""
        return Catalogue(self.thermo, self.users[::-1], True) if self._can_widen else self

    @functools.cached_property
    def names(self) -> dict[str, Source]:
        """Every name, with the source that counts for it."""
        return {name: source for source in reversed(self._sources) for name in source.names}

    def find(self, name: object) -> tuple[str, Species]:
        """The name as the data spell it, and the substance's record from the highest source."""
        spelled, source, own_name = self.locate(name)
        return spelled, self._record(source, own_name)

    def _record(self, source: Source, name: str) -> Species:
        """A record, with the vibration that the users' files or the bundled data add to it."""
        species = with_structure(source, name)
        for user in reversed(self.users):
            for amended, structure in user.structures.items():
                with blaming(f"{user.label}: {amended}"):
                    _, home, own_name = self.locate(amended)
                    if home.name_among(own_name, source.isomers_of(species)) == name:
                        species = structure.added_to(species)
        return species

    def locate(self, name: object) -> tuple[str, Source, str]:
        """The name as the data spell it; then the source that counts, and the name in that."""
        catalogue = self
        if (spelled := self.spelling(name)) is None and self._wider is not self:
            catalogue = self._wider
            spelled = self._wider.spelling(name)
        spelled = spelled or catalogue.loose_spelling(name)
        source = catalogue.names[spelled]
        if spelled in source.unusable:
            raise source.unusable[spelled].refusal()
        if spelled in source.unread:
            raise InputError(
                f"{spelled} is neither a gas nor a pure condensed phase that can be read"
            )
        for user in itertools.takewhile(lambda user: user is not source, self.users):
            if twin := source.name_among(spelled, user.isomers_of(source.species[spelled])):
                return spelled, user, twin
        return spelled, source, spelled

    def find_all(self, names: Sequence[object]) -> dict[str, Species]:
        """The records of several names. It refuses a substance that is listed twice."""
        if len(names) > MAX_SPECIES:
            raise InputError(f"{len(names)} species exceed the limit of {MAX_SPECIES}")
        spellings: dict[tuple[Source, str], str] = {}
        for spelled, source, own_name in map(self.locate, names):
            if (source, own_name) in spellings:
                raise _listed_twice(spelled, spellings[source, own_name])
            spellings[source, own_name] = spelled
        records = {spelled: self._record(*record) for record, spelled in spellings.items()}
        for later, earlier in repeats(records).items():
            raise _listed_twice(later, earlier)
        return records

    def products(self, mixture: Mapping[str, Species], ions: bool | None) -> dict[str, Species]:
        """Every gas made of the mixture's elements, each once.

        They come from the user's files alone if those hold the whole mixture.
        """
        elements = {element for species in mixture.values() for element in species.elements}
        elements |= {ELECTRON} if ions else set()
        held = {name for source in self.users for name in counterparts(mixture, source.species)}
        sources = self.users
        if held != mixture.keys() or not any(source.gases for source in self.users):
            sources = sources + self._bundled[: 2 if self.thermo == "rrho" else 1]
            known = (record.composition for source in sources for record in source.gases.values())
            if self._can_widen and elements - {
                element for composition in known for element in composition
            }:
                sources = [*sources, rest_of_nasa()]
        records = self._gathered(sources, mixture, elements, condensed=False)
        if ions is None:
            self._mention_ions(elements)
        return records

    def condensed_products(self, mixture: Mapping[str, Species]) -> dict[str, Species]:
        """Every solid and liquid made of the mixture's elements, each once."""
        elements = {element for species in mixture.values() for element in species.elements}
        return self._gathered([*self.users, rest_of_nasa()], mixture, elements, condensed=True)

    def _gathered(
        self,
        sources: list[Source],
        mixture: Mapping[str, Species],
        elements: set[str],
        condensed: bool,
    ) -> dict[str, Species]:
        records: dict[str, Species] = {}
        for source in sources:
            own = (
                _phases_in(source, elements)
                if condensed
                else _products_in(source, elements, records)
            )
            # A substance of the mixture keeps the name that it has there.
            renamed = counterparts(own, mixture)
            known = counterparts(own, records)
            if source in self.users:
                for later, earlier in repeats(
                    {name: own[name] for name in [*renamed, *own]}
                ).items():
                    _log.warning("%s: %s repeats %s and is left out", source.label, later, earlier)
                    known[later] = earlier
            for name in own:
                if name not in known:
                    records.setdefault(renamed.get(name, name), self._record(source, name))
        return records

    def with_ions(self, species: Mapping[str, Species]) -> dict[str, Species]:
        """The species, their singly charged ions and the electron."""
        wanted = {
            formula_key(record.model_copy(update={"charge": 1})) for record in species.values()
        }
        ions = self.products(species, ions=True)
        added = {name: record for name, record in ions.items() if formula_key(record) in wanted}
        if not added:
            raise InputError("the data hold no ions of these species; give them through `data=`")
        return {**species, **added, **dict([self.find("e-")])}

    def with_both_charges(
        self, species: dict[str, Species], ions: bool | None
    ) -> dict[str, Species]:
        """Complete the ions with the other sign, or say that they cannot form.

        The gas is neutral, so ions of one sign alone would stay at zero.
        """
        charged = [name for name, record in species.items() if record.charge]
        signs = {species[name].charge > 0 for name in charged}
        if ions and signs == {True}:
            return species | dict([self.find("e-")])
        if len(signs) == 1:
            lacking = "e-" if True in signs else "a positive ion"
            _log.warning("%s cannot form, since the species lack %s", listing(charged), lacking)
        elif ions and not signs:
            _log.warning("ions=True adds nothing, since the data have no ions of these elements")
        return species

    def mention_unused(self, species: Mapping[str, Species]) -> None:
        """Say where a user's file gives less than they may expect."""
        formulas = [record.composition for record in species.values()]
        for source in reversed(self.users):
            for note in source.notes:
                _log.warning("%s", note)
            for name, record in source.unusable.items():
                if record.composition in formulas:
                    _log.warning("%s; %s is left out", record.refusal(), name)
            rules = {*source.content.names_used(), *source.structures} - source.species.keys()
            if not counterparts(source.species, species) and not rules:
                reason = "; it holds only condensed phases; condensed=True takes them" * (
                    not source.gases
                )
                _log.warning("%s: none of its species is in the gas%s", source.label, reason)

    def _mention_ions(self, elements: set[str]) -> None:
        for source in self.users:
            ions = [
                name
                for name, record in source.species.items()
                if record.charge and record.elements and record.elements.keys() <= elements
            ]
            if ions:
                _log.warning(
                    "%s: its ions (%s) are left out; ions=True takes them, and ions=False "
                    "silences this",
                    source.label,
                    listing(ions),
                )

    @functools.cached_property
    def _by_case(self) -> dict[str, list[str]]:
        groups = collections.defaultdict(list)
        for name in dict.fromkeys(name for source in self._sources for name in source.names):
            groups[folded(name)].append(name)
        return dict(groups)

    def spelling(self, name: object) -> str | None:
        wanted = name.strip() if isinstance(name, str) else ""
        for spelling in wanted, *other_spellings(wanted):
            if key := self._best_match(spelling, self._by_case.get(folded(spelling), [])):
                return key
        return None

    def loose_spelling(self, name: object) -> str:
        """The one record that a name can mean, for a name that `spelling` does not know."""
        usable = {
            key: source.species[key] for key, source in self.names.items() if key in source.species
        }
        near = candidates(name.strip()[:100], usable) if isinstance(name, str) else []
        if len(near) > 1:
            raise InputError(f"species {name!r} could be {listing(near)}; name one of them")
        if not near:
            raise self.refusal(name)
        return near[0]

    def refusal(self, name: object) -> InputError:
        wanted = name.strip() if isinstance(name, str) else ""
        if self.thermo not in ("nasa9", "plasma") and is_named_as_condensed(wanted):
            return InputError(f'condensed phases such as {wanted} need thermo="nasa9"')
        for other in "nasa9", "plasma":
            if wanted in read_bundled(other)["species"]:
                own = "NASA" if self.thermo == "nasa9" else "RRHO"
                return InputError(f'the bundled {own} data lack {wanted}; thermo="{other}" has it')
        return unknown_species(
            name, {spelling: self._composition(spelling) for spelling in self.names}
        )

    def _best_match(self, wanted: str, alike: list[str]) -> str | None:
        """Choose among names that differ only in case.

        The user's AR must win over the bundled Ar, but their CO never over Co.
        """
        is_symbol = is_element(wanted) and wanted not in self.names
        meant = formula_of(wanted) if is_symbol else self._composition(wanted)
        meant = meant or spelled_formula(wanted)
        if meant:
            alike = [spelling for spelling in alike if self._could_be(spelling, meant)]
        alike = [spelling for spelling in alike if self.names[spelling] in self.users] or alike
        if wanted in alike:
            return wanted
        highest = [spelling for spelling in alike if self.names[spelling] is self.names[alike[0]]]
        formulas = {frozenset((self._composition(spelling) or {}).items()) for spelling in alike}
        if len(formulas) > 1 or (len(highest) > 1 and folded(wanted) != "e-"):
            raise InputError(f"species {wanted!r} could be {' or '.join(alike)}; match its case")
        return alike[0] if alike else None

    def _could_be(self, name: str, composition: Mapping[str, float]) -> bool:
        is_read = name not in self.names[name].unread
        return is_read and self._composition(name) in (composition, None)

    def _composition(self, name: str) -> Mapping[str, float] | None:
        source = self.names.get(name)
        if source and name in source.unusable:
            return source.unusable[name].composition or None
        return source.species[name].composition if source and name in source.species else None


def _products_in(
    source: Source, elements: set[str], records: Mapping[str, Species]
) -> dict[str, Species]:
    unknown = []
    for name, record in source.unusable.items():
        if name in records or name in source.reactants_only:
            continue
        composition = _likely_composition(name, record)
        if composition is None:
            unknown.append(name)
        elif composition.keys() <= elements:
            raise InputError(f"{record.refusal()}; correct it, or list `species` without it")
    if unknown:
        first = source.unusable[unknown[0]].refusal()
        _log.warning(
            "%s; left out, since the mixture lacks their elements: %s", first, listing(unknown)
        )
    own = {
        name: record
        for name, record in source.gases.items()
        if record.composition.keys() <= elements and name not in source.reactants_only
    }
    if len(own) > MAX_SPECIES:
        raise InputError(
            f"{len(own)} species of {source.label} exceed the limit of {MAX_SPECIES}; list fewer"
        )
    return own


def _phases_in(source: Source, elements: set[str]) -> dict[str, Species]:
    return {
        name: record
        for name, record in source.species.items()
        if record.condensed and record.elements.keys() <= elements
        if name not in source.reactants_only and not getattr(record, "enthalpy_only", False)
    }


def _likely_composition(name: str, record: Unusable) -> Mapping[str, float] | None:
    if record.composition is not None:
        return record.composition
    formula = formula_of(name)
    return formula if formula and all(map(is_element, formula)) else None


def _listed_twice(name: str, first: str) -> InputError:
    return InputError(f"{name} is listed twice" + f", once as {first}" * (name != first))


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
