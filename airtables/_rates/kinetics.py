"""The rates of a gas at equilibrium, which is what a sound wave disturbs."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._compiled import Chosen, PackArray, chosen_where, kernel, log, splat
from .._species.reactions import Mechanism
from .._species.records import Species
from .._thermo.samples import Conditions
from .._variables import Floats
from .law import Temperature, ln_coefficient, ln_third_body
from .scheme import Scheme, tabulate_scheme
from .vibration import VibrationTimes, tabulate_times


class Kinetics(NamedTuple):
    scheme: Scheme
    times: VibrationTimes
    changes: Floats  # reaction by species: moles made
    changed: Chosen  # for each reaction: the species with a change
    independent: int  # the rank of `changes`


def tabulate_kinetics(species: Mapping[str, Species], mechanism: Mechanism) -> Kinetics:
    scheme = tabulate_scheme(mechanism.among(species).reactions, species)
    changes = scheme.changes.dense(len(species))
    return Kinetics(
        scheme=scheme,
        times=tabulate_times(species, mechanism),
        changes=changes,
        changed=chosen_where(changes != 0),
        independent=int(np.linalg.matrix_rank(changes)) if len(changes) else 0,
    )


@kernel
def reaction_rates(
    kinetics: Kinetics, gas: Conditions, x: PackArray, ln_x: PackArray, ln_rates: PackArray
) -> None:
    """ln of each one-way rate per mole of gas, in 1/s. Forward and reverse are equal."""
    scheme, orders = kinetics.scheme, kinetics.scheme.orders
    at = Temperature(gas.T, gas.ln_T, 1.0 / gas.T)
    ln_concentration = log(gas.concentration)
    heavy = 1.0 - x[scheme.electron] if scheme.electron >= 0 else splat(1.0)
    for r in range(len(scheme.arrhenius)):
        ln_M = ln_third_body(scheme, r, x, heavy, gas.concentration)
        ln_rate = ln_coefficient(scheme, r, at, ln_M) - ln_concentration
        for entry in range(orders.first[2 * r], orders.first[2 * r + 1]):
            ln_rate += orders.value[entry] * (ln_x[orders.column[entry]] + ln_concentration)
        ln_rates[r] = ln_rate
