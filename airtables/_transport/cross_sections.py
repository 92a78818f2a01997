"""Every pair's mean cross-sections at a pack of states."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    QUAD,
    Chosen,
    PackArray,
    any_lane,
    count_of,
    inline,
    kernel,
    log,
    member,
    splat,
)
from .._constants import BOLTZMANN, ELEMENTARY_CHARGE, VACUUM_PERMITTIVITY
from .._thermo.samples import Conditions
from .._thermo.splines import interpolate, stencil_at
from .tabulate import COULOMB_WIDTH, Collisions

_COULOMB_DISTANCE = ELEMENTARY_CHARGE**2 / (4 * math.pi * VACUUM_PERMITTIVITY * BOLTZMANN)  # m K


class Known(NamedTuple):
    """Remembers which cross-sections are up to date.

    Pairs with a neutral depend on T alone, so they are kept for as long as that stays.
    """

    T: PackArray
    epoch: NDArray[np.int64]  # one number, which counts the changes of T
    epochs: NDArray[np.int64]  # by pair: in which it was found

    @classmethod
    def allocate(cls, collisions: Collisions) -> "Known":
        pairs = collisions.neutral.values.shape[1] // QUAD
        return cls(PackArray(1), np.zeros(1, np.int64), np.zeros(pairs, np.int64))


@kernel
def find_cross_sections(
    collisions: Collisions,
    gas: Conditions,
    x: PackArray,
    chosen: Chosen,
    known: Known,
    weights: PackArray,
    Q: PackArray,
) -> None:
    """Fill the cross-sections of the chosen heavy species, the electron and charged pairs."""
    grid = collisions.neutral
    charged = collisions.neutral.values.shape[1]
    stencil = stencil_at(grid, gas.ln_T, weights)
    if any_lane(abs(gas.T - known.T[0]) > 0.0):
        known.T[0] = gas.T
        known.epoch[0] += 1
    for a in range(count_of(chosen)):
        for b in range(0 if collisions.electron < 0 else -1, a + 1):
            other = collisions.electron if b < 0 else np.int64(member(chosen, b))
            row = collisions.first_row[member(chosen, a), np.uint64(other)]
            if row < charged and known.epochs[row // QUAD] != known.epoch[0]:
                known.epochs[row // QUAD] = known.epoch[0]
                interpolate(grid, stencil, weights, row, Q, row)
    if len(collisions.charge_products):
        _find_coulomb(collisions, gas, x, weights, Q)


@inline
def find_electron_cross_sections(
    collisions: Collisions, gas: Conditions, x: PackArray, weights: PackArray, Q: PackArray
) -> None:
    """Fill the cross-sections of the electron with every species."""
    stencil = stencil_at(collisions.neutral, gas.ln_T, weights)
    for j in range(len(collisions.masses)):
        if not collisions.charges[j]:
            row = collisions.first_row[collisions.electron, j]
            interpolate(collisions.neutral, stencil, weights, row, Q, row)
    _find_coulomb(collisions, gas, x, weights, Q)


@inline
def _find_coulomb(
    collisions: Collisions, gas: Conditions, x: PackArray, weights: PackArray, Q: PackArray
) -> None:
    # Electrons and ions both screen.
    screening = splat(0.0)
    for j in range(len(collisions.charges)):
        screening += collisions.charges[j] * collisions.charges[j] * x[j]
    distance = _COULOMB_DISTANCE / gas.T
    volume = BOLTZMANN * gas.T / (4 * math.pi * gas.p * distance * distance * distance)
    ln_reduced_T = 0.5 * (log(volume) - log(screening))  # Debye length over distance

    row = collisions.neutral.values.shape[1]
    for kind in range(len(collisions.charge_products)):
        product = collisions.charge_products[kind]
        grid = collisions.attractive if product < 0 else collisions.repulsive
        stencil = stencil_at(grid, ln_reduced_T - math.log(abs(product)), weights)
        for column in range(0, COULOMB_WIDTH, QUAD):
            interpolate(grid, stencil, weights, column, Q, row + column)
        for _ in range(COULOMB_WIDTH):
            Q[row] *= math.pi * product * product * distance * distance
            row += 1
