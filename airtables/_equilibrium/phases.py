"""Pure condensed phases, and the data and scratch of a gas that has them.

The phases of one formula that follow each other in T, as ice and water do, make one substance. It
turns from one to the next over a millionth of T, so that a melting plateau is only a steep slope.
A latent heat inside one record is a change from that species to itself.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    Mask,
    Pack,
    PackArray,
    any_lane,
    exp,
    inline,
    kernel,
    maximum,
    minimum,
    splat,
    where,
)
from .._species.identity import formula_key
from .._species.jumps import latent_heats
from .._species.records import Species
from .._thermo.evaluate import SpeciesState

MELTING_WIDTH = 1e-6  # in ln T, just below the join
_HAIR = 1e-12  # in ln T: more than round-off, so that a T on a join falls on a known side of it
_MOST_OVERLAP = 0.15  # in ln T; phases that share more of their ranges compete instead

SUBSTANCE_ROW = np.dtype(
    [
        ("leader", "u8"),  # its coldest phase, which stands for it among the species
        ("first_change", "u8"),  # a half-open range of `Phases.changes`
        ("end_change", "u8"),
        ("ln_hottest", "f8"),  # above this it is no candidate
    ]
)
CHANGE_ROW = np.dtype(
    [
        ("species", "u8"),  # what the substance turns into
        ("ln_start", "f8"),
        # The latent heats inside that species' record so far, which its thermo data leave out.
        ("enthalpy", "f8"),  # over R, in K
        ("entropy", "f8"),  # over R
    ]
)


class PhaseData(NamedTuple):
    substances: NDArray[np.void]
    changes: NDArray[np.void]


class Phases(NamedTuple):
    """The data and scratch of the condensed phases.

    A gas without condensed species has None, and none of their code is compiled.
    """

    substances: NDArray[np.void]
    changes: NDArray[np.void]
    state: SpeciesState  # of each substance: g/RT, h/RT and cp/R
    latent: PackArray  # what melting adds to cp/R
    # For an absent one that those present can make without the gas:
    ahead: PackArray  # how far in ln T they do so; else infinite
    forming: PackArray  # what that adds to cv/R, in mol/kg
    present: PackArray  # 1 or 0
    amounts: PackArray
    feasible: PackArray  # the last amounts that were all at least zero
    used: PackArray  # of each, to make a mole of one that enters
    excess: PackArray  # the saturation at which a new one is still held
    released: PackArray  # one pack: 1 where that may fall now
    gas_energy: PackArray  # of each species, before it is counted from the phases present
    pinned: PackArray  # of each component: 1 if it is a condensed phase
    pinned_energy: PackArray
    left: PackArray  # what the gas leaves of it
    gross: PackArray  # the size of the terms of that
    changed: NDArray[np.bool_]  # one flag: the basis does not yet know of a new set

    @classmethod
    def allocate(cls, data: PhaseData, species: int, elements: int) -> "Phases":
        count = len(data.substances)
        return cls(
            *data,
            state=SpeciesState.allocate(count),
            latent=PackArray(count),
            ahead=PackArray(count),
            forming=PackArray(count),
            present=PackArray(count),
            amounts=PackArray(count),
            feasible=PackArray(count),
            used=PackArray(count),
            excess=PackArray(count),
            released=PackArray(1),
            gas_energy=PackArray(species),
            pinned=PackArray(elements),
            pinned_energy=PackArray(elements),
            left=PackArray(elements),
            gross=PackArray(elements),
            changed=np.zeros(1, bool),
        )


def tabulate_phases(species: Sequence[Species]) -> PhaseData | None:
    """Lay the condensed species out for the kernel.

    The solver's thermo data must be those of `without_latent_heats`.
    """
    substances = []
    changes: list[tuple[int, float, float, float]] = []
    for chain in _chains(species):
        first_change = len(changes)
        changes += _changes_along(chain, species)
        ln_hottest = math.log(species[chain[-1]].temperatures[-1]) + _HAIR
        substances.append((chain[0], first_change, len(changes), ln_hottest))
    if not substances:
        return None
    return PhaseData(np.array(substances, SUBSTANCE_ROW), np.array(changes, CHANGE_ROW))


def _changes_along(
    chain: list[int], species: Sequence[Species]
) -> Iterator[tuple[int, float, float, float]]:
    """Rows of CHANGE_ROW, as T rises."""
    T_start = 0.0  # at which the substance turns into this species
    for j in chain:
        heats = latent_heats(species[j])
        starts = [T_start] * bool(T_start) + [heat.T for heat in heats if T_start < heat.T]
        for T in starts:
            passed = [heat for heat in heats if heat.T <= T]
            enthalpy = sum(heat.enthalpy for heat in passed)
            entropy = sum(heat.entropy for heat in passed)
            yield j, math.log(T) - MELTING_WIDTH - _HAIR, enthalpy, entropy
        T_start = species[j].temperatures[-1]


def _chains(species: Sequence[Species]) -> Iterator[list[int]]:
    condensed = [j for j, record in enumerate(species) if record.condensed]
    latest: dict[object, list[int]] = {}
    for j in sorted(condensed, key=lambda j: species[j].temperatures):
        chain = latest.get(key := formula_key(species[j]), [])
        top = species[chain[-1]].temperatures[-1] if chain else math.inf
        if (
            species[j].temperatures[-1] > top
            and math.log(top / species[j].temperatures[0]) < _MOST_OVERLAP
        ):
            chain.append(j)
        else:
            if chain:
                yield chain
            latest[key] = [j]
    yield from latest.values()


@inline
def progress(phases: Phases, change: int, ln_T: Pack) -> Pack:
    """The share that has been through a change of phase."""
    share = (ln_T - phases.changes[change].ln_start) * (1.0 / MELTING_WIDTH)
    return minimum(1.0, maximum(0.0, share))


@kernel
def evaluate_substances(phases: Phases, species: SpeciesState, ln_T: Pack) -> None:
    inverse_T = exp(-ln_T)
    for c in range(len(phases.substances)):
        row = phases.substances[c]
        g = species.potential[row.leader]
        h = species.energy[row.leader]
        cp = species.heat_capacity[row.leader]
        latent = splat(0.0)
        for change in range(row.first_change, row.end_change):
            j = phases.changes[change].species
            share = progress(phases, change, ln_T)
            latent_heat = phases.changes[change].enthalpy * inverse_T
            h_after = species.energy[j] + latent_heat
            g_after = species.potential[j] + latent_heat - phases.changes[change].entropy
            rise = maximum(h_after - h, 0.0) * (1.0 / MELTING_WIDTH)
            latent = where((share > 0.0) & (share < 1.0), rise, latent)
            g = (1.0 - share) * g + share * g_after
            h = (1.0 - share) * h + share * h_after
            cp = (1.0 - share) * cp + share * species.heat_capacity[j]
        phases.state.potential[c] = g
        phases.state.energy[c] = h
        phases.state.heat_capacity[c] = cp
        phases.latent[c] = latent
        too_hot = (ln_T > row.ln_hottest) & (phases.present[c] > 0.0)
        if any_lane(too_hot):
            phases.excess[c] = where(too_hot, 0.0, phases.excess[c])
            phases.present[c] = where(too_hot, 0.0, phases.present[c])
            phases.changed[0] = True


@kernel
def latent_heat_capacity(phases: Phases) -> Pack:
    total = splat(0.0)
    for c in range(len(phases.substances)):
        total += maximum(phases.amounts[c], 0.0) * phases.latent[c] + phases.forming[c]
    return total


@kernel
def stop_at_changes(phases: Phases, ln_T: Pack, step: Pack) -> Pack:
    """Shorten a step that would leap a plateau or the end of the data, which must be seen."""
    for c in range(len(phases.substances)):
        row = phases.substances[c]
        present = phases.present[c] > 0.0
        step = _stop_at(phases.ahead[c], step, ~present)
        for change in range(row.first_change, row.end_change):
            step = _stop_at(
                phases.changes[change].ln_start + 0.5 * MELTING_WIDTH - ln_T, step, present
            )
        # Stop just short of the end of the data; from there, step just past it.
        room = row.ln_hottest - ln_T
        step = where(
            present, minimum(step, room + where(room > 3 * _HAIR, -2 * _HAIR, 2 * _HAIR)), step
        )
    return step


@inline
def _stop_at(middle: Pack, step: Pack, matters: Mask) -> Pack:
    leaps = (abs(middle) > 0.5 * MELTING_WIDTH) & (abs(step) > abs(middle) + 0.5 * MELTING_WIDTH)
    return where(matters & leaps & (middle * step > 0.0), middle, step)
