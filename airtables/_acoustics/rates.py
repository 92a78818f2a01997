"""How fast each reaction and each molecule's vibration runs in gas at equilibrium."""

from .._compiled import LANES, PackArray, entry_point, exp, kernel, log, splat, sqrt, store_rows
from .._constants import GAS_CONSTANT
from .._thermo.samples import Conditions, Samples, SampleWork, load_samples
from .._thermo.tabulate import ThermoData
from .._variables import Floats
from .cold_air import quicken_cold_air
from .kinetics import Kinetics


@kernel
def reaction_rates(
    kinetics: Kinetics, gas: Conditions, x: PackArray, ln_x: PackArray, ln_rates: PackArray
) -> None:
    """ln of each one-way rate per mole of gas, in 1/s. Forward and reverse are equal."""
    reactions, species = kinetics.orders.shape
    inverse_T = 1.0 / gas.T
    ln_concentration = log(gas.concentration)
    for r in range(reactions):
        ln_rate = kinetics.arrhenius[r, 0] + kinetics.arrhenius[r, 1] * gas.ln_T
        ln_rate -= kinetics.arrhenius[r, 2] * inverse_T + ln_concentration
        for j in range(species):
            if kinetics.orders[r, j]:
                ln_rate += kinetics.orders[r, j] * (ln_x[j] + ln_concentration)
        if kinetics.third_body[r]:
            partners = splat(0.0)
            for j in range(species):
                partners += kinetics.efficiencies[r, j] * x[j]
            ln_rate += log(partners) + ln_concentration
        ln_rates[r] = ln_rate


@kernel
def vibration_rates(kinetics: Kinetics, gas: Conditions, x: PackArray, rates: PackArray) -> None:
    """1/tau of each molecule."""
    inverse_cube_root = exp(gas.ln_T * (-1.0 / 3.0))
    p = gas.concentration * GAS_CONSTANT * gas.T  # collisions go with the density
    heavy = splat(0.0)
    for partner in range(len(kinetics.heavy)):
        heavy += x[kinetics.heavy[partner]]
    for m in range(len(kinetics.molecules)):
        mean = splat(0.0)
        for partner in range(len(kinetics.heavy)):
            A, B = kinetics.collisions[m, partner, 0], kinetics.collisions[m, partner, 1]
            mean += x[kinetics.heavy[partner]] * exp(B - A * inverse_cube_root)
        rates[m] = p / (heavy / mean + kinetics.collision_limit[m] * gas.T * gas.T * sqrt(gas.T))
    quicken_cold_air(kinetics.cold_air, gas, p, x, rates)


@entry_point("the vibrational relaxation times", seconds=2)
def tabulate_vibration_rates(
    thermo: ThermoData,
    kinetics: Kinetics,
    samples: Samples,
    work: SampleWork,
    rates: PackArray,
    out: Floats,
) -> None:
    for first in range(0, len(samples.T), LANES):
        vibration_rates(kinetics, load_samples(thermo, samples, first, work), work.fractions, rates)
        store_rows(out, first, rates)
