"""Newton's iteration on one pack of states, for any state pair."""

import math
from typing import NamedTuple

from .._compiled import (
    Pack,
    all_lanes,
    any_lane,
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
    eliminate,
    find_amounts,
    ln_amount_step,
    respond,
    substitute,
)
from .basis import choose_basis
from .system import System
from .targets import (
    DENSITY,
    PRESSURE,
    TEMPERATURE,
    Targets,
    beyond_limits,
    inside_jump,
    linearise,
    newton_ln_T,
    open_bracket,
    temperature_step,
    volume_step,
)
from .workspace import LN_T, LN_V, POTENTIALS, Workspace

# The last step is applied without another evaluation. That leaves the composition and state
# exact to round-off, and the derivatives within about this much.
TOLERANCE = 1e-9
_LN_T_WEIGHT = 10.0  # heat capacities change about this much faster than T

CONVERGED, UNREACHABLE, STALLED = 0, 64, 128  # outcomes, which share a byte with `status`

_FIRST_T = 2500.0
_FAR = 0.3  # after a step this long the basis may be stale and a species may overshoot
_OVERSHOOT = 1.0  # in ln n_j


class Solution(NamedTuple):
    """The last evaluation; `work.step` holds what remains to be applied to it."""

    gas: Response
    T: Pack
    outcome: Pack
    iterations: int


@kernel
def start_cold(system: System, work: Workspace, targets: Targets) -> None:
    """Raise all potentials together until the first species would use up an element."""
    unknowns, guess = work.unknowns, system.first_guess
    if targets.outer_kind != TEMPERATURE:
        unknowns[LN_T] = math.log(_FIRST_T)
        evaluate_species(system.thermo, splat(_FIRST_T), unknowns[LN_T], work.species)
    if targets.inner_kind == DENSITY:
        unknowns[LN_V] = targets.inner
    elif targets.inner_kind == PRESSURE:
        unknowns[LN_V] = log(splat(system.mixture.sum())) + unknowns[LN_T] - targets.inner
    else:
        unknowns[LN_V] = 0.0

    height = splat(math.inf)
    for j in range(len(system.position)):
        ln_n, atoms = unknowns[LN_V] - work.species.potential[j], 0.0
        for i in range(len(system.totals)):
            ln_n += system.formulas[j, i] * guess[0, i]
            atoms += system.formulas[j, i] * guess[1, i]
        if atoms > 1e-6:
            height = minimum(height, (system.ln_most[j] - ln_n) * (1.0 / atoms))
    for i in range(len(system.totals)):
        unknowns[POTENTIALS + i] = guess[0, i] + height * guess[1, i]


@inline
def converge(system: System, work: Workspace, targets: Targets, cold: bool, limit: int) -> Solution:
    """Iterate from `work.unknowns`. Where T is a target, `work.species` must be at that T."""
    bracket, far, iteration = open_bracket(), cold, 0
    while True:
        iteration += 1
        ln_T, ln_v, T = work.unknowns[LN_T], work.unknowns[LN_V], targets.outer
        if targets.outer_kind != TEMPERATURE:
            T = exp(ln_T)
            evaluate_species(system.thermo, T, ln_T, work.species)
        gas = _evaluate(system, work, far)

        inner = linearise(targets.inner_kind, targets.inner, T, ln_T, ln_v, gas)
        error = gas.imbalance + abs(inner.shortfall / inner.by_ln_v)
        d_ln_T, outcome = splat(0.0), splat(CONVERGED)
        if targets.outer_kind != TEMPERATURE:
            outer = linearise(targets.outer_kind, targets.outer, T, ln_T, ln_v, gas)
            newton = newton_ln_T(inner, outer)
            outcome = where(beyond_limits(ln_T, newton), UNREACHABLE, outcome)
            newton = where(inside_jump(bracket, system.ln_joins) | (outcome > 0), 0.0, newton)
            d_ln_T, bracket = temperature_step(ln_T, newton, error, bracket)
            error += _LN_T_WEIGHT * abs(newton)

        d_ln_v, done = volume_step(inner, d_ln_T, gas.imbalance), error < TOLERANCE
        last = all_lanes(done) or iteration == limit
        far = any_lane(error > _FAR)
        substitute(system, work, d_ln_v, d_ln_T if last else _heating(d_ln_T))
        if last:
            return Solution(gas, T, where(done, outcome, STALLED), iteration)
        advance(system, work, _safe_fraction(system, work) if far else splat(1.0), d_ln_T)


@inline
def advance(system: System, work: Workspace, fraction: Pack, d_ln_T: Pack) -> None:
    work.unknowns[LN_T] += fraction * d_ln_T
    for i in range(LN_V, POTENTIALS + len(system.totals)):
        work.unknowns[i] += fraction * work.step[i]


@inline
def _evaluate(system: System, work: Workspace, new_basis: bool) -> Response:
    find_amounts(system, work)
    while True:
        if new_basis:
            choose_basis(system, work.ln_amounts, work.basis)
        assemble(system, work)
        if eliminate(system, work) or new_basis:
            return respond(system, work)
        new_basis = True


@inline
def _heating(d_ln_T: Pack) -> Pack:
    """1 - T/T_new, without the cancellation that would swamp a small step."""
    if all_lanes(abs(d_ln_T) < 1e-3):
        return d_ln_T * (1.0 - 0.5 * d_ln_T)
    return 1.0 - exp(-d_ln_T)


@inline
def _safe_fraction(system: System, work: Workspace) -> Pack:
    """The part of the step that takes no species far past the most there can be of it."""
    excess = splat(1.0)
    for j in range(len(system.position)):
        room = maximum(system.ln_most[j] - work.ln_amounts[j], 0.0) + _OVERSHOOT
        excess = maximum(ln_amount_step(system, work, j) / room, excess)
    return 1.0 / excess
