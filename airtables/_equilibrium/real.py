"""Newton's method for a real gas.

The four gradients phi = dF/dS of the residual energy join the unknowns. At fixed phi the gas is an
ideal one with shifted potentials and energies, so `balance` serves unchanged. With K the Hessian
of F, and G the products of the weights that the element balances leave free, phi then follows from

    (1 + K G) d phi = (dF/dS - phi) + K [(G_1 - S) d ln v + (G_u + dS/d ln T) d ln T]
"""

from typing import NamedTuple

from .._compiled import (
    Mask,
    Pack,
    PackArray,
    exp,
    inline,
    kernel,
    maximum,
    minimum,
    splat,
    through_inverse,
    where,
)
from .._thermo.debye import SCREENING
from .._thermo.residual import (
    CHARGES,
    PAIRS,
    PARTICLES,
    SUMS,
    TRIPLES,
    Energy,
    Residual,
    Weights,
    felt_density,
    residual_energy,
    weigh,
)
from .balance import Response
from .bracket import SETTLED
from .system import System
from .workspace import (
    BORDER,
    BY_TEMPERATURE,
    BY_VOLUME,
    LN_V,
    LOG_SHORTFALL,
    POTENTIALS,
    SHORTFALL,
    Workspace,
)

REAL_BORDER = BORDER + SUMS - 1  # the particles' row is BY_VOLUME
# Columns that follow 1 + K G in `Real.equations`, and become d phi.
_AT_REST, _BY_LN_V, _BY_LN_T = range(SUMS, SUMS + 3)
# Entries of `Real.kept`.
FROZEN_BY_LN_V, FROZEN_BY_LN_T, IDEAL_EXPANSION, CHARGE_WEIGHT = range(4)

_LEAST_PIVOT = 0.05
_LEAST_CV = 0.1  # per particle, over R; only far outside the model's range can it fall so low
_LINEAR_REACH = 0.3  # in ln v and ln T, over which phi is extrapolated
_LONGEST_STEP = 2.0


class Real(NamedTuple):
    """The data and scratch of a real gas. An ideal gas has None, and none of this is compiled."""

    residual: Residual
    weights: Weights
    energy: Energy
    sums: PackArray
    slopes: PackArray  # of the sums in ln T, at fixed amounts
    heat: PackArray  # G_u
    gram: PackArray  # G
    equations: PackArray
    kept: PackArray

    @classmethod
    def allocate(cls, residual: Residual, species: int) -> "Real":
        return cls(
            residual,
            Weights.allocate(species),
            Energy.allocate(),
            sums=PackArray(SUMS),
            slopes=PackArray(SUMS),
            heat=PackArray(SUMS),
            gram=PackArray(SUMS, SUMS),
            equations=PackArray(SUMS, SUMS + 3),
            kept=PackArray(4),
        )


@kernel
def shift_species(system: System, work: Workspace, real: Real, T: Pack) -> None:
    """Fill `work.effective`: each species as it acts at the present phi."""
    weigh(real.residual, T, real.weights)
    real.kept[CHARGE_WEIGHT] = 2.0 * SCREENING / T
    first, weights = POTENTIALS + len(system.totals), real.weights
    phi = work.unknowns
    for j in range(len(system.position)):
        potential, energy = work.species.potential[j] + phi[first], work.species.energy[j]
        for k in range(PAIRS, SUMS):
            potential += weights.value[j, k] * phi[first + k]
            energy -= weights.slope[j, k] * phi[first + k]
        work.effective.potential[j], work.effective.energy[j] = potential, energy


@kernel
def add_borders(system: System, work: Workspace, real: Real) -> None:
    size, basis, weights = len(system.totals), work.basis, real.weights.value
    for k in range(size):
        pairs, triples, charges = splat(0.0), splat(0.0), splat(0.0)
        for m in range(int(basis.members[k, 0])):
            j = basis.members[k, m + 1]
            weighted = basis.formulas[j, k] * work.amounts[j]
            pairs += weighted * weights[j, PAIRS]
            triples += weighted * weights[j, TRIPLES]
            charges += weighted * weights[j, CHARGES]
        work.matrix[size + _border(PAIRS), k] = pairs
        work.matrix[size + _border(TRIPLES), k] = triples
        work.matrix[size + _border(CHARGES), k] = charges


@kernel
def respond_really(system: System, work: Workspace, real: Real, ideal: Response) -> Response:
    """The response once phi has settled too. Lanes whose elements are far out wait."""
    first, settled = POTENTIALS + len(system.totals), ideal.imbalance < SETTLED
    cv_shift = _sum_species(system, work, real, ideal)
    for k in range(SUMS):
        real.sums[k] = where(settled, real.sums[k], 1.0)
    density = felt_density(real.residual, work.unknowns[LN_V])
    excess = residual_energy(real.sums, exp(density.value), real.energy)
    excess, felt = where(settled, excess, 0.0), density.slope
    _solve_for_phi(work, real, first, settled, felt)

    pv, energy, entropy = ideal.pv + felt * excess, ideal.energy, ideal.entropy + excess
    frozen_by_ln_v, frozen_by_ln_T = (felt * felt - density.curvature) * excess, splat(0.0)
    by_ln_v, by_ln_T = ideal.pv_by_ln_v + frozen_by_ln_v, ideal.pv_by_ln_T
    cv, cv_frozen, imbalance = ideal.cv_eq - cv_shift, ideal.cv_frozen - cv_shift, ideal.imbalance
    for k in range(SUMS):
        total, step = felt * real.sums[k], real.equations[k, _AT_REST]
        bound, warming = total - real.gram[PARTICLES, k], real.heat[k] + real.slopes[k]
        lag = where(settled, real.energy.gradient[k] - work.unknowns[first + k], 0.0)
        pv += bound * step - total * lag
        energy -= warming * step
        entropy -= warming * step + real.sums[k] * lag
        by_ln_v += bound * real.equations[k, _BY_LN_V]
        by_ln_T += bound * real.equations[k, _BY_LN_T]
        cv -= warming * real.equations[k, _BY_LN_T]
        imbalance += _size(real, k, step)
        for other in range(SUMS):
            stiffness = real.energy.hessian[k, other]
            frozen_by_ln_v -= total * stiffness * felt * real.sums[other]
            frozen_by_ln_T += total * stiffness * real.slopes[other]
            cv_frozen -= real.slopes[k] * stiffness * real.slopes[other]
    real.kept[FROZEN_BY_LN_V], real.kept[FROZEN_BY_LN_T] = frozen_by_ln_v, frozen_by_ln_T
    real.kept[IDEAL_EXPANSION] = (ideal.pv + ideal.pv_by_ln_T) / (ideal.pv - ideal.pv_by_ln_v)
    least = _LEAST_CV * ideal.pv
    return Response(
        pv=maximum(pv, 0.1 * ideal.pv),
        energy=energy,
        entropy=entropy,
        pv_by_ln_v=by_ln_v,
        pv_by_ln_T=by_ln_T,
        cv_eq=maximum(cv, least),
        cv_frozen=maximum(cv_frozen, least),
        imbalance=imbalance,
    )


@kernel
def step_phi(system: System, work: Workspace, real: Real, d_ln_v: Pack, d_ln_T: Pack) -> None:
    """Find phi's step, and tell the element balances of it before they take theirs."""
    size, equations = len(system.totals), real.equations
    d_ln_v, d_ln_T = _clipped(d_ln_v, _LINEAR_REACH), _clipped(d_ln_T, _LINEAR_REACH)
    longest = splat(_LONGEST_STEP)
    for k in range(SUMS):
        step = equations[k, _AT_REST] + equations[k, _BY_LN_V] * d_ln_v
        step = work.step[POTENTIALS + size + k] = step + equations[k, _BY_LN_T] * d_ln_T
        longest = maximum(_size(real, k, step), longest)
    for k in range(SUMS):
        step = work.step[POTENTIALS + size + k] * (_LONGEST_STEP / longest)
        work.step[POTENTIALS + size + k] = step
        for i in range(size):
            work.matrix[size + LOG_SHORTFALL, i] += work.matrix[size + _border(k), i] * step


@inline
def potential_step(system: System, work: Workspace, real: Real, j: int) -> Pack:
    """What phi's step adds to the potential of species j."""
    first = POTENTIALS + len(system.totals)
    change = work.step[first]
    for k in range(PAIRS, SUMS):
        change += real.weights.value[j, k] * work.step[first + k]
    return change


@inline
def _border(k: int) -> int:
    return BY_VOLUME if k == PARTICLES else BORDER + k - 1


@inline
def _size(real: Real, k: int, step: Pack) -> Pack:
    """About what a step of one phi does to a ln n_j. The other weights are near 1."""
    return abs(step) * real.kept[CHARGE_WEIGHT] if k == CHARGES else abs(step)


@inline
def _clipped(value: Pack, limit: float) -> Pack:
    return minimum(limit, maximum(-limit, value))


@inline
def _sum_species(system: System, work: Workspace, real: Real, ideal: Response) -> Pack:
    """Fill the sums, their slopes, G and G_u. Return what phi takes off cv/R at fixed amounts."""
    size, weights, gram = len(system.totals), real.weights, real.gram
    cv_shift = splat(0.0)
    for k in range(PAIRS, SUMS):
        total, slope, curvature = splat(0.0), splat(0.0), splat(0.0)
        heat, square, mixed = splat(0.0), splat(0.0), splat(0.0)
        for index in range(len(real.residual.ions if k == CHARGES else real.residual.uncharged)):
            j = real.residual.ions[index] if k == CHARGES else real.residual.uncharged[index]
            n = work.amounts[j]
            weighted = n * weights.value[j, k]
            total += weighted
            slope += n * weights.slope[j, k]
            curvature += n * weights.curvature[j, k]
            heat += weighted * work.effective.energy[j]
            square += weighted * weights.value[j, k]
            mixed += weighted * weights.value[j, PAIRS]
        cv_shift += work.unknowns[POTENTIALS + size + k] * (slope + curvature)
        real.sums[k], real.slopes[k], real.heat[k] = total, slope, heat
        gram[k, PARTICLES], gram[k, PAIRS], gram[k, k] = total, mixed, square
    gram[CHARGES, TRIPLES] = 0.0

    # Take off what the element balances hold back.
    matrix, pivots = work.matrix, work.inverse_pivots
    can_react = 0.0 if system.is_inert else 1.0
    real.sums[PARTICLES], real.heat[PARTICLES] = ideal.pv, ideal.pv_by_ln_T
    gram[PARTICLES, PARTICLES] = ideal.pv_by_ln_v
    for k in range(PAIRS, SUMS):
        row = _border(k)
        real.sums[k] += through_inverse(matrix, pivots, size, row, SHORTFALL)
        held = through_inverse(matrix, pivots, size, row, BY_TEMPERATURE)
        real.heat[k] = can_react * (real.heat[k] - held)
        for other in range(k + 1):
            held = through_inverse(matrix, pivots, size, row, _border(other))
            gram[k, other] = gram[other, k] = can_react * (gram[k, other] - held)
    return cv_shift


@inline
def _solve_for_phi(work: Workspace, real: Real, first: int, settled: Mask, felt: Pack) -> None:
    """Gauss and Jordan's elimination, which needs no pivoting while the gas is stable."""
    equations, gram, hessian = real.equations, real.gram, real.energy.hessian
    for k in range(SUMS):
        for column in range(_BY_LN_T + 1):
            equations[k, column] = 0.0
        for m in range(SUMS):
            stiffness = hessian[k, m]
            for column in range(SUMS):
                equations[k, column] += stiffness * gram[m, column]
            equations[k, _BY_LN_V] += stiffness * (gram[m, PARTICLES] - felt * real.sums[m])
            equations[k, _BY_LN_T] += stiffness * (real.heat[m] + real.slopes[m])
        equations[k, _AT_REST] = real.energy.gradient[k] - work.unknowns[first + k]
        for column in range(_BY_LN_T + 1):
            equations[k, column] = where(settled, equations[k, column], 0.0)
        equations[k, k] += 1.0
    for k in range(SUMS):
        inverse = 1.0 / maximum(equations[k, k], _LEAST_PIVOT)
        for column in range(k + 1, _BY_LN_T + 1):
            equations[k, column] *= inverse
            for row in range(SUMS):
                if row != k:
                    equations[row, column] -= equations[row, k] * equations[k, column]
