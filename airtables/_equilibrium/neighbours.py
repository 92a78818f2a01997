"""Start scattered states from earlier answers: their own last ones, or those of the last pack.

The last pack is near in a sweep, and in most of a flow field. A start that fails is followed by a
cold one.
"""

import math

from .._compiled import LANES, Pack, PackArray, all_lanes, exp, kernel, set_lane, store_rows, where
from .._variables import Floats
from .chemistry import Chemistry
from .feed import STARTING_MASS
from .newton import UNREACHABLE
from .phases import Phases
from .targets import ENTROPY, PRESSURE, TEMPERATURE, Targets
from .workspace import LN_T, Workspace

# What is kept of the last pack: its two targets, then ln of the amount of each chemical element.
_FOR_VOLUME, _FOR_TEMPERATURE, _ATOMS = range(3)
_NEAR = 0.25  # in ln rho, ln p and ln of an amount, and in s/R or e/RT per particle


def allocate_last(chemistry: Chemistry) -> PackArray:
    return PackArray(_ATOMS + chemistry.atoms.shape[1])


@kernel
def is_near_last(chemistry: Chemistry, work: Workspace, targets: Targets, last: PackArray) -> bool:
    near = _distance(work, targets.volume_kind, targets.for_volume, last[_FOR_VOLUME]) < _NEAR
    heating = _distance(
        work, targets.temperature_kind, targets.for_temperature, last[_FOR_TEMPERATURE]
    )
    near = near & (heating < _NEAR)
    for i in range(chemistry.atoms.shape[1]):
        near = near & (abs(work.feed.ln_atoms[i] - last[_ATOMS + i]) < _NEAR)
    return all_lanes(near)


@kernel
def keep_as_last(
    chemistry: Chemistry, work: Workspace, targets: Targets, outcome: Pack, last: PackArray
) -> None:
    last[_FOR_VOLUME] = where(outcome < UNREACHABLE, targets.for_volume, math.inf)
    last[_FOR_TEMPERATURE] = targets.for_temperature
    for i in range(chemistry.atoms.shape[1]):
        last[_ATOMS + i] = work.feed.ln_atoms[i]


@kernel
def _distance(work: Workspace, kind: int, target: Pack, last: Pack) -> Pack:
    change = abs(target - last)
    if kind == TEMPERATURE:
        return 4.0 * change / target  # about cp/R
    if kind <= PRESSURE:  # or DENSITY
        return change
    per_particle = change * work.feed.whole[STARTING_MASS]
    return per_particle if kind == ENTROPY else per_particle * exp(-work.unknowns[LN_T])


@kernel
def recall(memory: Floats, first: int, work: Workspace, phases: Phases | None) -> bool:
    """Load the states from `first` on, and say whether all have been solved.

    A state's row holds 1 if it has been solved, its unknowns, and which condensed phases are there.
    """
    for lane in range(LANES):
        row = min(first + lane, len(memory) - 1)
        for column in range(memory.shape[1]):
            set_lane(work.carried, column, lane, memory[row, column])
    for i in range(work.unknown_count):
        work.unknowns[i] = work.carried[1 + i]
    if phases is not None:
        phases.changed[0] = True
        for c in range(len(phases.substances)):
            phases.present[c] = work.carried[1 + work.unknown_count + c]
            phases.excess[c] = 0.0
    return all_lanes(work.carried[0] > 0.0)


@kernel
def memorise(
    memory: Floats, first: int, work: Workspace, phases: Phases | None, outcome: Pack
) -> None:
    work.carried[0] = where(outcome < UNREACHABLE, 1.0, 0.0)
    for i in range(work.unknown_count):
        work.carried[1 + i] = work.unknowns[i]
    if phases is not None:
        for c in range(len(phases.substances)):
            work.carried[1 + work.unknown_count + c] = phases.present[c]
    store_rows(memory, first, work.carried)
