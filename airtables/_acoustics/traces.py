"""Which species of a pack hold too little to be heard.

Such a trace can still be a path between plentiful species, as N is for NO. So it is not dropped but
taken as steady, which factor.py does by eliminating it first. The error is about its own share of
the heat capacity, at any frequency.
"""

import math

from .._compiled import (
    Pack,
    all_lanes,
    choose_if,
    clear,
    count_of,
    inline,
    kernel,
    maximum,
    member,
    minimum,
    splat,
)
from .._rates.kinetics import Kinetics
from .factor import FactorWork

# Of the strongest process, in mole fraction. A species can hold a thousand times its share of heat.
INAUDIBLE = 7e-8
_LN_MARGIN = math.log(4.0)  # so that the next few packs can keep the same traces
_MOST_NEEDLESS = 2  # species that are carried although they have become traces


@kernel
def ln_strongest(kinetics: Kinetics, work: FactorWork, T: Pack) -> Pack:
    """ln of the mole fraction that the strongest process involves.

    A reaction can go as far as its scarcest species; a vibration, as far as it is excited.
    """
    strongest = splat(-math.inf)
    inverse_T = 1.0 / T
    for r in range(len(kinetics.changed)):
        scarcest = splat(0.0 if count_of(kinetics.changed[r]) else -math.inf)
        for a in range(count_of(kinetics.changed[r])):
            scarcest = minimum(work.ln_x[member(kinetics.changed[r], a)], scarcest)
        strongest = maximum(scarcest, strongest)
    for m in range(len(kinetics.times.species)):
        strongest = maximum(
            work.ln_x[kinetics.times.species[m]] - kinetics.times.softest[m] * inverse_T,
            strongest,
        )
    return strongest


@kernel
def traces_still_serve(work: FactorWork, ln_least: Pack) -> bool:
    needless = 0
    for j in range(len(work.is_trace)):
        if work.is_trace[j] and not all_lanes(work.ln_x[j] < ln_least):
            return False
        needless += not work.is_trace[j] and _is_trace(work, j, ln_least)
    return needless <= _MOST_NEEDLESS


@kernel
def mark_traces(work: FactorWork, ln_least: Pack) -> None:
    clear(work.kept)
    for j in range(len(work.is_trace)):
        work.is_trace[j] = _is_trace(work, j, ln_least)
        choose_if(work.kept, j, not work.is_trace[j])


@inline
def _is_trace(work: FactorWork, j: int, ln_least: Pack) -> bool:
    return all_lanes(work.ln_x[j] < ln_least - _LN_MARGIN)
