"""The format's version, and the gas that a table of any version stores."""

import dataclasses
import functools
import json
import zlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pydantic

from .._engine.definition import GasDefinition
from .._errors import InputError, shorten
from .._input.toml import describe_problem, first_problem
from .._variables import VARIABLES
from .._version import __version__

FORMAT_VERSION = 2

# The keys that format 2 added to a gas, each with the value that every gas of format 1 has.
_ADDED_IN_2: dict[str, object] = {"eos": "ideal", "virial": {}}


_PAIRS_OF_2 = [("rho", "h"), ("p", "e"), ("T", "s")]
_GAS_ATTRIBUTES = "gas_definition", "gas_additions"


def stored_form(
    definition: GasDefinition, pair: tuple[str, ...], fields: Iterable[str]
) -> tuple[int, dict[str, str]]:
    """The oldest format whose readers can solve these fields again, and the gas's attributes.

    Readers of format 1 refuse a gas with keys that they do not know. So the parts that they
    need not understand stand in an attribute of their own, which they pass over.
    """
    stages = frozenset(stage for name in fields for stage in VARIABLES[name].stages)
    return _stored_form(_Same(definition), pair in _PAIRS_OF_2, stages)


@dataclasses.dataclass(frozen=True, eq=False)
class _Same:
    """A definition as a key, by identity."""

    definition: GasDefinition

    def __hash__(self) -> int:
        return id(self.definition)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.definition is self.definition


@functools.lru_cache(16)  # writing the JSON takes as long as solving 30,000 nodes
def _stored_form(
    gas: _Same, is_new_pair: bool, stages: frozenset[str]
) -> tuple[int, dict[str, str]]:
    whole = gas.definition.model_dump(mode="json")
    old, lost = _in_format_1(whole)
    if is_new_pair or lost & {"equilibrium", *stages}:
        return 2, {"gas_definition": json.dumps(whole)}
    additions = {key: whole[key] for key in ("collisions", "colliders") if "transport" in lost}
    rates = gas.definition.mechanism
    if rates.pair_relaxation or rates.cold_air or any(one.estimated for one in rates.reactions):
        additions["mechanism"] = whole["mechanism"]
    more = {"gas_additions": json.dumps(additions)} if additions else {}
    return 1, {"gas_definition": json.dumps(old), **more}


def _in_format_1(whole: dict[str, Any]) -> tuple[dict[str, Any], set[str]]:
    """As much of a gas as format 1 can hold, and the stages that need more."""
    old = {key: part for key, part in whole.items() if key not in (*_ADDED_IN_2, "colliders")}
    lost = {"equilibrium"} if any(whole[key] != one for key, one in _ADDED_IN_2.items()) else set()
    if any(
        one.get("condensed")
        for one in [
            *whole["species"].values(),
            *(one["species"] for one in whole["mixture"].values()),
        ]
    ):
        lost.add("equilibrium")
    old["species"] = {name: _without_phase(one) for name, one in whole["species"].items()}
    old["mixture"] = {
        name: one | {"species": _without_phase(one["species"])}
        for name, one in whole["mixture"].items()
    }
    old["collisions"] = [one for one in whole["collisions"] if min(one["B"]) > 0]
    if whole["colliders"] or old["collisions"] != whole["collisions"]:
        lost.add("transport")
    rates = old["mechanism"] = dict(whole["mechanism"])
    if rates.pop("pair_relaxation"):
        lost.add("spectrum")
    if rates.pop("cold_air"):
        lost |= {"vibration", "spectrum"}
    rates["reactions"] = [
        {key: value for key, value in one.items() if key != "estimated"}
        for one in rates["reactions"]
    ]
    return old, lost


def _without_phase(species: dict[str, Any]) -> dict[str, Any]:
    return {key: one for key, one in species.items() if key not in ("condensed", "enthalpy_only")}


def _migrated(attrs: Mapping[Any, Any]) -> Any:
    content = json.loads(attrs["gas_definition"]) | json.loads(attrs.get("gas_additions", "{}"))
    return _ADDED_IN_2 | content if attrs["format_version"] == 1 else content


def require_known_format(attrs: Mapping[Any, Any], label: str) -> None:
    """Refuse what is not a table, or is one from a later release."""
    version = attrs.get("format_version")
    if version is None or not {"state_pair", "gas_definition"} <= attrs.keys():
        raise InputError(f"{label} is not an airtables table: it lacks the attributes of one")
    if not isinstance(version, (int, float, np.number)) or not version >= 1:
        raise InputError(f"{label} is damaged: its format version is {shorten(version)}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{label} has format {version}, newer than the format {FORMAT_VERSION} that "
            f"airtables {__version__} reads; upgrade airtables"
        )


def definition_checksums(attrs: Mapping[Any, Any]) -> dict[str, str]:
    """HDF5 checks its small attributes itself, but not ones as long as these."""
    return {
        f"{name}_crc32": f"{zlib.crc32(str(attrs[name]).encode('utf-8', 'replace')):08x}"
        for name in _GAS_ATTRIBUTES
        if name in attrs
    }


def stored_definition(attrs: Mapping[Any, Any], label: str) -> GasDefinition:
    require_known_format(attrs, label)
    if any(attrs.get(name, found) != found for name, found in definition_checksums(attrs).items()):
        raise InputError(f"{label} is damaged: its gas definition does not match its checksum")
    try:
        return GasDefinition.model_validate(_migrated(attrs))
    except pydantic.ValidationError as error:
        reason = describe_problem(*first_problem(error))
    except (ValueError, TypeError, RecursionError) as error:
        reason = str(error)
    raise InputError(f"{label} is damaged: its gas definition cannot be read: {reason}")
