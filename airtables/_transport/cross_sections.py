"""Every pair's mean cross-sections at a pack of states."""

import math

from .._compiled import (
    Pack,
    PackArray,
    blend_rows,
    floor,
    kernel,
    log,
    maximum,
    minimum,
    splat,
)
from .._constants import BOLTZMANN, ELEMENTARY_CHARGE, VACUUM_PERMITTIVITY
from .._thermo.samples import Conditions
from .tabulate import COULOMB_WIDTH, Collisions, Grid

_COULOMB_DISTANCE = ELEMENTARY_CHARGE**2 / (4 * math.pi * VACUUM_PERMITTIVITY * BOLTZMANN)  # m K


@kernel
def find_cross_sections(
    collisions: Collisions, gas: Conditions, x: PackArray, Q: PackArray
) -> None:
    _interpolate(collisions.neutral, gas.ln_T, Q, 0)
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
        _interpolate(grid, ln_reduced_T - math.log(abs(product)), Q, row)
        for _ in range(COULOMB_WIDTH):
            Q[row] *= math.pi * product * product * distance * distance
            row += 1


@kernel
def _interpolate(grid: Grid, at: Pack, out: PackArray, first: int) -> None:
    nodes = len(grid.values)
    position = minimum(maximum((at - grid.start) * grid.inverse_step, 0.0), nodes - 1.000001)
    blend_rows(grid.values, floor(position), position - floor(position), out, first)
