"""The compiled entry point for all relaxation modes of a state, and the spectrum they give.

a^2(omega) = a_inf^2 - sum_k strength_k / (1 + i omega tau_k), where 1/tau_k are the eigenvalues
of a symmetric matrix: the rates, scaled by the Hessian of the entropy.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    LANES,
    Chosen,
    Pack,
    PackArray,
    Turn,
    allocate_chosen,
    any_lane,
    choose_if,
    clear,
    count_of,
    entry_point,
    inline,
    kernel,
    log,
    maximum,
    member,
    minimum,
    splat,
    sqrt,
    store_rows,
    where,
)
from .._constants import GAS_CONSTANT
from .._rates.kinetics import Kinetics, reaction_rates
from .._rates.pools import PoolModel
from .._thermo.evaluate import evaluate_chosen
from .._thermo.modes import Vibration
from .._thermo.reach import load_reach
from .._thermo.samples import Conditions, Samples, SampleWork, load_conditions
from .._thermo.tabulate import ThermoData
from .dispersion import (
    PAIR_COLUMNS,
    disperse_adiabatic,
)
from .factor import FactorWork, factor_rates
from .jacobi import EXACT, diagonalise
from .pools import PoolWork, find_pool_modes
from .real import Frozen, RealWave, linearise, stiffen
from .vibration import LEAST_CV, split_heat_capacity


class ModeWork(NamedTuple):
    """Scratch for finding the relaxation modes of one pack of states."""

    samples: SampleWork
    factor: FactorWork
    vibrating: PackArray  # cv/R of each species' vibration
    pools: PoolWork
    in_row: Chosen  # the species in one row of L
    heat: PackArray  # the energy that each coordinate takes from translation
    matrix: PackArray
    vectors: PackArray  # rotated with it: the coupling to a compression, and the unit vectors
    tau: PackArray
    strength: PackArray
    process: PackArray
    isothermal: PackArray
    pairs: PackArray
    a_phase: PackArray
    absorption: PackArray

    @classmethod
    def allocate(cls, kinetics: Kinetics, pools: PoolModel, frequencies: int) -> "ModeWork":
        species = kinetics.changes.shape[1]
        modes = count_modes(kinetics)
        return cls(
            samples=SampleWork.allocate(species),
            factor=FactorWork.allocate(kinetics),
            vibrating=PackArray(species),
            pools=PoolWork.allocate(kinetics.times, pools),
            in_row=allocate_chosen(species),
            heat=PackArray(modes),
            matrix=PackArray(modes, modes),
            vectors=PackArray(modes, 1 + modes),
            tau=PackArray(modes),
            strength=PackArray(modes),
            process=PackArray(modes),
            isothermal=PackArray(modes + 2, 4),
            pairs=PackArray(modes // 2 + 1, PAIR_COLUMNS),
            a_phase=PackArray(frequencies),
            absorption=PackArray(frequencies),
        )


class ModeOutput(NamedTuple):
    """The modes and spectra that the kernel writes.

    A row per state. An array with no columns is not wanted.
    """

    a_phase: NDArray[np.float64]
    absorption: NDArray[np.float64]
    tau: NDArray[np.float64]
    strength: NDArray[np.float64]
    process: NDArray[np.float64]  # see `dominant_process`


def count_modes(kinetics: Kinetics) -> int:
    return kinetics.independent + len(kinetics.times.species)


@entry_point("the relaxation modes", seconds=6)
def relaxation_modes(
    turn: Turn,
    thermo: ThermoData,
    vibration: Vibration,
    kinetics: Kinetics,
    real: RealWave | None,
    samples: Samples,
    frequency: NDArray[np.float64],
    work: ModeWork,
    out: ModeOutput,
) -> int:
    """Find each state's modes, by equations (A1) to (A3) of docs/theory.md.

    Return -1, or the first state of a pack whose modes were not found.
    """
    modes = kinetics.independent + len(kinetics.times.species)
    factor = work.factor
    for first in range(turn[0], turn[1], LANES):
        gas = load_rates(thermo, kinetics, samples, first, work)
        frozen = load_kept(thermo, vibration, kinetics, real, samples, first, gas, work)
        if not load_pools(kinetics, gas, 0.0, work):
            return first
        assemble_chemical(factor_rates(kinetics, factor, False, 0.0), real, work, frozen, True)
        _add_vibrations(kinetics, work, frozen)
        if not diagonalise(
            work.matrix, modes, work.vectors, 1 + modes, splat(0.0), EXACT, work.tau
        ):
            return first
        a_squared = _weigh_modes(
            work, modes, frozen, GAS_CONSTANT * gas.T * gas.concentration / gas.rho
        )
        disperse_adiabatic(
            work.tau, work.strength, modes, a_squared, frequency, work.a_phase, work.absorption
        )
        for k in range(modes):
            work.process[k] = dominant_process(
                kinetics, factor, work.pools.process, work.vectors, k
            )
        store_rows(out.process, first, work.process)
        store_rows(out.tau, first, work.tau)
        store_rows(out.strength, first, work.strength)
        store_rows(out.a_phase, first, work.a_phase)
        store_rows(out.absorption, first, work.absorption)
    return -1


@kernel
def load_rates(
    thermo: ThermoData, kinetics: Kinetics, samples: Samples, first: int, work: ModeWork
) -> Conditions:
    """Load a pack's mole fractions and its reactions' rates."""
    gas = load_conditions(thermo, samples, first, work.samples)
    x = work.samples.fractions
    for j in range(len(samples.position)):
        work.factor.ln_x[j] = log(x[j])
    reaction_rates(kinetics, gas, x, work.factor.ln_x, work.factor.ln_rates)
    return gas


@kernel
def load_kept(
    thermo: ThermoData,
    vibration: Vibration,
    kinetics: Kinetics,
    real: RealWave | None,
    samples: Samples,
    first: int,
    gas: Conditions,
    work: ModeWork,
) -> Frozen:
    """Load all else that is needed of the species that are no traces."""
    factor = work.factor
    x = work.samples.fractions
    for a in range(count_of(factor.kept)):
        factor.root_x[member(factor.kept, a)] = sqrt(x[member(factor.kept, a)])
    evaluate_chosen(thermo, factor.kept, gas.T, gas.ln_T, work.samples.species)
    cv = split_heat_capacity(vibration, factor.kept, gas.T, work.samples, work.vibrating)
    if real is not None:
        load_reach(samples.reach, first, real.reach)
        return linearise(real, gas, work.samples, factor.kept, cv)
    return Frozen(cv, splat(1.0), splat(1.0))


@inline
def load_pools(kinetics: Kinetics, gas: Conditions, negligible: float, work: ModeWork) -> bool:
    x = work.samples.fractions
    factor = work.factor
    return find_pool_modes(
        kinetics.times,
        gas,
        x,
        factor.ln_x,
        work.vibrating,
        factor.is_trace,
        negligible,
        work.pools,
    )


@kernel
def assemble_chemical(
    chemical: int, real: RealWave | None, work: ModeWork, frozen: Frozen, adiabatic: bool
) -> None:
    """Assemble the chemical part of the matrix in equation (A2).

    If not `adiabatic`, that of L^T L, with the moles and the heat as vectors.
    """
    L = work.factor.L
    matrix = work.matrix
    kept = work.factor.kept
    in_row = work.in_row
    per_cv = (1.0 if adiabatic else 0.0) / maximum(frozen.cv, LEAST_CV)
    warming = frozen.thermal * per_cv
    for k in range(chemical):
        moles = splat(0.0)
        heat = splat(0.0)
        clear(in_row)  # L is sparse
        for a in range(count_of(kept)):
            choose_if(in_row, member(kept, a), any_lane(abs(L[k, member(kept, a)]) > 0.0))
        for a in range(count_of(in_row)):
            j = member(in_row, a)
            made = L[k, j] * work.factor.root_x[j]
            moles += made if real is None else made * real.pressure[j]
            heat += made * work.samples.species.energy[j]
        work.heat[k] = heat
        work.vectors[k, 0] = moles - heat * warming
        work.vectors[k, 1] = heat
        for other in range(0, k + 1, 4):  # four sums at once hide each other's latency
            second = min(other + 1, k)
            third = min(other + 2, k)
            fourth = min(other + 3, k)
            s1 = s2 = s3 = s4 = splat(0.0)
            for a in range(count_of(in_row)):
                j = member(in_row, a)
                s1 = s1 + L[k, j] * L[other, j]
                s2 = s2 + L[k, j] * L[second, j]
                s3 = s3 + L[k, j] * L[third, j]
                s4 = s4 + L[k, j] * L[fourth, j]
            matrix[k, other] = s1
            matrix[k, second] = s2
            matrix[k, third] = s3
            matrix[k, fourth] = s4
        for other in range((k + 1) * adiabatic):
            matrix[k, other] += heat * per_cv * work.heat[other]
        if real is not None:
            stiffen(real, L, work.factor.root_x, in_row, k, matrix)


@kernel
def _add_vibrations(kinetics: Kinetics, work: ModeWork, frozen: Frozen) -> None:
    """Extend that matrix by a coordinate for each mode of the pools."""
    chemical = kinetics.independent
    matrix = work.matrix
    per_cv = 1.0 / maximum(frozen.cv, LEAST_CV)
    warming = frozen.thermal * per_cv
    for m in range(len(kinetics.times.species)):
        k = chemical + m
        rate = work.pools.rate[m]
        heat = sqrt(rate * work.pools.capacity[m])
        work.heat[k] = heat
        work.vectors[k, 0] = -heat * warming
        for other in range(k + 1):
            matrix[k, other] = heat * per_cv * work.heat[other]
        matrix[k, k] += rate
    for k in range(chemical + len(kinetics.times.species)):
        for i in range(chemical + len(kinetics.times.species)):
            work.vectors[k, 1 + i] = 1.0 if i == k else 0.0


@inline
def _weigh_modes(work: ModeWork, modes: int, frozen: Frozen, RT: Pack) -> Pack:
    """Fill `tau` and `strength` by equation (A3), and return a_inf^2.

    The bounds bite only where a real gas is flagged and would be unstable.
    """
    warming = frozen.thermal / maximum(frozen.cv, LEAST_CV)
    left = a_inf_squared = RT * (frozen.stiffness + frozen.thermal * warming)
    for k in range(modes):
        tau = work.tau[k] = 1.0 / abs(work.matrix[k, k])
        work.strength[k] = minimum(RT * work.vectors[k, 0] * work.vectors[k, 0] * tau, 0.9 * left)
        left -= work.strength[k]
    return a_inf_squared


@kernel
def dominant_process(
    kinetics: Kinetics, factor: FactorWork, of_pools: PackArray, vectors: PackArray, k: int
) -> Pack:
    """A reaction's index, or the number of reactions plus an entry of `of_pools`.

    `vectors[k, 1:]` is the mode, and is overwritten. Its amplitudes by reaction are Y R^-T times
    its chemical part.
    """
    reactions = len(kinetics.changes)
    rank = kinetics.independent
    for i in range(rank - 1, -1, -1):
        total = vectors[k, 1 + i]
        for later in range(i + 1, rank):
            total -= factor.cholesky[later, i] * vectors[k, 1 + later]
        vectors[k, 1 + i] = total / factor.cholesky[i, i]
    most = splat(-1.0)
    dominant = splat(0.0)
    for process in range(reactions + len(kinetics.times.species)):
        amplitude = splat(0.0)
        cause = splat(1.0 * process)
        if process < reactions:
            for i in range(rank):
                amplitude += factor.Y[i, process] * vectors[k, 1 + i]
        else:
            amplitude = vectors[k, 1 + rank + process - reactions]
            cause = reactions + of_pools[process - reactions]
        larger = abs(amplitude) > most
        most = where(larger, abs(amplitude), most)
        dominant = where(larger, cause, dominant)
    return dominant
