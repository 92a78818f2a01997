"""Newton's method with condensed phases.

A phase that is present becomes a component of the basis, with its potential pinned to its Gibbs
energy. Its amount is what the gas leaves of that component, and the gases' energies count from it.

In the balances each substance is also a vapour, fainter than the real one by `_FAINTNESS`. That is
nothing at a solution, but it keeps the balances solvable until the right phases are found.
A new phase is brought down to saturation in steps, as in the dual method of Goldfarb and Idnani
(1983), so that another can run out on the way.
"""

import math

from .._compiled import Pack, any_lane, inline, kernel, maximum, minimum, splat, where
from .balance import Response
from .basis import choose_basis
from .chemistry import Chemistry
from .phases import MELTING_WIDTH, Phases, evaluate_substances, latent_heat_capacity
from .workspace import BY_VOLUME, LN_T, LN_V, LOG_SHORTFALL, POTENTIALS, SHORTFALL, Workspace

_FAINTNESS = 400.0  # in ln n
_PRIORITY = 1e6  # in ln n, for the choice of a basis
_OVERSHOOT = 2.0  # in ln n
_RIGID = 1e150  # the pivot of a pinned component


@kernel
def shift_phases(chemistry: Chemistry, work: Workspace, phases: Phases, is_ideal: bool) -> None:
    """Complete `work.effective`, and move the potentials onto the phases present, by (C1)."""
    evaluate_substances(phases, work.species, work.unknowns[LN_T])
    gases = work.species if is_ideal else work.effective
    for j in range(len(chemistry.position)):
        work.effective.potential[j] = gases.potential[j]
        phases.gas_energy[j] = gases.energy[j]
    for change in range(len(phases.changes)):
        work.effective.potential[phases.changes[change].species] = _PRIORITY
    for c in range(len(phases.substances)):
        j = phases.substances[c].leader
        work.effective.potential[j] = phases.state.potential[c] + _FAINTNESS
        phases.gas_energy[j] = phases.state.energy[c]

    if phases.changed[0]:
        choose_pinned_basis(chemistry, work, phases)
    for c in range(len(phases.substances)):
        if any_lane(phases.present[c] > 0.0):
            _move_to_excess(chemistry, work, phases, c)
    for c in range(len(phases.substances)):
        if any_lane(phases.excess[c] * phases.released[0] > 0.0):
            fall = _safe_fall(chemistry, work, phases.substances[c].leader) * phases.released[0]
            phases.excess[c] = maximum(phases.excess[c] - fall, 0.0)
            _move_to_excess(chemistry, work, phases, c)


@kernel
def _move_to_excess(chemistry: Chemistry, work: Workspace, phases: Phases, c: int) -> None:
    """Shift one component's potential, and leave the others' as they are."""
    size = chemistry.elements
    formulas = work.basis.formulas
    j = phases.substances[c].leader
    surplus = phases.present[c] * (saturation(chemistry, work, phases, c) - phases.excess[c])
    for i in range(size):
        for k in range(size):
            share = formulas[len(chemistry.formulas) - size + i, k] * formulas[j, k]
            work.unknowns[POTENTIALS + i] -= share * surplus


@kernel
def _safe_fall(chemistry: Chemistry, work: Workspace, leader: int) -> Pack:
    """How far a new phase's potential can fall before some gas would pass the most there can be."""
    formulas = work.basis.formulas
    fall = splat(_PRIORITY)
    for j in range(len(chemistry.position)):
        ln_n = work.unknowns[LN_V] - work.effective.potential[j]
        growth = splat(0.0)
        for k in range(chemistry.elements):
            ln_n += chemistry.formulas[j, k] * work.unknowns[POTENTIALS + k]
            growth -= formulas[j, k] * formulas[leader, k]
        room = maximum(work.feed.ln_most[j] - ln_n, 0.0) + _OVERSHOOT
        fall = minimum(where(growth > 0.0, room / growth, _PRIORITY), fall)
    return fall


@inline
def saturation(chemistry: Chemistry, work: Workspace, phases: Phases, c: int) -> Pack:
    """ln of the activity that the gas would give a substance: above zero it should condense."""
    excess = -phases.state.potential[c]
    j = phases.substances[c].leader
    for i in range(chemistry.elements):
        excess += chemistry.formulas[j, i] * work.unknowns[POTENTIALS + i]
    return excess


@kernel
def choose_pinned_basis(chemistry: Chemistry, work: Workspace, phases: Phases) -> None:
    for j in range(len(chemistry.position)):
        work.weighted[j] = work.ln_amounts[j]
    for c in range(len(phases.substances)):
        work.weighted[phases.substances[c].leader] += _PRIORITY * phases.present[c]
    choose_basis(chemistry, work.feed, work.weighted, work.basis)


@kernel
def count_from_phases(chemistry: Chemistry, work: Workspace, phases: Phases) -> None:
    """Take off each gas's energy that of the phases which it would be made from."""
    formulas = work.basis.formulas
    for j in range(len(chemistry.position)):
        work.effective.energy[j] = phases.gas_energy[j]
    for k in range(chemistry.elements):
        pinned = splat(0.0)
        energy = splat(0.0)
        for c in range(len(phases.substances)):
            is_it = phases.present[c] * formulas[phases.substances[c].leader, k]
            pinned += is_it
            energy += is_it * phases.state.energy[c]
        phases.pinned[k] = pinned
        phases.pinned_energy[k] = energy
        if any_lane(pinned > 0.5):
            for m in range(int(work.basis.members[k, 0])):
                j = work.basis.members[k, m + 1]
                work.effective.energy[j] -= formulas[j, k] * energy


@kernel
def pin(chemistry: Chemistry, work: Workspace, phases: Phases) -> None:
    """Read the phases' amounts off their assembled balances, and take those balances out."""
    size = chemistry.elements
    matrix = work.matrix
    for k in range(size):
        pinned = phases.pinned[k] > 0.5
        phases.left[k] = work.basis.totals[k] - matrix[size + BY_VOLUME, k]
        phases.gross[k] = work.diagonal[k]
        matrix[k, k] = work.diagonal[k] = where(pinned, _RIGID, work.diagonal[k])
        for row in (size + SHORTFALL, size + LOG_SHORTFALL):
            matrix[row, k] = where(pinned, 0.0, matrix[row, k])
    share_out(chemistry, work, phases, splat(0.0))


@kernel
def share_out(chemistry: Chemistry, work: Workspace, phases: Phases, d_ln_T: Pack) -> None:
    """From `left`, by component, to `amounts`, by substance, after a last step in T."""
    for c in range(len(phases.substances)):
        phases.amounts[c] = _formed_on_plateau(chemistry, work, phases, c, d_ln_T)
    for c in range(len(phases.substances)):
        amount = splat(0.0)
        for k in range(chemistry.elements):
            amount += work.basis.formulas[phases.substances[c].leader, k] * phases.left[k]
        phases.amounts[c] = where(phases.present[c] > 0.0, amount, phases.amounts[c])


@kernel
def _formed_on_plateau(
    chemistry: Chemistry, work: Workspace, phases: Phases, c: int, d_ln_T: Pack
) -> Pack:
    """Take from `left` what has turned into an absent substance, as iron and magnetite do into FeO.

    Such a reaction needs no gas, so it happens at one temperature. It is spread as melting is.
    """
    row = phases.substances[c]
    formulas = work.basis.formulas
    needs_gas = phases.present[c]
    most = splat(math.inf)
    for k in range(chemistry.elements):
        needs_gas += where(phases.pinned[k] > 0.5, 0.0, abs(formulas[row.leader, k]))
    phases.ahead[c] = math.inf
    phases.forming[c] = 0.0
    can_form = (needs_gas == 0.0) & (work.unknowns[LN_T] <= row.ln_hottest)
    if not any_lane(can_form):
        return splat(0.0)
    heat = work.effective.energy[row.leader]
    ahead = where(
        can_form & (abs(heat) > 0.0), -saturation(chemistry, work, phases, c) / heat, math.inf
    )
    for k in range(chemistry.elements):
        share = formulas[row.leader, k]
        most = minimum(where(share > 0.0, maximum(phases.left[k], 0.0) / share, math.inf), most)
    most = where(abs(ahead) < 0.5 * MELTING_WIDTH, most, 0.0)
    done = 0.5 + where(heat > 0.0, d_ln_T - ahead, ahead - d_ln_T) * (1.0 / MELTING_WIDTH)
    formed = most * minimum(1.0, maximum(0.0, done))
    phases.ahead[c] = ahead
    phases.forming[c] = most * abs(heat) * (1.0 / MELTING_WIDTH)
    for k in range(chemistry.elements):
        phases.left[k] -= formulas[row.leader, k] * formed
    return formed


@kernel
def with_phases(
    chemistry: Chemistry, work: Workspace, phases: Phases, gas: Response, wrong_set: Pack
) -> Response:
    """The whole mixture's response, given the gas's. `wrong_set` adds to the imbalance."""
    energy = splat(0.0)
    cp = splat(0.0)
    for k in range(chemistry.elements):
        energy += work.basis.totals[k] * phases.pinned_energy[k]
    for c in range(len(phases.substances)):
        cp += maximum(phases.amounts[c], 0.0) * phases.state.heat_capacity[c]
        formed = where(phases.present[c] > 0.0, 0.0, phases.amounts[c])
        energy += formed * work.effective.energy[phases.substances[c].leader]
    return Response(
        ZN=gas.ZN,
        energy=gas.energy + energy,
        entropy=gas.entropy + energy,
        ZN_by_ln_v=gas.ZN_by_ln_v,
        ZN_by_ln_T=gas.ZN_by_ln_T,
        cv_eq=gas.cv_eq + cp + latent_heat_capacity(phases),
        cv_frozen=gas.cv_frozen + cp,
        imbalance=gas.imbalance + wrong_set,
    )
