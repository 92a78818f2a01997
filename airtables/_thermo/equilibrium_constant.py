"""Equilibrium constants."""

from collections.abc import Sequence

import numpy as np

from .._compiled import LANES, PackArray, entry_point, load_lanes, log, splat, store_lanes
from .._constants import GAS_CONSTANT
from .._species.records import Species
from .._variables import Floats
from .evaluate import SpeciesState, evaluate_species
from .tabulate import ThermoData, tabulate


def ln_pressure_constant(
    changes: Sequence[tuple[Species, float]], T: Floats, p_ref: Floats
) -> Floats:
    """ln Kp, with partial pressures in units of `p_ref`, for given moles made of each species."""
    species = [record for record, _ in changes]
    moles = np.array([made for _, made in changes])
    ln_K = np.empty(len(T))
    work = SpeciesState.allocate(len(species))
    _ln_concentration_constant(tabulate(species), moles, np.array(T), work, PackArray(1), ln_K)
    gas_moles = sum(made for record, made in changes if not record.condensed)
    return ln_K + gas_moles * np.log(GAS_CONSTANT * T / p_ref)


@entry_point("the equilibrium constants", seconds=2)
def _ln_concentration_constant(
    thermo: ThermoData,
    moles: Floats,
    T: Floats,
    work: SpeciesState,
    staging: PackArray,
    ln_K: Floats,
) -> None:
    for first in range(0, len(T), LANES):
        temperatures = load_lanes(T, first, staging)
        evaluate_species(thermo, temperatures, log(temperatures), work)
        total = splat(0.0)
        for j in range(len(moles)):
            total -= moles[j] * work.potential[j]
        store_lanes(ln_K, first, total, staging)
