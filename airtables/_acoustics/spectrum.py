"""The compiled entry point for spectra alone, from the modes that can be heard.

The modes are taken at constant T, where vibration and chemistry part; see `disperse_isothermal`.
"""

import math

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    LANES,
    Pack,
    Turn,
    any_lane,
    entry_point,
    exp,
    kernel,
    maximum,
    store_rows,
)
from .._constants import GAS_CONSTANT
from .._rates.kinetics import Kinetics
from .._thermo.modes import Vibration
from .._thermo.samples import Samples, first_visited
from .._thermo.tabulate import ThermoData
from .dispersion import HEAT, MIXED, TAU, VOLUME, disperse_isothermal
from .factor import factor_rates
from .jacobi import EXACT, diagonalise
from .modes import ModeOutput, ModeWork, assemble_chemical, load_kept, load_pools, load_rates
from .real import RealWave
from .traces import ln_strongest, mark_traces, traces_still_serve

_WEAKEST = 1e-60  # in weight, whatever the strongest


@entry_point("the sound spectra", seconds=6)
def relaxation_spectra(
    turn: Turn,
    thermo: ThermoData,
    vibration: Vibration,
    kinetics: Kinetics,
    real: RealWave | None,
    samples: Samples,
    frequency: NDArray[np.float64],
    work: ModeWork,
    out: ModeOutput,
    starts: NDArray[np.int64],
    inaudible: float,
) -> int:
    """Find each state's spectrum for a table, by equation (A4) of docs/theory.md.

    Return -1, or the first state of a pack whose modes were not found.

    `inaudible` is as in traces.py. A rate may be off by 40 times that, and a weight by 10 times.
    """
    factor = work.factor
    negligible = 40.0 * inaudible
    for visit in range(turn[0], turn[1], LANES):
        first = first_visited(starts, visit)
        gas = load_rates(thermo, kinetics, samples, first, work)
        ln_least = ln_strongest(kinetics, factor, gas.T) + math.log(inaudible)
        may_reuse = visit > 0 and traces_still_serve(factor, ln_least)
        if not may_reuse:
            mark_traces(factor, ln_least)
        frozen = load_kept(thermo, vibration, kinetics, real, samples, first, gas, work)
        size = factor_rates(kinetics, factor, may_reuse, negligible)
        assemble_chemical(size, real, work, frozen, False)
        weakest = maximum(10.0 * exp(ln_least), _WEAKEST)
        if not load_pools(kinetics, gas, negligible, work):
            return int(first)
        if not diagonalise(work.matrix, size, work.vectors, 2, weakest, EXACT, work.tau):
            return int(first)
        chemical, count = _weigh(kinetics, work, size, weakest)
        RT = GAS_CONSTANT * gas.T * gas.concentration / gas.rho
        disperse_isothermal(
            work.isothermal,
            chemical,
            count,
            work.pairs,
            frozen,
            RT,
            frequency,
            work.a_phase,
            work.absorption,
        )
        store_rows(out.a_phase, first, work.a_phase)
        store_rows(out.absorption, first, work.absorption)
    return -1


@kernel
def _weigh(kinetics: Kinetics, work: ModeWork, size: int, weakest: Pack) -> tuple[int, int]:
    """Fill `isothermal` with the modes that matter. Count the chemical ones, and all."""
    modes = work.isothermal
    count = 0
    for k in range(size):
        tau = 1.0 / abs(work.matrix[k, k])
        moles = work.vectors[k, 0]
        heat = work.vectors[k, 1]
        modes[count, TAU] = tau
        modes[count, HEAT] = tau * heat * heat
        modes[count, VOLUME] = tau * moles * moles
        modes[count, MIXED] = tau * moles * heat
        count += any_lane(modes[count, HEAT] + modes[count, VOLUME] > weakest)
    for column in range(4):
        modes[count, column] = 0.0
    chemical = count = count + count % 2
    for m in range(len(kinetics.times.species)):
        if work.pools.times.is_wanted[m]:
            modes[count, TAU] = 1.0 / work.pools.rate[m]
            modes[count, HEAT] = work.pools.capacity[m]
            count += any_lane(modes[count, HEAT] > weakest)
    modes[count, TAU] = modes[count, HEAT] = 0.0
    return chemical, count + count % 2
