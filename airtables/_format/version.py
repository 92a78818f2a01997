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

FORMAT_VERSION = 1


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


def definition_checksum(attrs: Mapping[Any, Any]) -> str:
    """HDF5 checks its small attributes itself, but not one as long as this."""
    return f"{zlib.crc32(str(attrs['gas_definition']).encode('utf-8', 'replace')):08x}"


def stored_definition(attrs: Mapping[Any, Any], label: str) -> GasDefinition:
    require_known_format(attrs, label)
    if attrs.get("gas_definition_crc32") not in (None, definition_checksum(attrs)):
        raise InputError(f"{label} is damaged: its gas definition does not match its checksum")
    try:
        return GasDefinition.model_validate(json.loads(attrs["gas_definition"]))
    except pydantic.ValidationError as error:
        reason = describe_problem(*first_problem(error))
    except (ValueError, TypeError, RecursionError) as error:
        reason = str(error)
    raise InputError(f"{label} is damaged: its gas definition cannot be read: {reason}")
