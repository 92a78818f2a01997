"""Warn of a reactant that was named as a gas, but would be a solid or a liquid."""

import functools
from collections.abc import Iterator, Mapping

import numpy as np

from .._caveat import Caveat
from .._constants import BAR, GAS_CONSTANT
from .._species.datafile import rest_of_nasa
from .._species.fits import REACTANT_SPAN
from .._species.names import stem_and_tag
from .._species.records import Species
from .._thermo.standard_states import molar_properties
from .._variables import Floats
from .roots import Numbers

# These need no look at the condensed phases, which take a tenth of a second to load.
_PERMANENT = {"N2", "O2", "Ar", "He", "H2", "CH4", "CO", "CO2"}
_SUPERSATURATED = 1.5  # leaves room for air that is just saturated


def vapour_caveats(
    mixture: Mapping[str, Species], amounts: Floats, p: Numbers, T: Mapping[str, Numbers]
) -> Iterator[Caveat]:
    """Warn of a reactant that is named as a gas, but would be condensed.

    `amounts` and `T` are by ingredient. The heat of vaporisation would be released too.
    """
    if mixture.keys() <= _PERMANENT:
        return
    gases = {
        name: n for name, n in zip(mixture, amounts, strict=True) if not mixture[name].condensed
    }
    total = sum(gases.values()) + 1e-300
    for name in sorted(gases.keys() - _PERMANENT):
        vapour = mixture[name]
        partial = np.maximum(p * gases[name] / total, 1e-300)
        for phase_name, phase in _phases_of(name):
            if phase.composition == vapour.composition and _condenses(
                vapour, phase, *np.atleast_1d(partial, T[name])
            ):
                yield Caveat(
                    "vapour",
                    f"{name} is taken as a gas, but as a reactant here it would be {phase_name}; "
                    "write that name if you mean the solid or the liquid",
                )
                break


@functools.cache
def _phases_of(name: str) -> list[tuple[str, Species]]:
    """The condensed phases of a gas.

    By name, since isomers share a formula. NASA cuts a description to fit 15 letters.
    """
    stem = stem_and_tag(name)[0].casefold()
    description = name.partition(",")[2]
    return [
        (other, record)
        for other, record in rest_of_nasa().species.items()
        if record.condensed and stem_and_tag(other)[0].casefold() == stem
        if not description or description.startswith(other.partition("),")[2] or "\0")
    ]


def _condenses(vapour: Species, phase: Species, p: Floats, T: Floats) -> bool:
    exists = (phase.temperatures[0] - REACTANT_SPAN <= T) & (phase.temperatures[-1] >= T)
    if getattr(phase, "enthalpy_only", False):  # it is listed at or under its boiling point
        return bool(np.any(exists & (p > BAR)))
    _, h, s = molar_properties([vapour, phase], T)
    ln_ratio = np.log(p / BAR) - np.diff(h / T[:, None] - s)[:, 0] / GAS_CONSTANT
    return bool(np.any(exists & (ln_ratio > np.log(_SUPERSATURATED))))
