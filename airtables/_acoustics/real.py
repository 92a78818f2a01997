"""What the residual Helmholtz energy F changes in a wave's linearisation.

With K the Hessian of F in its sums S, and w the species' weights in them, the stiffness against a
change of amounts gains w K w. A species' energy and its share of the pressure shift too.
Everything here is per mole of gas.
"""

from typing import NamedTuple

from .._compiled import Chosen, Pack, PackArray, count_of, exp, inline, kernel, log, member, splat
from .._thermo.reach import REACH_PACKS, felt_density
from .._thermo.residual import (
    MOST_SUMS,
    PARTICLES,
    Energy,
    Residual,
    Weights,
    residual_energy,
    weigh,
)
from .._thermo.samples import Conditions, SampleWork


class RealWave(NamedTuple):
    """The data and scratch of a real gas. An ideal gas has None."""

    residual: Residual
    reach: PackArray
    weights: Weights
    energy: Energy
    sums: PackArray  # per kg
    slopes: PackArray
    pressure: PackArray  # of each species; 1 in an ideal gas
    moved: PackArray  # coordinate by sum
    pushed: PackArray  # K times a vector

    @classmethod
    def allocate(cls, residual: Residual, species: int, coordinates: int) -> "RealWave":
        return cls(
            residual,
            PackArray(REACH_PACKS),
            Weights.allocate(species),
            Energy.allocate(),
            sums=PackArray(MOST_SUMS),
            slopes=PackArray(MOST_SUMS),
            pressure=PackArray(species),
            moved=PackArray(coordinates, MOST_SUMS),
            pushed=PackArray(MOST_SUMS),
        )


class Frozen(NamedTuple):
    """The gas at fixed amounts and vibration."""

    cv: Pack  # over R
    thermal: Pack  # d(p v)/d ln T over RT
    stiffness: Pack  # -v dp/d ln v over RT, at constant T


@kernel
def linearise(
    real: RealWave, gas: Conditions, work: SampleWork, chosen: Chosen, cv: Pack
) -> Frozen:
    """Shift `work`'s energies, fill `real.pressure`, and leave K per mole in `real.energy`."""
    weights = real.weights
    moles = gas.concentration / gas.rho
    phi = real.energy.gradient
    K = real.energy.hessian
    weigh(real.residual, gas.T, weights)
    for k in range(real.residual.sums):
        real.sums[k] = 0.0
        real.slopes[k] = 0.0
        real.pushed[k] = 0.0
    for a in range(count_of(chosen)):
        j = member(chosen, a)
        real.sums[PARTICLES] += moles * work.fractions[j]
        weights.value[j, PARTICLES] = 1.0
        for k in range(real.residual.spans[j, 0], real.residual.spans[j, 1]):
            real.sums[k] += moles * work.fractions[j] * weights.value[j, k]
            real.slopes[k] += work.fractions[j] * weights.slope[j, k]
            real.pushed[k] += work.fractions[j] * weights.curvature[j, k]
    density = felt_density(real.reach, -log(gas.rho))
    felt = density.slope
    excess = residual_energy(real.residual, real.sums, exp(density.value), real.energy) / moles
    thermal = 1.0 + felt * excess
    stiffness = thermal - (felt * felt - density.curvature) * excess
    for a in range(count_of(chosen)):
        j = member(chosen, a)
        real.pressure[j] = 1.0
    for k in range(real.residual.sums):
        by_volume = splat(0.0)
        by_heat = splat(0.0)
        for m in range(real.residual.sums):
            by_volume += felt * K[k, m] * real.sums[m]
            K[k, m] *= moles
            by_heat += K[k, m] * real.slopes[m]
        cv -= phi[k] * (real.slopes[k] + real.pushed[k]) + real.slopes[k] * by_heat
        thermal += by_volume * real.slopes[k]
        stiffness += by_volume * felt * real.sums[k] / moles
        for a in range(count_of(chosen)):
            j = member(chosen, a)
            real.pressure[j] += weights.value[j, k] * by_volume
            work.species.energy[j] -= weights.slope[j, k] * phi[k] + weights.value[j, k] * by_heat
    return Frozen(cv, thermal, stiffness)


@inline
def stiffen(
    real: RealWave, L: PackArray, root_x: PackArray, chosen: Chosen, k: int, matrix: PackArray
) -> None:
    """Add w K w to row k of the matrix, the earlier rows being done."""
    weights = real.weights.value
    sums = real.residual.sums
    s0 = s1 = s2 = s3 = s4 = s5 = splat(0.0)  # the MOST_SUMS; those not in use stay zero
    for a in range(count_of(chosen)):
        j = member(chosen, a)
        made = L[k, j] * root_x[j]
        s0 = s0 + made
        s1 = s1 + made * weights[j, 1]
        s2 = s2 + made * weights[j, 2]
        s3 = s3 + made * weights[j, 3]
        s4 = s4 + made * weights[j, 4]
        s5 = s5 + made * weights[j, 5]
    real.moved[k, 0] = s0
    real.moved[k, 1] = s1
    real.moved[k, 2] = s2
    real.moved[k, 3] = s3
    real.moved[k, 4] = s4
    real.moved[k, 5] = s5
    for m in range(sums):
        pushed = splat(0.0)
        for other in range(sums):
            pushed += real.energy.hessian[m, other] * real.moved[k, other]
        for other in range(k + 1):
            matrix[k, other] += pushed * real.moved[other, m]
