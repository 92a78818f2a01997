"""The format's version, and the gas that a table of any version stores."""

import dataclasses
import functools
import zlib
from collections.abc import Hashable, Mapping

import numpy as np
import pydantic

from .._engine.definition import GasDefinition
from .._errors import InputError, shorten
from .._input.toml import describe_problem, first_problem
from .._version import __version__
from .layers import GAS_ATTRIBUTES, as_layers, from_layers

FORMAT_VERSION = 3  # which only a table with a mixture axis has


def stored_form(definition: GasDefinition) -> tuple[int, dict[str, str]]:
    """The oldest format whose look-ups read this gas's tables rightly, and the gas's attributes."""
    return _stored_form(_Same(definition))


@dataclasses.dataclass(frozen=True, eq=False)
class _Same:
    """A definition as a key, by identity."""

    definition: GasDefinition

    def __hash__(self) -> int:
        return id(self.definition)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.definition is self.definition


@functools.lru_cache(16)  # writing the JSON takes as long as solving 30,000 nodes
def _stored_form(gas: _Same) -> tuple[int, dict[str, str]]:
    definition = gas.definition
    everything = definition.everything.values()
    # Format 1 has no status 4, and takes every species for a gas.
    version = 2 if definition.eos == "real" or any(record.condensed for record in everything) else 1
    estimates = {
        f"estimated_{kind}": "; ".join(names) for kind, names in definition.estimates.items()
    }
    return version, as_layers(definition.model_dump(mode="json"), version) | estimates


def require_known_format(attrs: Mapping[Hashable, object], label: str) -> None:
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


def definition_checksums(attrs: Mapping[Hashable, object]) -> dict[str, str]:
    """The checksums of the attributes that define the gas.

    HDF5 checks its small attributes itself, but not ones as long as these.
    """
    return {
        f"{name}_crc32": f"{zlib.crc32(str(attrs[name]).encode('utf-8', 'replace')):08x}"
        for name in GAS_ATTRIBUTES
        if name in attrs
    }


def stored_definition(attrs: Mapping[Hashable, object], label: str) -> GasDefinition:
    require_known_format(attrs, label)
    if any(
        attrs.get(name, checksum) != checksum
        for name, checksum in definition_checksums(attrs).items()
    ):
        raise InputError(f"{label} is damaged: its gas definition does not match its checksum")
    try:
        return GasDefinition.model_validate(from_layers(attrs))
    except pydantic.ValidationError as error:
        reason = describe_problem(*first_problem(error))
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        reason = str(error)
    raise InputError(f"{label} is damaged: its gas definition cannot be read: {reason}")
