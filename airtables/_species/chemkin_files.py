"""Chemkin's three kinds of file: a mechanism, thermo data and transport data, and their union."""

import dataclasses
import re
from collections.abc import Iterable
from pathlib import Path

import pydantic

from .._errors import InputError, listing
from .._input.numbers import NUMBER, parse_number
from .._input.toml import describe_problem, first_problem
from .chemkin import is_chemkin_text, read_chemkin_data
from .chemkin_rates import declares_species, read_mechanism
from .fixed_columns import Line, data_lines
from .nasa_text import is_nasa_text, read_nasa_data
from .potentials import Collider
from .reactions import Reaction, UnreadReaction
from .records import Nasa9Species
from .source import DataFile, Source, Unusable

_TRANSPORT_LINE = re.compile(rf"(?m)^[ \t]*[^\s!]+[ \t]+[012](?:[ \t]+{NUMBER}){{5}}[ \t]*(?:!|$)")
_TRANSPORT_KEYS = "well_depth", "diameter", "dipole", "polarizability", "rotational_collisions"


def read_chemkin(path: Path, text: str) -> Source | None:
    """Read a Chemkin mechanism, thermo or transport file. None if the text is none of those."""
    has_thermo = is_chemkin_text(text)
    source = read_chemkin_data(path, text) if has_thermo else Source(str(path), DataFile())
    if is_nasa_text(text):
        source = _with_nasa_records(source, read_nasa_data(path, text))
    source = dataclasses.replace(source, is_foreign=True)
    if declares_species(text) and (mechanism := read_mechanism(path, text)).species:
        reactions = tuple(
            reaction for reaction in mechanism.reactions if isinstance(reaction, Reaction)
        )
        source = dataclasses.replace(
            source,
            content=source.content.model_copy(update={"reactions": reactions}),
            unread_reactions=tuple(
                reaction for reaction in mechanism.reactions if isinstance(reaction, UnreadReaction)
            ),
            declared=mechanism.species,
        )
        return _with_transport(source, mechanism.transport)
    if has_thermo or source.names:
        return source
    return _with_transport(source, data_lines(path, text)) if _TRANSPORT_LINE.search(text) else None


def _with_nasa_records(source: Source, nasa: Source) -> Source:
    """Add a mechanism's thermo data in NASA's form.

    A mechanism may hold records of nine coefficients too.
    """
    known = source.species.keys() | nasa.species.keys()
    unusable = {
        name: unusable
        for name, unusable in (source.unusable | nasa.unusable).items()
        if name not in known
    }
    content = nasa.content.model_copy(update={"species": nasa.species | source.species})
    return dataclasses.replace(
        nasa,
        content=content,
        unusable=unusable,
        unread=nasa.unread - known,
        reactants_only=frozenset(),
    )


def _with_transport(source: Source, lines: Iterable[Line]) -> Source:
    """Add a file's transport data. The first line of a name counts."""
    colliders: dict[str, Collider] = {}
    linear = set()
    faults = {}
    for line in lines:
        name, *words = line.text.partition("!")[0].split()
        if name in colliders or name.upper() in ("TRANSPORT", "TRAN", "END", "ENDDIFF"):
            continue
        try:
            colliders[name] = _collider(words)
        except InputError as error:
            faults[name] = line.refusal(name, error)
        else:
            linear |= {name.upper()} if parse_number(words[0]) == 1 else set()
    notes = source.notes
    if faults:
        first = next(iter(faults.values()))
        notes += (f"{first}; the transport data of {listing(faults)} are not used",)
    content = source.content.model_copy(update={"transport": colliders})
    return dataclasses.replace(source, content=content, linear=frozenset(linear), notes=notes)


def _collider(words: list[str]) -> Collider:
    numbers = [parse_number(word) for word in words]
    if len(numbers) != 6 or numbers[0] not in (0, 1, 2):
        raise InputError("expected a geometry of 0, 1 or 2, and five numbers")
    try:
        return Collider.model_validate(dict(zip(_TRANSPORT_KEYS, numbers[1:], strict=True)))
    except pydantic.ValidationError as error:
        raise InputError(describe_problem(*first_problem(error))) from None


def joined(sources: list[Source]) -> list[Source]:
    """Let a mechanism choose the products from thermo files, and transport give their shapes."""
    declared = {name.upper() for source in sources for name in source.declared}
    linear = {name for source in sources for name in source.linear}
    known = {name.upper() for source in sources for name in source.names}
    own = {name.upper() for source in sources if source.declared for name in source.species}
    return [_in_company(_without(source, own), declared, linear, known) for source in sources]


def _without(source: Source, names: set[str]) -> Source:
    """A source, less some species.

    In Chemkin, the thermo data inside a mechanism stand over those of its thermo file.
    """
    if not source.is_foreign or source.phases or source.declared or not names:
        return source
    species = {name: record for name, record in source.species.items() if name.upper() not in names}
    unusable = {
        name: unusable for name, unusable in source.unusable.items() if name.upper() not in names
    }
    content = source.content.model_copy(update={"species": species})
    return dataclasses.replace(source, content=content, unusable=unusable)


def _in_company(source: Source, declared: set[str], linear: set[str], known: set[str]) -> Source:
    if not source.is_foreign or source.phases or not (declared or linear):
        return source
    lacking = [name for name in source.declared if name.upper() not in known]
    if lacking and len(lacking) == len(source.declared):
        raise InputError(
            f"data: {source.label}: its species have no thermo data; list the file that holds "
            'them too, as in data=["chem.inp", "therm.dat"]'
        )
    unusable = {
        name: Unusable.because(f"{source.label}: no file has the thermo data of {name}", None)
        for name in lacking
    }
    species = {
        name: record.model_copy(update={"linear": True})
        if name.upper() in linear and isinstance(record, Nasa9Species)
        else record
        for name, record in source.species.items()
    }
    gases = [*source.gases, *source.unusable]
    others = {name for name in gases if declared and name.upper() not in declared}
    return dataclasses.replace(
        source,
        content=source.content.model_copy(update={"species": species}),
        unusable=source.unusable | unusable,
        reactants_only=source.reactants_only | others,
    )
