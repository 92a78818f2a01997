"""The compiled entry point for viscosity and the conductivities."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import LANES, PackArray, Turn, entry_point, splat, sqrt, store_lanes, where
from .._constants import BOLTZMANN
from .._thermo.evaluate import evaluate_chosen
from .._thermo.samples import LEAST_FRACTION, Samples, SampleWork, first_visited, load_conditions
from .._thermo.tabulate import ThermoData
from .._variables import Floats
from .cross_sections import find_cross_sections
from .dense import Excess, dense_excess
from .electrons import electron_conductivities
from .heavy import internal_conductivity, translational_conductivity, viscosity
from .present import Mixture, choose_present
from .reactive import Reactions, reactive_conductivity
from .tabulate import Collisions


class Results(NamedTuple):
    """The arrays that the kernel fills.

    An empty array is not wanted. `k_eq` needs `k_frozen`.
    """

    mu: Floats
    k_frozen: Floats
    k_eq: Floats
    sigma: Floats


class Work(NamedTuple):
    samples: SampleWork
    mixture: Mixture
    reactions: Reactions
    weights: PackArray
    staging: PackArray
    faded: float  # see present.py


@entry_point("the transport properties", seconds=4)
def transport(
    turn: Turn,
    thermo: ThermoData,
    collisions: Collisions,
    dense: Floats,
    samples: Samples,
    starts: NDArray[np.int64],
    work: Work,
    out: Results,
) -> None:
    """Compute the transport properties of a turn of states.

    `dense` is empty for a dilute gas.
    """
    gas = work.mixture
    species = work.samples.species
    for visit in range(turn[0], turn[1], LANES):
        first = first_visited(starts, visit)
        state = load_conditions(thermo, samples, first, work.samples)
        choose_present(collisions, gas, work.faded)
        find_cross_sections(collisions, state, gas.whole, gas.heavy, gas.known, work.weights, gas.Q)
        root = sqrt(2.0 * math.pi * BOLTZMANN * state.T)
        excess = Excess(splat(0.0), splat(0.0))
        if len(dense):
            excess = dense_excess(dense, gas.x, state.T, state.concentration)
        if len(out.mu):
            store_lanes(out.mu, first, excess.mu + viscosity(collisions, gas, root), work.staging)
        k = splat(0.0)
        sigma = splat(0.0)
        if collisions.electron >= 0 and len(out.k_frozen) + len(out.sigma):
            k, sigma = electron_conductivities(collisions, gas, state.T, root)
            sigma = where(gas.whole[collisions.electron] > LEAST_FRACTION, sigma, 0.0)
        if len(out.sigma):
            store_lanes(out.sigma, first, sigma, work.staging)
        if len(out.k_frozen):
            evaluate_chosen(thermo, gas.present, state.T, state.ln_T, species)
            k += excess.k + translational_conductivity(collisions, gas, root)
            k += internal_conductivity(collisions, gas, species.heat_capacity, state.T, root)
            store_lanes(out.k_frozen, first, k, work.staging)
        if len(out.k_eq) and len(work.reactions.formulas):
            k += reactive_conductivity(collisions, work.reactions, gas, species.energy, root)
        if len(out.k_eq):
            store_lanes(out.k_eq, first, k, work.staging)
