"""How fast each molecule's vibration relaxes."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    LANES,
    Pack,
    PackArray,
    any_lane,
    entry_point,
    exp,
    inline,
    kernel,
    log,
    maximum,
    splat,
    sqrt,
    store_rows,
)
from .._constants import BOLTZMANN, GAS_CONSTANT
from .._species.mechanism import Mechanism
from .._species.records import Species
from .._thermo.samples import Conditions, Samples, SampleWork, load_conditions
from .._thermo.tabulate import ThermoData
from .._variables import Floats
from .cold_air import ColdAir, quicken_cold_air

_USUAL_CROSS_SECTION = 3e-21  # m2


class VibrationTimes(NamedTuple):
    heavy: NDArray[np.int64]  # every species but the electron
    molecules: NDArray[np.int64]
    softest: Floats  # each one's lowest vibrational temperature
    collisions: Floats  # molecule by heavy partner by (A, B), where p tau = exp(A T^-1/3 - B)
    collision_limit: Floats  # per molecule: its addition to p tau, over T^2.5
    cold_air: ColdAir


def tabulate_times(species: Mapping[str, Species], mechanism: Mechanism) -> VibrationTimes:
    heavy = [name for name, one in species.items() if one.elements]
    molecules = {name: one for name, one in species.items() if one.vibration}
    return VibrationTimes(
        heavy=np.flatnonzero([bool(one.elements) for one in species.values()]),
        molecules=np.flatnonzero([name in molecules for name in species]),
        softest=np.array([min(one.vibration) for one in molecules.values()], float),
        collisions=np.reshape(
            [
                [mechanism.time_of(name, partner, species).exponents for partner in heavy]
                for name in molecules
            ],
            (len(molecules), len(heavy), 2),
        ),
        collision_limit=np.array(
            [_collision_limit(name, one, mechanism) for name, one in molecules.items()], float
        ),
        cold_air=ColdAir.of(species, list(molecules), mechanism.cold_air),
    )


def _collision_limit(name: str, molecule: Species, mechanism: Mechanism) -> float:
    """Park's tau = 1/(n sigma c), with sigma falling as (50000/T)^2 and c the mean speed."""
    sigma = mechanism.limiting_cross_section.get(name, _USUAL_CROSS_SECTION)
    speed = math.sqrt(8 * GAS_CONSTANT / (math.pi * molecule.kg_per_mol))
    return mechanism.collision_limit * BOLTZMANN / (sigma * 50000.0**2 * speed)


@kernel
def vibration_rates(
    times: VibrationTimes,
    gas: Conditions,
    x: PackArray,
    ln_x: PackArray,
    is_trace: NDArray[np.bool_],
    ln_negligible: float,
    rates: PackArray,
) -> None:
    """1/tau of each molecule but the traces. Partners that do less than a share are left out."""
    inverse_cube_root = exp(gas.ln_T * (-1.0 / 3.0))
    p = gas.concentration * GAS_CONSTANT * gas.T  # collisions go with the density
    heavy, limit = splat(0.0), gas.T * gas.T * sqrt(gas.T)
    for partner in range(len(times.heavy)):
        heavy += x[times.heavy[partner]]
    for m in range(len(times.molecules)):
        rates[m] = 1.0
        if is_trace[times.molecules[m]]:
            continue
        least, mean = splat(-math.inf), splat(0.0)
        for partner in range(len(times.heavy)):
            if not is_trace[times.heavy[partner]]:
                least = maximum(least, _ln_share(times, m, partner, ln_x, inverse_cube_root))
        least += ln_negligible
        for partner in range(len(times.heavy)):
            ln_share = _ln_share(times, m, partner, ln_x, inverse_cube_root)
            if any_lane(ln_share > least):
                mean += exp(ln_share)
        rates[m] = p / (heavy / mean + times.collision_limit[m] * limit)
    quicken_cold_air(times.cold_air, gas, p, x, rates)


@inline
def _ln_share(
    times: VibrationTimes, m: int, partner: int, ln_x: PackArray, inverse_cube_root: Pack
) -> Pack:
    """ln of x/(p tau)"""
    A, B = times.collisions[m, partner, 0], times.collisions[m, partner, 1]
    return ln_x[np.uint64(times.heavy[partner])] + B - A * inverse_cube_root


def relaxation_rates(thermo: ThermoData, times: VibrationTimes, samples: Samples) -> Floats:
    """1/tau, by sample and molecule."""
    species, molecules = len(samples.position), len(times.molecules)
    rates = np.empty((len(samples.T), molecules))
    scratch = PackArray(species), np.zeros(species, bool), PackArray(molecules)
    _tabulate_rates(thermo, times, samples, SampleWork.allocate(species), *scratch, rates)
    return rates


@entry_point("the vibrational relaxation times", seconds=2)
def _tabulate_rates(
    thermo: ThermoData,
    times: VibrationTimes,
    samples: Samples,
    work: SampleWork,
    ln_x: PackArray,
    no_traces: NDArray[np.bool_],
    rates: PackArray,
    out: Floats,
) -> None:
    for first in range(0, len(samples.T), LANES):
        gas = load_conditions(thermo, samples, first, work)
        for j in range(len(samples.position)):
            ln_x[j] = log(work.fractions[j])
        vibration_rates(times, gas, work.fractions, ln_x, no_traces, -math.inf, rates)
        store_rows(out, first, rates)
