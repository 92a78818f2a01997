"""Carry scattered states from one solve to the next, so that each starts from its last answer.

A state's row holds 1 if it has been solved, its unknowns, and which condensed phases are present.
"""

from .._compiled import LANES, Pack, all_lanes, kernel, set_lane, store_rows, where
from .._variables import Floats
from .newton import UNREACHABLE
from .phases import Phases
from .workspace import Workspace


@kernel
def recall(memory: Floats, first: int, work: Workspace, phases: Phases | None) -> bool:
    """Load the states from `first` on, and say whether all have been solved."""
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
