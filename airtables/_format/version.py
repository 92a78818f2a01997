"""The format's version, and the gas that a table of any version stores."""

import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pydantic

from .._engine.definition import GasDefinition
from .._errors import InputError, shorten
from .._input.toml import describe_problem, first_problem
from .._version import __version__

FORMAT_VERSION = 2

# The keys that format 2 added to a gas, each with the value that every gas of format 1 has.
_ADDED_IN_2: dict[str, object] = {"eos": "ideal", "virial": {}}


# Readers of format 1 refuse a gas with keys that they do not know. So the transport data that
# they could not use stand in an attribute of their own, which they pass over.
_GAS_ATTRIBUTES = "gas_definition", "gas_transport"


def stored_form(definition: GasDefinition) -> tuple[int, dict[str, str]]:
    """The oldest format that holds a gas, so that older readers can take it, and its attributes."""
    content, more = definition.model_dump(mode="json"), {}
    colliders = content.pop("colliders")
    if colliders or any(min(one.B) <= 0 for one in definition.collisions):
        transport = {"collisions": content["collisions"], "colliders": colliders}
        content["collisions"], more = [], {"gas_transport": json.dumps(transport)}
    version = 2 if any(content[key] != value for key, value in _ADDED_IN_2.items()) else 1
    if version == 1:
        content = {key: one for key, one in content.items() if key not in _ADDED_IN_2}
    return version, {"gas_definition": json.dumps(content), **more}


def _migrated(attrs: Mapping[Any, Any]) -> Any:
    content = json.loads(attrs["gas_definition"]) | json.loads(attrs.get("gas_transport", "{}"))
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
