"""Newton's iteration on one pack of states, for any state pair."""

import math
from typing import NamedTuple

from .._compiled import (
    Pack,
    all_lanes,
    exp,
    inline,
    kernel,
    log,
    maximum,
    minimum,
    splat,
    where,
)
from .._thermo.evaluate import evaluate_species
from .balance import (
    Response,
    assemble,
    factor,
    find_amounts,
    ln_amount_step,
    respond,
    substitute,
)
from .basis import choose_basis
from .bracket import SETTLED
from .chemistry import Chemistry
from .condensed import choose_pinned_basis, count_from_phases, pin, shift_phases, with_phases
from .feed import STARTING_MASS
from .held import hold_amounts, respond_held
from .phase_set import revise_phases
from .phases import Phases, latent_heat_capacity, stop_at_changes
from .real import (
    Real,
    add_borders,
    border_rows,
    potential_step,
    respond_as_real_gas,
    shift_species,
    step_phi,
)
from .targets import (
    DENSITY,
    LN_T_WEIGHT,
    PRESSURE,
    TEMPERATURE,
    Point,
    Targets,
    coupled,
    newton_step,
    open_search,
    safe_step,
)
from .workspace import BORDER, LN_T, LN_V, POTENTIALS, Workspace

# The last step is applied without another evaluation. That leaves the composition and state
# exact to round-off, and the derivatives within about this much.
TOLERANCE = 1e-9

CONVERGED, UNREACHABLE, STALLED = 0, 64, 128  # outcomes, which share a byte with `status`
NO_GAS, NO_PHASE = UNREACHABLE + 16, UNREACHABLE + 32  # why a state is unreachable

_WARM_ITERATIONS = 60  # enough to bisect down to a join
_COLD_ITERATIONS = 2000
_WITH_PHASES = 10  # times as many: each phase is brought to saturation in short steps
_FIRST_T = 2500.0
_PATIENCE = 8.0  # unsettled iterations in a row before steps are shortened
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2  # its multiples never repeat their fractional part
_FAR = 0.3  # after a step this long the basis may be stale and a species may overshoot
_OVERSHOOT = 1.0  # in ln n_j
_LN_T_NOISE = 1e-12  # on a plateau a smaller step still melts something, but cannot be trusted


class Solution(NamedTuple):
    """The outcome of Newton's method for a pack.

    The last evaluation; `work.step` holds what remains to be applied to it.
    """

    gas: Response
    T: Pack
    outcome: Pack
    iterations: int


@inline
def solve(
    chemistry: Chemistry,
    work: Workspace,
    real: Real | None,
    phases: Phases | None,
    targets: Targets,
    warm: bool,
) -> Solution:
    """Converge from `work.unknowns` if `warm`, and from nothing if not or if that fails.

    Where T is a target, `work.species` and ln T must already be at that T.
    """
    iterations = 0
    while True:
        if not warm:
            _start_cold(chemistry, work, targets)
            if phases is not None:
                phases.changed[0] = False
                for c in range(len(phases.substances)):
                    phases.present[c] = phases.excess[c] = phases.feasible[c] = 0.0
        solution = _converge(chemistry, work, real, phases, targets, warm)
        iterations += solution.iterations
        if not warm or all_lanes(solution.outcome < STALLED):
            return Solution(solution.gas, solution.T, solution.outcome, iterations)
        warm = False


@kernel
def _start_cold(chemistry: Chemistry, work: Workspace, targets: Targets) -> None:
    """Raise all potentials together until the first species would use up an element."""
    unknowns = work.unknowns
    feed = work.feed
    if targets.temperature_kind != TEMPERATURE:
        unknowns[LN_T] = math.log(_FIRST_T)
        evaluate_species(chemistry.thermo, splat(_FIRST_T), unknowns[LN_T], work.species)
    if targets.volume_kind == DENSITY:
        unknowns[LN_V] = targets.for_volume
    elif targets.volume_kind == PRESSURE:
        unknowns[LN_V] = unknowns[LN_T] - targets.for_volume - log(feed.whole[STARTING_MASS])
    else:
        unknowns[LN_V] = 0.0

    for i in range(chemistry.elements):
        unknowns[POTENTIALS + i] = 0.0
        for symbol in range(chemistry.guess.shape[1]):
            unknowns[POTENTIALS + i] += chemistry.guess[i, symbol] * feed.ln_atoms[symbol]
    height = splat(math.inf)
    for j in range(len(chemistry.position)):
        ln_n = unknowns[LN_V] - work.species.potential[j]
        atoms = 0.0
        for i in range(chemistry.elements):
            ln_n += chemistry.formulas[j, i] * unknowns[POTENTIALS + i]
            atoms += chemistry.formulas[j, i] * chemistry.raising[i]
        if atoms > 1e-6:
            height = minimum(height, (feed.ln_most[j] - ln_n) * (1.0 / atoms))
    for i in range(chemistry.elements):
        unknowns[POTENTIALS + i] += height * chemistry.raising[i]
    for i in range(POTENTIALS + chemistry.elements, work.unknown_count):
        unknowns[i] = 0.0


@inline
def _converge(
    chemistry: Chemistry,
    work: Workspace,
    real: Real | None,
    phases: Phases | None,
    targets: Targets,
    warm: bool,
) -> Solution:
    limit = _WARM_ITERATIONS if warm else _COLD_ITERATIONS * (1 if phases is None else _WITH_PHASES)
    search = open_search()
    unsettled = splat(0.0)
    far = not warm or targets.is_scattered
    iteration = 0
    while True:
        iteration += 1
        at = _current_point(chemistry, work, targets)
        gas = _evaluate(chemistry, work, real, phases, at.T, far)
        newton = newton_step(targets, at, gas, search, chemistry.ln_joins)
        error = gas.imbalance + abs(newton.ln_v) + LN_T_WEIGHT * abs(newton.ln_T)
        melting = splat(0.0)
        if phases is not None:
            resolved = maximum(abs(newton.ln_T) - _LN_T_NOISE, 0.0)
            melting = latent_heat_capacity(phases) / gas.cv_frozen * resolved
            error += melting
        done = error < TOLERANCE
        if all_lanes(done) or iteration == limit:
            d_ln_v, d_ln_T = coupled(targets, newton.ln_v, newton.ln_T, newton.coupling)
            if real is not None:
                step_phi(chemistry, work, real, d_ln_v, d_ln_T)
            substitute(chemistry, work, d_ln_v, d_ln_T)
            outcome = where(done, where(newton.unreachable, UNREACHABLE, CONVERGED), STALLED)
            return Solution(gas, at.T, outcome, iteration)

        d_ln_v, d_ln_T, search = safe_step(
            targets, at, newton, gas.imbalance, melting, done, search
        )
        if phases is not None:
            d_ln_T = stop_at_changes(phases, at.ln_T, d_ln_T)
        if real is not None:
            step_phi(chemistry, work, real, d_ln_v, d_ln_T)
        substitute(chemistry, work, d_ln_v, _heating(d_ln_T))
        # Finished lanes stand still: the least step could carry one across a join.
        fraction = where(done, 0.0, 1.0)
        far = not all_lanes(error < _FAR)
        unsettled = where(gas.imbalance < SETTLED, 0.0, unsettled + 1.0)
        if far:
            # Logarithmic steps can, rarely, go round in a circle. Uneven ones break out of it.
            uneven = where(unsettled > _PATIENCE, iteration * _GOLDEN_RATIO % 1.0, 1.0)
            fraction *= _safe_fraction(chemistry, work, real) * uneven
        advance(work, fraction, d_ln_T)


@inline
def _current_point(chemistry: Chemistry, work: Workspace, targets: Targets) -> Point:
    ln_T = work.unknowns[LN_T]
    T = targets.for_temperature
    if targets.temperature_kind != TEMPERATURE:
        T = exp(ln_T)
        evaluate_species(chemistry.thermo, T, ln_T, work.species)
    return Point(T, ln_T, work.unknowns[LN_V])


@inline
def advance(work: Workspace, fraction: Pack, d_ln_T: Pack) -> None:
    work.unknowns[LN_T] += fraction * d_ln_T
    for i in range(LN_V, work.unknown_count):
        work.unknowns[i] += fraction * work.step[i]


@inline
def _evaluate(
    chemistry: Chemistry,
    work: Workspace,
    real: Real | None,
    phases: Phases | None,
    T: Pack,
    new_basis: bool,
) -> Response:
    if real is not None:
        shift_species(chemistry, work, real, T)
    if phases is not None:
        shift_phases(chemistry, work, phases, real is None)
        new_basis |= phases.changed[0]
    if chemistry.is_held:
        hold_amounts(chemistry, work)
    else:
        find_amounts(chemistry, work)
    while True:
        if phases is not None:
            if new_basis:
                choose_pinned_basis(chemistry, work, phases)
            count_from_phases(chemistry, work, phases)
        elif new_basis:
            choose_basis(chemistry, work.feed, work.ln_amounts, work.basis)
        assemble(chemistry, work)
        if phases is not None:
            pin(chemistry, work, phases)
        border = BORDER
        if real is not None:
            add_borders(chemistry, work, real)
            border = border_rows(real.residual)
        if factor(chemistry, work, border) or new_basis:
            break
        new_basis = True
    gas = respond_held(chemistry, work) if chemistry.is_held else respond(chemistry, work)
    if real is not None:
        gas = respond_as_real_gas(chemistry, work, real, gas)
    if phases is not None:
        wrong_set = revise_phases(chemistry, work, phases, gas.imbalance)
        gas = with_phases(chemistry, work, phases, gas, wrong_set)
    return gas


@inline
def _heating(d_ln_T: Pack) -> Pack:
    """1 - T/T_new, without the cancellation that would swamp a small step."""
    if all_lanes(abs(d_ln_T) < 1e-3):
        return d_ln_T * (1.0 - 0.5 * d_ln_T)
    return 1.0 - exp(-d_ln_T)


@inline
def _safe_fraction(chemistry: Chemistry, work: Workspace, real: Real | None) -> Pack:
    """The part of the step that takes no species far past the most there can be of it."""
    excess = splat(1.0)
    for j in range(len(chemistry.position)):
        room = maximum(work.feed.ln_most[j] - work.ln_amounts[j], 0.0) + _OVERSHOOT
        change = ln_amount_step(chemistry, work, j)
        if real is not None:
            change -= potential_step(chemistry, work, real, j)
        excess = maximum(change / room, excess)
    return 1.0 / excess
