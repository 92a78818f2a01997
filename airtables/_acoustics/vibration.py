"""The share of each species' heat capacity that lags a sound wave, and the speed without it."""

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    LANES,
    Chosen,
    Pack,
    PackArray,
    any_lane,
    choose_if,
    clear,
    count_of,
    entry_point,
    inline,
    member,
    minimum,
    splat,
    sqrt,
    store_lanes,
)
from .._thermo.evaluate import evaluate_chosen, oscillator
from .._thermo.modes import Vibration
from .._thermo.samples import Samples, SampleWork, load_conditions
from .._thermo.tabulate import ThermoData

_ROUND_OFF = 1e-16  # in mole fraction
LEAST_CV = 0.1  # a floor under the cv/R that follows; only a flagged real gas can reach it


@inline
def split_heat_capacity(
    vibration: Vibration, chosen: Chosen, T: Pack, work: SampleWork, vibrating: PackArray
) -> Pack:
    """Put each species' vibrational cv/R in `vibrating`; return the mixture's cv/R that follows."""
    inverse_T = 1.0 / T
    following = splat(0.0)
    for a in range(count_of(chosen)):
        j = np.int64(member(chosen, a))
        harmonic = splat(vibration.unlisted[j])
        for mode in range(vibration.first_mode[j], vibration.first_mode[j + 1]):
            harmonic += oscillator(vibration.modes[mode] * inverse_T)[2]
        whole = work.species.heat_capacity[j]
        rigid = minimum(whole, vibration.rigid[j])
        vibrating[j] = minimum(harmonic, whole - rigid)
        share = whole - vibrating[j] if vibration.electronic_follows else rigid
        following += work.fractions[j] * share
    return following


@entry_point("the high-frequency sound speed", seconds=2)
def high_frequency_speed(
    thermo: ThermoData,
    vibration: Vibration,
    samples: Samples,
    work: SampleWork,
    present: Chosen,
    vibrating: PackArray,
    out: NDArray[np.float64],
) -> None:
    """Fill the rows of `out` with an ideal gas's a_inf, and the cv/R that lags."""
    for first in range(0, len(samples.T), LANES):
        gas = load_conditions(thermo, samples, first, work)
        clear(present)
        for j in range(len(samples.position)):
            choose_if(present, j, any_lane(work.fractions[j] > _ROUND_OFF))
        evaluate_chosen(thermo, present, gas.T, gas.ln_T, work.species)
        cv = split_heat_capacity(vibration, present, gas.T, work, vibrating)
        store_lanes(out[0], first, sqrt((1.0 + 1.0 / cv) * gas.p / gas.rho), work.staging)
        lagging = -cv
        for a in range(count_of(present)):
            j = member(present, a)
            lagging += work.fractions[j] * work.species.heat_capacity[j]
        store_lanes(out[1], first, lagging, work.staging)
