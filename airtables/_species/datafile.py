"""The project's own TOML format, for users' files and the bundled ones."""

import dataclasses
import functools
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pydantic

from .._errors import InputError
from .._input.toml import Document, Record, first_problem, read_toml
from .bundled import DATA_DIRECTORY, read_bundled
from .condensed import with_phase
from .fits import Reactant
from .records import ELECTRON, Species, Structure
from .source import DataFile, Source, Unusable, gathered
from .widening import widened


class _ReactantFile(Record):
    species: dict[str, Reactant]


class _StructureFile(Record):
    species: dict[str, Structure]


def read_toml_data(path: Path) -> Source:
    return _source_of(read_toml(path))


def read_inline_data(content: Mapping[str, Any]) -> Source:
    """The keys of a TOML file, as a dict."""
    entries = content.get("species", {})
    if isinstance(entries, Mapping) and not all(isinstance(name, str) for name in entries):
        raise InputError("the names under `species` must be text")
    return _source_of(Document(Path("inline data"), [], dict(content)))


def _source_of(document: Document) -> Source:
    path = document.path
    if not document.content:
        raise InputError(f"{path}: holds no data")
    entries = document.content.get("species", {})
    rest: dict[str, Any] = document.content | ({"species": {}} if isinstance(entries, dict) else {})
    content = document.validated(DataFile, rest)
    credit = content.source or path.name
    additions = {name: entry for name, entry in entries.items() if _only_adds(entry)}
    structures = document.validated(_StructureFile, {"species": additions}).species
    records = (
        (name.strip(), _record(document, name, credit)) for name in entries if name not in additions
    )
    return dataclasses.replace(gathered(str(path), records, content), structures=structures)


def _only_adds(entry: object) -> bool:
    keys = entry.keys() if isinstance(entry, dict) else set()
    return "vibration" in keys and keys <= Structure.model_fields.keys()


def _record(document: Document, name: str, credit: str) -> Species | Unusable | None:
    entry = document.content["species"][name]
    try:
        if isinstance(entry, dict) and entry.get("model") == "reactant":
            return _credited(
                _ReactantFile.model_validate({"species": {name: entry}}).species[name].as_species(),
                credit,
            )
        (species,) = DataFile.model_validate({"species": {name: entry}}).species.values()
    except pydantic.ValidationError as error:
        refusal = functools.partial(document.refusal, *first_problem(error))
        return Unusable(_composition(entry), refusal)
    except InputError as error:
        return Unusable.because(f"{credit}: {name}: {error}", _composition(entry))
    return with_phase(name, _credited(species, credit), declared=True)


def _composition(entry: Any) -> dict[str, float]:
    """The elements of an entry that cannot be read.

    As much as a faulty entry tells. With nothing, any gas may need it.
    """
    try:
        counts = {symbol.capitalize(): float(n) for symbol, n in entry["elements"].items()}
        return counts | ({ELECTRON: -float(entry["charge"])} if entry.get("charge") else {})
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
        return {}


@functools.cache
def bundled_source(name: str) -> Source:
    content = DataFile.model_validate(read_bundled(name))
    species = {key: _credited(record, content.source) for key, record in content.species.items()}
    if name == "plasma":  # the file has the atoms; the molecules are NASA's
        nasa: dict[str, Any] = bundled_source("nasa9").species
        species = {
            key: species.get(key) or widened(key, record) for key, record in nasa.items()
        } | species
    return gathered(f"the bundled {name} data", species.items(), content)


@functools.cache
def rest_of_nasa() -> Source:
    """The gases of other elements, the condensed phases and the reactants: a tenth of a second."""
    whole = json.loads((DATA_DIRECTORY / "nasa9-rest.json").read_text(encoding="utf-8"))
    entries = {**whole["products"], **whole["reactants"]}
    common = {"model": "nasa9", "source": whole["source"]}
    content = DataFile.model_validate(
        {"species": {name: common | entry for name, entry in entries.items()}}
    )
    source = gathered("the bundled nasa9 data", content.species.items(), content)
    return dataclasses.replace(source, reactants_only=frozenset(whole["reactants"]))


def _credited(species: Species, credit: str) -> Species:
    return species.model_copy(update={"source": species.source or credit})
