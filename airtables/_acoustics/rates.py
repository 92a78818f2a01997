"""How fast each reaction and each molecule's vibration runs in gas at equilibrium."""

from .._compiled import PackArray, exp, kernel, log, splat, sqrt
from .._constants import GAS_CONSTANT
from .._thermo.samples import Conditions
from .kinetics import Kinetics


@kernel
def reaction_rates(
    kinetics: Kinetics, gas: Conditions, x: PackArray, ln_x: PackArray, ln_rates: PackArray
) -> None:
    """ln of each one-way rate per mole of gas, in 1/s. Forward and reverse are equal."""
    reactions, species = kinetics.orders.shape
    inverse_T = 1.0 / gas.T
    ln_concentration = log(gas.p * inverse_T * (1.0 / GAS_CONSTANT))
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
    heavy = splat(0.0)
    for partner in range(len(kinetics.heavy)):
        heavy += x[kinetics.heavy[partner]]
    for m in range(len(kinetics.molecules)):
        mean = splat(0.0)
        for partner in range(len(kinetics.heavy)):
            A, B = kinetics.collisions[m, partner, 0], kinetics.collisions[m, partner, 1]
            mean += x[kinetics.heavy[partner]] * exp(B - A * inverse_cube_root)
        rates[m] = gas.p / (
            heavy / mean + kinetics.collision_limit[m] * gas.T * gas.T * sqrt(gas.T)
        )
