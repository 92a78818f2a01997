"""The compiled entry point for the absorption of sound by diffusion, after Kohler (1941).

A wave's gradients of p and T drive the species apart with the forces d_i, against their friction L.
The loss goes as d^T L^-1 d. In a plasma no current flows.
"""

import math
from typing import NamedTuple

from .._compiled import (
    LANES,
    Pack,
    PackArray,
    Turn,
    count_of,
    eliminate_large,
    entry_point,
    inline,
    kernel,
    load_lanes,
    maximum,
    member,
    splat,
    sqrt,
    store_lanes,
    through_inverse,
)
from .._constants import BOLTZMANN
from .._thermo.samples import Samples, SampleWork, load_conditions
from .._thermo.tabulate import ThermoData
from .._variables import Floats
from .cross_sections import find_cross_sections
from .heavy import assemble_conduction
from .present import FADED, Mixture, choose_present
from .reactive import assemble_friction
from .tabulate import Q11, Q12, Collisions


class SeparationWork(NamedTuple):
    samples: SampleWork
    mixture: Mixture  # with a border of a row for each species, and two more
    atoms: Floats
    thermal: PackArray  # each species' thermal diffusion ratio, over its mole fraction
    weights: PackArray


@entry_point("the absorption by diffusion", seconds=3)
def separation_diffusivities(
    turn: Turn,
    thermo: ThermoData,
    collisions: Collisions,
    samples: Samples,
    gamma: Floats,
    work: SeparationWork,
    out: Floats,
) -> None:
    """The sum of d_i v_i, in m2/s."""
    gas = work.mixture
    staging = work.samples.staging
    for first in range(turn[0], turn[1], LANES):
        state = load_conditions(thermo, samples, first, work.samples)
        choose_present(collisions, gas, FADED)
        find_cross_sections(collisions, state, gas.whole, gas.heavy, gas.known, work.weights, gas.Q)
        _find_thermal_ratios(collisions, gas, work.thermal)
        total = splat(0.0)
        mass = splat(0.0)
        for a in range(count_of(gas.present)):
            total += gas.x[member(gas.present, a)]
            mass += gas.x[member(gas.present, a)] * collisions.masses[member(gas.present, a)]
        warming = 1.0 - 1.0 / load_lanes(gamma, first, staging)
        loss = _loss(collisions, work, total / mass, warming)
        per_particle = mass / (total * state.rho)
        root = sqrt(2.0 * math.pi * BOLTZMANN * state.T)
        store_lanes(out, first, loss * root * per_particle, staging)


@kernel
def _find_thermal_ratios(collisions: Collisions, gas: Mixture, thermal: PackArray) -> None:
    """The thermal diffusion ratios, from the system (T2) for the heavy species' conductivity."""
    size = count_of(gas.heavy)
    matrix = gas.matrix
    assemble_conduction(collisions, gas)
    for a in range(size):
        i = member(gas.heavy, a)
        own = splat(0.0)
        matrix[size, a] = gas.root_x[i]
        for b in range(size):
            j = member(gas.heavy, b)
            row = collisions.first_row[i, j]
            pull = 5.0 * collisions.drag[i, j] * (6.0 * gas.Q[row + Q12] - 5.0 * gas.Q[row + Q11])
            matrix[size + 1 + a, b] = gas.root_x[j] * collisions.mass_share[i, j] * pull
            own += gas.x[j] * collisions.mass_share[j, i] * pull
        matrix[size + 1 + a, a] -= own / gas.root_x[i]
    eliminate_large(matrix, gas.inverse_pivots, size, size + 1)
    for a in range(size):
        thermal[member(gas.heavy, a)] = through_inverse(matrix, gas.inverse_pivots, size, 1 + a, 0)


@inline
def _loss(collisions: Collisions, work: SeparationWork, per_mass: Pack, warming: Pack) -> Pack:
    gas = work.mixture
    size = count_of(gas.present)
    matrix = gas.matrix
    pivots = gas.inverse_pivots
    assemble_friction(collisions, work.atoms, gas)
    for a in range(size):
        i = member(gas.present, a)
        force = 1.0 - collisions.masses[i] * per_mass + warming * work.thermal[i]
        matrix[size, a] = gas.root_x[i] * force
        matrix[size + 1, a] = gas.root_x[i] * collisions.charges[i]
    eliminate_large(matrix, pivots, size, 2)
    current = through_inverse(matrix, pivots, size, 1, 0)
    conductance = through_inverse(matrix, pivots, size, 1, 1) + 1e-300
    return maximum(
        through_inverse(matrix, pivots, size, 0, 0) - current * (current / conductance), 0.0
    )
