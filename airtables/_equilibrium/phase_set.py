"""Which condensed phases are present: revising the set, and reporting it."""

import math

from .._compiled import Mask, Pack, any_lane, kernel, maximum, splat, where
from .._variables import OUTSIDE_DATA
from .bracket import DOUBT
from .chemistry import Chemistry
from .condensed import saturation, share_out
from .phases import Phases, progress
from .workspace import LN_T, Workspace

_DECIDED = 0.1  # the imbalance under which the set is judged
_LEAST_SATURATION = 1e-10
_ROUND_OFF = 1e-13
_NOTHING = 1e-200  # mol/kg; of phases that were all absent, it makes the most negative leave
_NEAR_ITS_END = 0.1  # in ln T; so far past its data, a phase could still exist


@kernel
def revise_phases(chemistry: Chemistry, work: Workspace, phases: Phases, imbalance: Pack) -> Pack:
    """Drop the phase that ran out first, or add the most saturated. 1 where not yet right.

    Going from the last amounts that were all positive to the present ones lowers the free energy.
    Stopping where the first runs out keeps it falling, so the sets cannot go round in a circle
    (Lawson and Hanson, 1974, chapter 23).
    """
    doubt = DOUBT * imbalance
    formulas = work.basis.formulas
    soonest = splat(1.0)
    leaving = splat(-1.0)
    margin = splat(1.0)
    highest = doubt + _LEAST_SATURATION
    entering = splat(-1.0)
    pending = splat(0.0)
    for c in range(len(phases.substances)):
        pending += phases.excess[c]
        row = phases.substances[c]
        gross = splat(0.0)
        for k in range(chemistry.elements):
            gross += formulas[row.leader, k] * phases.gross[k]
        is_short = phases.amounts[c] < -_ROUND_OFF * gross
        had = phases.feasible[c] + _NOTHING
        share = had / (had - phases.amounts[c])  # of the way, at which it ran out
        sooner = (phases.present[c] > 0.0) & is_short & (share <= soonest)
        soonest = where(sooner, share, soonest)
        leaving = where(sooner, c, leaving)
        margin = where(sooner, -phases.amounts[c] - doubt * gross, margin)
        excess = saturation(chemistry, work, phases, c)
        better = (phases.present[c] == 0.0) & (work.unknowns[LN_T] <= row.ln_hottest)
        better = better & (excess > highest)
        highest = where(better, excess, highest)
        entering = where(better, c, entering)
    is_decided = (imbalance < _DECIDED) & (margin > 0.0)  # else the balances must settle further
    leaving = where(is_decided, leaving, -1.0)
    is_right = is_decided & (leaving < 0.0)
    for c in range(len(phases.substances)):
        way = phases.present[c] * phases.amounts[c] - phases.feasible[c]
        moved = maximum(phases.feasible[c] + soonest * way, 0.0)
        phases.feasible[c] = where(is_decided, moved, phases.feasible[c])
    entering = where(is_right & (pending == 0.0), entering, -1.0)
    phases.released[0] = where(is_right, 1.0, 0.0)
    revised = (leaving >= 0.0) | (entering >= 0.0)
    phases.changed[0] = any_lane(revised)
    if phases.changed[0]:
        leaving = where(entering < 0.0, leaving, _displaced(chemistry, work, phases, entering))
        for c in range(len(phases.substances)):
            phases.present[c] = where(
                entering == c, 1.0, where(leaving == c, 0.0, phases.present[c])
            )
            phases.excess[c] = where(entering == c, highest, phases.present[c] * phases.excess[c])
    return where(revised | (pending > 0.0) | ~(margin > 0.0), 1.0, 0.0)


@kernel
def _displaced(chemistry: Chemistry, work: Workspace, phases: Phases, entering: Pack) -> Pack:
    """If a new phase is made of present ones alone, the first that it would use up; else -1.

    `phases.feasible` then becomes the amounts at that point.
    """
    formulas = work.basis.formulas
    recipe = work.basis.pivot
    from_gas = splat(0.0)
    for k in range(chemistry.elements):
        share = splat(0.0)
        for c in range(len(phases.substances)):
            share = where(entering == c, formulas[phases.substances[c].leader, k], share)
        recipe[k] = share
        from_gas += where(phases.pinned[k] > 0.5, 0.0, abs(share))
    least = splat(math.inf)
    first = splat(-1.0)
    for c in range(len(phases.substances)):
        used = splat(0.0)
        for k in range(chemistry.elements):
            used += phases.present[c] * formulas[phases.substances[c].leader, k] * recipe[k]
        sooner = (used > 1e-9) & (phases.amounts[c] / used < least)
        least = where(sooner, phases.amounts[c] / used, least)
        first = where(sooner, c, first)
        phases.used[c] = where(entering == c, -1.0, used)
    first = where(from_gas > 0.0, -1.0, first)
    for c in range(len(phases.substances)):
        moved = maximum(phases.feasible[c] - least * phases.used[c], 0.0)
        phases.feasible[c] = where(first < 0.0, phases.feasible[c], moved)
    return first


@kernel
def settle_phases(chemistry: Chemistry, work: Workspace, phases: Phases) -> tuple[Pack, Pack, Mask]:
    """Put the phases in `work.amounts`, the gases being settled.

    Return their moles and mass, and the lanes in which only a faint vapour holds something.
    """
    for k in range(chemistry.elements):
        left = work.basis.totals[k]
        for m in range(int(work.basis.members[k, 0])):
            j = work.basis.members[k, m + 1]
            left -= work.basis.formulas[j, k] * work.amounts[j]
        phases.left[k] = left
    share_out(chemistry, work, phases, work.step[LN_T])
    moles = splat(0.0)
    mass = splat(0.0)
    faint = splat(0.0)
    for c in range(len(phases.substances)):
        row = phases.substances[c]
        amount = maximum(phases.amounts[c], 0.0)
        j = row.leader
        faint += work.amounts[j]
        moles += amount
        mass += amount * chemistry.thermo.species[j].molar_mass
        for change in range(row.first_change, row.end_change):
            if phases.changes[change].species != j:
                later = amount * progress(phases, change, work.unknowns[LN_T])
                work.amounts[j] = amount - later
                amount = later
                j = phases.changes[change].species
        work.amounts[j] = amount
    return moles, mass, faint > 1e-30


@kernel
def phase_status(chemistry: Chemistry, work: Workspace, phases: Phases, status: Pack) -> Pack:
    """Flag the states in which a phase is missing only because its data end."""
    for c in range(len(phases.substances)):
        past = work.unknowns[LN_T] - phases.substances[c].ln_hottest
        near = (past > -1e-9) & (past < _NEAR_ITS_END)
        if any_lane(near):
            status = where(
                near & (saturation(chemistry, work, phases, c) > -1e-6), OUTSIDE_DATA, status
            )
    return status
