"""The compiled entry point for each species' diffusivity in the mixture.

D_i = (1 - Y_i)/sum over j other than i of x_j/D_ij, as in Cantera's mix_diff_coeffs.
"""

import math

from .._compiled import LANES, Chosen, PackArray, Turn, entry_point, splat, sqrt, store_rows
from .._constants import BOLTZMANN
from .._thermo.samples import Samples, SampleWork, load_conditions
from .._thermo.tabulate import ThermoData
from .._variables import Floats
from .cross_sections import Known, find_cross_sections
from .tabulate import Q11, Collisions

# In a pure gas the formula is 0/0, and in a nearly pure one its traces alone would decide. So a
# species also diffuses through this share of its own kind, which fades as the others outnumber it.
_OWN_SHARE = 1e-4


@entry_point("the diffusivities", seconds=3)
def diffusivities(
    turn: Turn,
    thermo: ThermoData,
    collisions: Collisions,
    samples: Samples,
    work: SampleWork,
    heavy: Chosen,
    known: Known,
    weights: PackArray,
    Q: PackArray,
    results: PackArray,
    out: Floats,
) -> None:
    x = work.fractions
    masses = collisions.masses
    for first in range(turn[0], turn[1], LANES):
        state = load_conditions(thermo, samples, first, work)
        find_cross_sections(collisions, state, x, heavy, known, weights, Q)
        scale = sqrt(2.0 * math.pi * BOLTZMANN * state.T) / state.rho
        for i in range(len(masses)):
            outnumbered = (1.0 - x[i]) * (1.0 / _OWN_SHARE)
            own_share = _OWN_SHARE / (1.0 + outnumbered * outnumbered)
            others = splat(0.0)
            friction = splat(0.0)
            for j in range(len(masses)):
                share = own_share if j == i else x[j]
                others += share * masses[j]
                friction += share * (collisions.drag[i, j] * Q[collisions.first_row[i, j] + Q11])
            results[i] = scale * others / friction
        store_rows(out, first, results)
