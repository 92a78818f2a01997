"""Decide which records are one substance.

Two records are, if they have the same atoms and charge, and either the same name or the same
enthalpy and entropy within what databases differ by. Isomers and excited states lie further apart.
"""

import collections
import contextlib
import math
from collections.abc import Hashable, Mapping

import numpy as np

from .._constants import GAS_CONSTANT
from .._errors import InputError
from .._variables import Floats
from .names import are_spelled_alike, folded, formula_of, other_spellings
from .records import Species
from .standard import standard_state

# In J/mol and J/(mol K) at 298.15 K. A small molecule has no isomer within 15 kJ/mol.
_SMALL_SPREAD = 6e3, math.inf
_LARGE_SPREAD = 5.5e3, 4.5
_FORMULA_SPREAD = 20e3, 12.0  # a bare formula names no excited state, so it may differ more
_COPY_SPREAD = 100.0, 0.1  # within one file, where states 1 kJ/mol apart may be meant
_CONDENSED_SPREAD = 1.5e3, 2.0  # diamond is not graphite
_MOST_ISOMERS = 2000


def formula_key(species: Species) -> Hashable:
    return frozenset(species.composition.items()), species.condensed


def by_formula(species: Mapping[str, Species]) -> dict[Hashable, dict[str, Species]]:
    groups: dict[Hashable, dict[str, Species]] = collections.defaultdict(dict)
    for name, record in species.items():
        groups[formula_key(record)][name] = record
    return dict(groups)


def counterparts(ours: Mapping[str, Species], theirs: Mapping[str, Species]) -> dict[str, str]:
    """For each of our names that has one, their name for the same substance."""
    groups = by_formula(theirs)
    pairs: dict[str, str] = {}
    for key, group in by_formula(ours).items():
        if key in groups:
            pairs |= _pair_isomers(group, groups[key])
    return pairs


def repeats(species: Mapping[str, Species]) -> dict[str, str]:
    """The names that only repeat an earlier one's substance, each with that name."""
    repeated = {}
    for group in by_formula(species).values():
        if len(group) > 1:
            names = list(group)
            model = next(iter(group.values()))
            small = _is_small(model) and not model.condensed
            near = _distances(group, group) <= 1
            # Large isomers may share one estimate, so their names must agree too.
            copies = _distances(group, group, _COPY_SPREAD) <= (1 if small else -1)
            for later, earlier in np.argwhere(np.tril(near, -1))[::-1]:
                if copies[later, earlier] or are_spelled_alike(names[later], names[earlier]):
                    repeated[names[later]] = names[earlier]
    return repeated


def _pair_isomers(ours: dict[str, Species], theirs: dict[str, Species]) -> dict[str, str]:
    pairs = {name: name for name in ours if name in theirs}
    spelled = {
        folded(spelling): name
        for name in reversed(theirs)
        if name not in pairs
        for spelling in (*other_spellings(name), name)
    }
    taken = set(pairs)
    for name in ours:
        alike = (spelled.get(folded(spelling)) for spelling in (name, *other_spellings(name)))
        if name not in pairs and (other := next(filter(None, alike), None)) and other not in taken:
            pairs[name] = other
            taken.add(other)
    ours = {name: record for name, record in ours.items() if name not in pairs}
    theirs = {name: record for name, record in theirs.items() if name not in taken}
    if ours and theirs:
        distances = _distances(ours, theirs)
        rows = list(ours)
        columns = list(theirs)
        bare = ([_is_bare_formula(*pair) for pair in side.items()] for side in (ours, theirs))
        is_bare = np.logical_and.outer(*bare)
        loosely = np.where(is_bare, 1 + _distances(ours, theirs, _FORMULA_SPREAD), np.inf)
        distances = np.where(distances <= 1, distances, loosely)
        near = np.argwhere(distances <= 2)
        for row, column in near[np.argsort(distances[tuple(near.T)], kind="stable")]:
            if rows[row] not in pairs and columns[column] not in taken:
                pairs[rows[row]] = columns[column]
                taken.add(columns[column])
    return pairs


def _distances(
    ours: dict[str, Species], theirs: dict[str, Species], spread: tuple[float, float] | None = None
) -> Floats:
    """How far apart the records of isomers are.

    Ours by theirs, for isomers: at most 1 between records of one substance.
    """
    if max(len(ours), len(theirs)) > _MOST_ISOMERS:
        raise InputError(f"over {_MOST_ISOMERS} species have the formula of {next(iter(ours))}")
    model = next(iter(ours.values()))
    if not model.elements:
        return np.zeros((len(ours), len(theirs)))
    if model.condensed:  # polymorphs differ by little but the temperatures that they hold at
        starts, ends = (
            np.array([record.temperatures[k] for record in ours.values()]) for k in (0, -1)
        )
        middles = np.array([sum(record.temperatures[:2]) / 2 for record in theirs.values()])
        is_apart = (starts[:, None] > middles) | (ends[:, None] < middles)
        return np.where(is_apart, np.inf, _differences(ours, theirs, _CONDENSED_SPREAD))
    return _differences(
        ours, theirs, spread or (_SMALL_SPREAD if _is_small(model) else _LARGE_SPREAD)
    )


def _differences(
    ours: dict[str, Species], theirs: dict[str, Species], spread: tuple[float, float]
) -> Floats:
    first, second = (
        np.array([_signature(record) for record in side.values()]) for side in (ours, theirs)
    )
    with np.errstate(all="ignore"):
        return np.abs((first[:, None] - second) * GAS_CONSTANT / spread).max(axis=2)


def _is_bare_formula(name: str, species: Species) -> bool:
    return formula_of(name.partition(",")[0].upper()) == species.composition


def _is_small(species: Species) -> bool:
    return species.atoms <= 3 or species.atoms - species.elements.get("H", 0) <= 2


def _signature(species: Species) -> tuple[float, float]:
    with contextlib.suppress(ArithmeticError, ValueError):
        return standard_state(species)
    return math.nan, math.nan
