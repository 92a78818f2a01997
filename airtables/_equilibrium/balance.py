"""The element balances at the current unknowns: assemble, factor, substitute back.

These are equations (E1) to (E4) of docs/theory.md.

With potentials lambda_i, species j has ln n_j = sum_i a_ij lambda_i - mu_j(T)/RT + ln v. The
Hessian sum_j a_ij a_kj n_j is bordered by the balances' derivatives in ln v and ln T and by
their shortfalls, so one elimination yields the Newton step and the equilibrium derivatives.
"""

from typing import NamedTuple

from .._compiled import (
    Pack,
    all_lanes,
    any_lane,
    eliminate,
    exp,
    inline,
    kernel,
    log,
    maximum,
    minimum,
    splat,
    where,
)
from .chemistry import Chemistry
from .workspace import (
    BY_TEMPERATURE,
    BY_VOLUME,
    LN_T,
    LN_V,
    LOG_SHORTFALL,
    POTENTIALS,
    SHORTFALL,
    Workspace,
)

VANISHED = 1e-280  # mol/kg; a balance among smaller amounts counts as met
_FLOOR = 1e-300
_LN_CEILING = 200.0  # keeps sums finite after a wild guess
_LINEAR = 1e-3  # a shortfall this small, relative to the diagonal, needs no logarithm
_SOUND_PIVOT = 1e-3  # of its diagonal entry: at most three digits lost


class Response(NamedTuple):
    """The mixture once its elements balance, per kg, to first order in the shortfalls."""

    ZN: Pack  # p v/RT, which in an ideal gas counts the moles
    energy: Pack  # e/RT
    entropy: Pack  # s/R
    ZN_by_ln_v: Pack  # at constant T, in equilibrium
    ZN_by_ln_T: Pack  # at constant v; by a Maxwell relation also d(e/RT)/d ln v
    cv_eq: Pack  # over R
    cv_frozen: Pack
    imbalance: Pack  # the largest change of a ln n_j still needed, roughly


@kernel
def find_amounts(chemistry: Chemistry, work: Workspace) -> None:
    ln_v = work.unknowns[LN_V]
    for j in range(len(chemistry.position)):
        ln_n = ln_v - work.effective.potential[j]
        for i in range(chemistry.elements):
            ln_n += chemistry.formulas[j, i] * work.unknowns[POTENTIALS + i]
        work.ln_amounts[j] = ln_n
    for j in range(len(chemistry.position)):
        work.amounts[j] = exp(minimum(_LN_CEILING, work.ln_amounts[j]))


@kernel
def assemble(chemistry: Chemistry, work: Workspace) -> None:
    size = chemistry.elements
    matrix = work.matrix
    formulas = work.basis.formulas
    members = work.basis.members
    for k in range(size):
        count = int(members[k, 0])
        held = splat(0.0)
        energy = splat(0.0)
        diagonal = splat(0.0)
        for m in range(count):
            j = members[k, m + 1]
            weighted = formulas[j, k] * work.amounts[j]
            work.weighted[m] = weighted
            held += weighted
            energy += weighted * work.effective.energy[j]
            diagonal += weighted * formulas[j, k]
        for other in range(k):
            total = splat(0.0)
            for m in range(count):
                total += work.weighted[m] * formulas[members[k, m + 1], other]
            matrix[k, other] = total
        wanted = work.basis.totals[k]
        shortfall = where(diagonal + abs(wanted) < VANISHED, 0.0, wanted - held)
        matrix[k, k] = work.diagonal[k] = diagonal
        matrix[size + BY_VOLUME, k] = held
        matrix[size + BY_TEMPERATURE, k] = energy
        matrix[size + SHORTFALL, k] = matrix[size + LOG_SHORTFALL, k] = shortfall
        far = abs(shortfall) > _LINEAR * diagonal
        if any_lane(far):
            matrix[size + LOG_SHORTFALL, k] = where(far, _log_shortfall(work, k), shortfall)


@inline
def _log_shortfall(work: Workspace, k: int) -> Pack:
    """The shortfall that gives Newton's step for ln(positive terms) = ln(negative terms).

    That equation is nearly linear in the potentials, so it crosses a hundred decades in one
    step where the plain balance would need hundreds.
    """
    basis = work.basis
    positive = maximum(-basis.totals[k], _FLOOR)
    negative = maximum(basis.totals[k], _FLOOR)
    rising = splat(0.0)
    falling = splat(0.0)
    for m in range(int(basis.members[k, 0])):
        coefficient = basis.formulas[basis.members[k, m + 1], k]
        above = maximum(work.weighted[m], 0.0)
        below = maximum(-work.weighted[m], 0.0)
        positive += above
        negative += below
        rising += above * coefficient
        falling -= below * coefficient
    slope = rising / positive + falling / negative
    return work.diagonal[k] / slope * (log(negative) - log(positive))


@kernel
def factor(chemistry: Chemistry, work: Workspace, border: int) -> bool:
    """Eliminate the element potentials from (E3). False if the basis cost too many digits."""
    eliminate(work.matrix, work.inverse_pivots, chemistry.elements, border)
    sound = True
    for k in range(chemistry.elements):
        sound &= all_lanes(work.matrix[k, k] > _SOUND_PIVOT * work.diagonal[k])
    return sound


@inline
def respond(chemistry: Chemistry, work: Workspace) -> Response:
    """Find the mixture's response by (E4): sums over species, less a Schur complement."""
    moles = splat(0.0)
    energy = splat(0.0)
    energy_squared = splat(0.0)
    cv = splat(0.0)
    for j in range(len(chemistry.position)):
        n = work.amounts[j]
        e = work.effective.energy[j]
        moles += n
        energy += n * e
        energy_squared += n * e * e
        cv += n * work.species.heat_capacity[j]

    size = chemistry.elements
    matrix = work.matrix
    by_ln_v = moles
    by_ln_T = energy
    gibbs = splat(0.0)
    imbalance = splat(0.0)
    for k in range(size):
        inverse = work.inverse_pivots[k]
        volume = matrix[size + BY_VOLUME, k]
        temperature = matrix[size + BY_TEMPERATURE, k]
        shortfall = matrix[size + SHORTFALL, k]
        step = matrix[size + LOG_SHORTFALL, k] * inverse
        by_ln_v -= volume * inverse * volume
        by_ln_T -= volume * inverse * temperature
        energy_squared -= temperature * inverse * temperature
        moles += volume * inverse * shortfall
        energy += temperature * inverse * shortfall
        gibbs += work.feed.totals[k] * work.unknowns[POTENTIALS + k] + (volume + shortfall) * step
        imbalance += abs(step)  # a sum, unlike a maximum, cannot lose a NaN
    energy_squared = maximum(0.0, energy_squared)  # a variance, but for round-off
    if chemistry.is_inert:  # so these are only round-off
        by_ln_v = by_ln_T = energy_squared = splat(0.0)
    entropy = energy + moles - gibbs
    return Response(moles, energy, entropy, by_ln_v, by_ln_T, cv + energy_squared, cv, imbalance)


@kernel
def substitute(chemistry: Chemistry, work: Workspace, d_ln_v: Pack, heating: Pack) -> None:
    """Find the potentials' step that goes with a step of the state, by equation (E3).

    `heating` is 1 - T/T_new: potentials are nearly linear in 1/T.
    """
    size = chemistry.elements
    matrix = work.matrix
    for k in range(size - 1, -1, -1):
        total = matrix[size + LOG_SHORTFALL, k] - matrix[size + BY_VOLUME, k] * d_ln_v
        total -= matrix[size + BY_TEMPERATURE, k] * heating
        for row in range(k + 1, size):
            total -= matrix[row, k] * work.component_step[row]
        work.component_step[k] = total * work.inverse_pivots[k]
    first_element = len(chemistry.formulas) - size
    for i in range(size):
        total = splat(0.0)
        for k in range(size):
            total += work.basis.formulas[first_element + i, k] * work.component_step[k]
        work.step[POTENTIALS + i] = total
    work.step[LN_V] = d_ln_v
    work.step[LN_T] = heating


@inline
def ln_amount_step(chemistry: Chemistry, work: Workspace, j: int) -> Pack:
    """What `work.step` does to ln n_j, by equation (E1)."""
    change = work.step[LN_V] + work.effective.energy[j] * work.step[LN_T]
    for i in range(chemistry.elements):
        change += chemistry.formulas[j, i] * work.step[POTENTIALS + i]
    return change
