"""Store a gas in layers of JSON, so that earlier releases can still open the table.

A release refuses a gas with keys that it does not know, but passes over an unknown attribute. So
each layer is an attribute of its own, which holds only the top-level keys that it changes.
"""

import json
from collections.abc import Mapping
from typing import Any

from .._species.equations import parsed_equation
from .._species.reactions import PLAIN_KEYS

GAS_ATTRIBUTES = "gas_definition", "gas_additions", "gas_revisions", "gas_rates"

# The keys that each release added, as paths. A star stands for every entry of a table or a list.
_ADDED_BY_SECOND = [
    "eos",
    "virial",
    "colliders",
    "species.*.condensed",
    "species.*.enthalpy_only",
    "mixture.*.species.condensed",
    "mixture.*.species.enthalpy_only",
    "mechanism.pair_relaxation",
    "mechanism.cold_air",
    "mechanism.reactions.*.estimated",
]
_ADDED_BY_THIRD = [
    "revision",
    "streams",
    "virial.*.nonpolar_depth",
    "virial.*.densest",
    "virial.*.dense_transport",
    "colliders.*.resonance",
    "mechanism.relaxation.*.estimated",
    "mechanism.pair_relaxation.*.*.estimated",
]
_ADDED_BY_FOURTH = [
    "mechanism.unread",
    "mechanism.is_users",
    "mechanism.limiting_cross_section",
    "mechanism.pools",
    "mechanism.transfers",
    "mechanism.rotation",
]


def as_layers(whole: dict[str, Any], format_version: int) -> dict[str, str]:
    third = _without(whole, _ADDED_BY_FOURTH)
    mechanism = whole["mechanism"]
    if mechanism["unread"] or not all(map(_is_plain, mechanism["reactions"])):
        third["mechanism"]["reactions"] = []  # with a part of them, spectra would be wrong
    second = _without(third, _ADDED_BY_THIRD)
    first = second
    if format_version == 1:
        first = _without(second, _ADDED_BY_SECOND)
        first["collisions"] = [
            collision for collision in first["collisions"] if min(collision["B"]) > 0
        ]
    layers = {}
    below = dict[str, Any]()
    for name, gas in zip(GAS_ATTRIBUTES, (first, second, third, whole), strict=True):
        if changed := {key: part for key, part in gas.items() if part != below.get(key)}:
            layers[name] = json.dumps(changed)
        below = gas
    return layers


def from_layers(attrs: Mapping[Any, Any]) -> dict[str, Any]:
    """A gas's definition, from the attributes that hold it.

    A key that an older table lacks takes its record's default.
    """
    gas: dict[str, Any] = {}
    for name in GAS_ATTRIBUTES:
        gas = gas | json.loads(attrs.get(name, "{}"))
    if gas.get("revision", 0) < 2:  # every arrow then meant a reversible reaction
        for reaction in gas.get("mechanism", {}).get("reactions", ()):
            if (terms := parsed_equation(reaction.get("equation"))).is_one_way:
                reaction["equation"] = terms._replace(is_one_way=False).written()
    return gas


def _is_plain(reaction: dict[str, Any]) -> bool:
    return reaction.keys() <= PLAIN_KEYS and not parsed_equation(reaction["equation"]).is_one_way


def _without(gas: dict[str, Any], paths: list[str]) -> dict[str, Any]:
    for path in paths:
        gas = _pruned(gas, *path.split("."))
    return gas


def _pruned(tree: Any, step: str, *rest: str) -> Any:
    if isinstance(tree, list):
        return [_pruned(part, *rest) for part in tree]
    if not rest:
        return {key: part for key, part in tree.items() if key != step}
    return {key: _pruned(part, *rest) if step in ("*", key) else part for key, part in tree.items()}
