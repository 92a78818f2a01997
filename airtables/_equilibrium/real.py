"""Newton's method for a real gas.

The gradients phi = dF/dS of the residual energy join the unknowns. At fixed phi the gas is an
ideal one with shifted potentials and energies, so `balance` serves unchanged. With K the Hessian
of F, and G the products of the weights that the element balances leave free, phi then follows from

    (1 + K G) d phi = (dF/dS - phi) + K [(G_1 - S) d ln v + (G_u + dS/d ln T) d ln T]
"""

from typing import NamedTuple

from .._compiled import (
    Mask,
    Pack,
    PackArray,
    all_lanes,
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
from .._thermo.reach import REACH_PACKS, felt_density
from .._thermo.residual import (
    ATTRACTION,
    CHARGES,
    DIPOLES,
    MOST_SUMS,
    PARTICLES,
    REPULSION,
    TRIPLES,
    Energy,
    Residual,
    Weights,
    residual_energy,
    weigh,
)
from .._thermo.virial import Curve
from .balance import Response
from .bracket import SETTLED
from .chemistry import Chemistry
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

# The columns of `Real.d_phi`: its part at constant v and T, and its derivatives.
_AT_REST, _BY_LN_V, _BY_LN_T = range(3)
# Entries of `Real.kept`.
FROZEN_BY_LN_V, FROZEN_BY_LN_T, IDEAL_EXPANSION, CHARGE_WEIGHT, _WEIGHED_AT = range(5)

_LEAST_PIVOT = 0.05
_LEAST_CV = 0.1  # per particle, over R; only far outside the model's range can it fall so low
_LINEAR_REACH = 0.3  # in ln v and ln T, over which phi is extrapolated
_LONGEST_STEP = 2.0


class Real(NamedTuple):
    """The data and scratch of a real gas. An ideal gas has None, and none of this is compiled."""

    residual: Residual
    reach: PackArray
    weights: Weights
    energy: Energy
    sums: PackArray
    slopes: PackArray  # of the sums in ln T, at fixed amounts
    heat: PackArray  # G_u
    gram: PackArray  # G
    equations: PackArray  # 1 + K G
    d_phi: PackArray
    kept: PackArray

    @classmethod
    def allocate(cls, residual: Residual, species: int) -> "Real":
        return cls(
            residual,
            PackArray(REACH_PACKS),
            Weights.allocate(species),
            Energy.allocate(),
            sums=PackArray(MOST_SUMS),
            slopes=PackArray(MOST_SUMS),
            heat=PackArray(MOST_SUMS),
            gram=PackArray(MOST_SUMS, MOST_SUMS),
            equations=PackArray(MOST_SUMS, MOST_SUMS),
            d_phi=PackArray(MOST_SUMS, 3),
            kept=PackArray(5),
        )


@inline
def border_rows(residual: Residual) -> int:
    """The rows that a real gas adds: one for each sum but the particles', which has BY_VOLUME."""
    return BORDER + residual.sums - 1


@kernel
def shift_species(chemistry: Chemistry, work: Workspace, real: Real, T: Pack) -> None:
    """Fill `work.effective`: each species as it acts at the present phi."""
    if not all_lanes(real.kept[_WEIGHED_AT] == T):
        weigh(real.residual, T, real.weights)
        real.kept[_WEIGHED_AT] = T
        real.kept[CHARGE_WEIGHT] = 2.0 * SCREENING / T
    first = POTENTIALS + chemistry.elements
    weights = real.weights
    phi = work.unknowns
    spans = real.residual.spans
    for j in range(len(chemistry.position)):
        potential = work.species.potential[j] + phi[first]
        energy = work.species.energy[j]
        for k in range(spans[j, 0], spans[j, 1]):
            potential += weights.value[j, k] * phi[first + k]
            energy -= weights.slope[j, k] * phi[first + k]
        work.effective.potential[j] = potential
        work.effective.energy[j] = energy


@kernel
def add_borders(chemistry: Chemistry, work: Workspace, real: Real) -> None:
    size = chemistry.elements
    basis = work.basis
    weights = real.weights.value
    for i in range(size):
        charges = triples = repulsion = attraction = dipoles = splat(0.0)
        for m in range(int(basis.members[i, 0])):
            j = basis.members[i, m + 1]
            weighted = basis.formulas[j, i] * work.amounts[j]
            if real.residual.spans[j, 0] == CHARGES:
                charges += weighted * weights[j, CHARGES]
            else:
                triples += weighted * weights[j, TRIPLES]
                repulsion += weighted * weights[j, REPULSION]
                attraction += weighted * weights[j, ATTRACTION]
                dipoles += weighted * weights[j, DIPOLES]
        work.matrix[size + _border(CHARGES), i] = charges
        work.matrix[size + _border(TRIPLES), i] = triples
        work.matrix[size + _border(REPULSION), i] = repulsion
        work.matrix[size + _border(ATTRACTION), i] = attraction
        if real.residual.sums > DIPOLES:
            work.matrix[size + _border(DIPOLES), i] = dipoles


@kernel
def respond_as_real_gas(
    chemistry: Chemistry, work: Workspace, real: Real, ideal: Response
) -> Response:
    """The response once phi has settled too, by (R3). Lanes whose elements are far out wait."""
    first = POTENTIALS + chemistry.elements
    settled = ideal.imbalance < SETTLED
    cv_shift = _sum_species(chemistry, work, real, ideal)
    for k in range(real.residual.sums):
        real.sums[k] = where(settled, real.sums[k], 1.0)
    density = felt_density(real.reach, work.unknowns[LN_V])
    P = where(
        settled, residual_energy(real.residual, real.sums, exp(density.value), real.energy), 0.0
    )
    if real.residual.sums == MOST_SUMS:  # a constant unrolls the loops
        _solve_for_phi(work, real, first, settled, density.slope, MOST_SUMS)
    else:
        _solve_for_phi(work, real, first, settled, density.slope, DIPOLES)
    cv_frozen = ideal.cv_frozen - cv_shift - _respond_frozen(real, density, P)
    real.kept[IDEAL_EXPANSION] = (ideal.ZN + ideal.ZN_by_ln_T) / (ideal.ZN - ideal.ZN_by_ln_v)

    # With f the slope of the felt density, P the residual p v/RT, and sums over k:
    #     V = f S - G_1         what d phi adds to p v/RT
    #     U = G_u + dS/d ln T   what d phi takes from e/RT
    #     lag = dF/dS - phi     zero at a solution
    #     p v/RT = ideal + f P + V.d phi - f S.lag
    #     e/RT   = ideal - U.d phi
    #     s/R    = ideal + P - U.d phi - S.lag
    # Their derivatives in ln v and ln T take those of phi in place of d phi.
    f = density.slope
    ZN = ideal.ZN + f * P
    energy = ideal.energy
    entropy = ideal.entropy + P
    by_ln_v = ideal.ZN_by_ln_v + (f * f - density.curvature) * P
    by_ln_T = ideal.ZN_by_ln_T
    cv = ideal.cv_eq - cv_shift
    imbalance = ideal.imbalance
    for k in range(real.residual.sums):
        S = real.sums[k]
        d_phi = real.d_phi[k, _AT_REST]
        V = f * S - real.gram[PARTICLES, k]
        U = real.heat[k] + real.slopes[k]
        lag = where(settled, real.energy.gradient[k] - work.unknowns[first + k], 0.0)
        ZN += V * d_phi - f * S * lag
        energy -= U * d_phi
        entropy -= U * d_phi + S * lag
        by_ln_v += V * real.d_phi[k, _BY_LN_V]
        by_ln_T += V * real.d_phi[k, _BY_LN_T]
        cv -= U * real.d_phi[k, _BY_LN_T]
        imbalance += _size(real, k, d_phi)
    least = _LEAST_CV * ideal.ZN
    return Response(
        ZN=maximum(ZN, 0.1 * ideal.ZN),
        energy=energy,
        entropy=entropy,
        ZN_by_ln_v=by_ln_v,
        ZN_by_ln_T=by_ln_T,
        cv_eq=maximum(cv, least),
        cv_frozen=maximum(cv_frozen, least),
        imbalance=imbalance,
    )


@inline
def _respond_frozen(real: Real, density: Curve, P: Pack) -> Pack:
    """Keep the derivatives of p v/RT at fixed amounts, and return what K takes off cv/R.

    d(p v/RT)/d ln v = (f^2 - f') P - f^2 S.K.S
    d(p v/RT)/d ln T = f S.K.S'                    with S' = dS/d ln T
    cv/R            -= S'.K.S'
    """
    f = density.slope
    by_ln_v = (f * f - density.curvature) * P
    by_ln_T = splat(0.0)
    cv = splat(0.0)
    for k in range(MOST_SUMS):
        KS = splat(0.0)
        K_slopes = splat(0.0)
        for m in range(MOST_SUMS):
            KS += real.energy.hessian[k, m] * real.sums[m]
            K_slopes += real.energy.hessian[k, m] * real.slopes[m]
        by_ln_v -= f * f * real.sums[k] * KS
        by_ln_T += f * real.sums[k] * K_slopes
        cv += real.slopes[k] * K_slopes
    real.kept[FROZEN_BY_LN_V] = by_ln_v
    real.kept[FROZEN_BY_LN_T] = by_ln_T
    return cv


@kernel
def step_phi(chemistry: Chemistry, work: Workspace, real: Real, d_ln_v: Pack, d_ln_T: Pack) -> None:
    """Find phi's step by equation (R2), and tell the element balances of it before theirs."""
    size = chemistry.elements
    d_phi = real.d_phi
    d_ln_v = _clipped(d_ln_v, _LINEAR_REACH)
    d_ln_T = _clipped(d_ln_T, _LINEAR_REACH)
    longest = splat(_LONGEST_STEP)
    for k in range(real.residual.sums):
        step = d_phi[k, _AT_REST] + d_phi[k, _BY_LN_V] * d_ln_v
        step = work.step[POTENTIALS + size + k] = step + d_phi[k, _BY_LN_T] * d_ln_T
        longest = maximum(_size(real, k, step), longest)
    for k in range(real.residual.sums):
        step = work.step[POTENTIALS + size + k] * (_LONGEST_STEP / longest)
        work.step[POTENTIALS + size + k] = step
        for i in range(size):
            work.matrix[size + LOG_SHORTFALL, i] += work.matrix[size + _border(k), i] * step


@inline
def potential_step(chemistry: Chemistry, work: Workspace, real: Real, j: int) -> Pack:
    """What phi's step adds to the potential of species j."""
    first = POTENTIALS + chemistry.elements
    change = work.step[first]
    for k in range(real.residual.spans[j, 0], real.residual.spans[j, 1]):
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
def _sum_species(chemistry: Chemistry, work: Workspace, real: Real, ideal: Response) -> Pack:
    """Fill the sums, their slopes, G and G_u. Return what phi takes off cv/R at fixed amounts."""
    size = chemistry.elements
    weights = real.weights
    gram = real.gram
    residual = real.residual
    cv_shift = splat(0.0)
    for k in range(1, residual.sums):
        total = slope = curvature = heat = square = splat(0.0)
        with_triples = with_repulsion = with_attraction = splat(0.0)
        for index in range(len(residual.ions if k == CHARGES else residual.uncharged)):
            j = residual.ions[index] if k == CHARGES else residual.uncharged[index]
            n = work.amounts[j]
            weighted = n * weights.value[j, k]
            total += weighted
            slope += n * weights.slope[j, k]
            curvature += n * weights.curvature[j, k]
            heat += weighted * work.effective.energy[j]
            square += weighted * weights.value[j, k]
            if k > TRIPLES:
                with_triples += weighted * weights.value[j, TRIPLES]
                with_repulsion += weighted * weights.value[j, REPULSION]
                with_attraction += weighted * weights.value[j, ATTRACTION]
        gram[k, CHARGES] = 0.0
        gram[k, TRIPLES] = with_triples
        gram[k, REPULSION] = with_repulsion
        gram[k, ATTRACTION] = with_attraction
        gram[k, k] = square
        cv_shift += work.unknowns[POTENTIALS + size + k] * (slope + curvature)
        real.sums[k] = total
        real.slopes[k] = slope
        real.heat[k] = heat
        gram[k, PARTICLES] = total

    # Take off what the element balances hold back.
    matrix = work.matrix
    pivots = work.inverse_pivots
    can_react = 0.0 if chemistry.is_inert else 1.0
    real.sums[PARTICLES] = ideal.ZN
    real.heat[PARTICLES] = ideal.ZN_by_ln_T
    gram[PARTICLES, PARTICLES] = ideal.ZN_by_ln_v
    for k in range(1, residual.sums):
        row = _border(k)
        real.sums[k] += through_inverse(matrix, pivots, size, row, SHORTFALL)
        held = through_inverse(matrix, pivots, size, row, BY_TEMPERATURE)
        real.heat[k] = can_react * (real.heat[k] - held)
        for other in range(k + 1):
            held = through_inverse(matrix, pivots, size, row, _border(other))
            gram[k, other] = gram[other, k] = can_react * (gram[k, other] - held)
    return cv_shift


@inline
def _solve_for_phi(
    work: Workspace, real: Real, first: int, settled: Mask, felt: Pack, count: int
) -> None:
    """Gauss and Jordan's elimination, which needs no pivoting while the gas is stable."""
    equations = real.equations
    d_phi = real.d_phi
    gram = real.gram
    hessian = real.energy.hessian
    for k in range(count):
        by_ln_v = splat(0.0)
        by_ln_T = splat(0.0)
        for m in range(count):
            by_ln_v += hessian[k, m] * (gram[m, PARTICLES] - felt * real.sums[m])
            by_ln_T += hessian[k, m] * (real.heat[m] + real.slopes[m])
            product = splat(0.0)
            for other in range(count):
                product += hessian[k, other] * gram[other, m]
            equations[k, m] = where(settled, product, 0.0)
        equations[k, k] += 1.0
        lag = real.energy.gradient[k] - work.unknowns[first + k]
        d_phi[k, _AT_REST] = where(settled, lag, 0.0)
        d_phi[k, _BY_LN_V] = where(settled, by_ln_v, 0.0)
        d_phi[k, _BY_LN_T] = where(settled, by_ln_T, 0.0)
    for k in range(count):
        inverse = 1.0 / maximum(equations[k, k], _LEAST_PIVOT)
        for column in range(k + 1, count):
            _eliminate(equations, column, equations, k, count, inverse)
        for column in range(3):
            _eliminate(d_phi, column, equations, k, count, inverse)


@inline
def _eliminate(
    matrix: PackArray, column: int, equations: PackArray, k: int, count: int, inverse: Pack
) -> None:
    scaled = matrix[k, column] * inverse
    for row in range(count):
        matrix[row, column] -= equations[row, k] * scaled
    matrix[k, column] = scaled
