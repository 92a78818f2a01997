"""The species that count in a pack of states. Transport costs the cube of their number.

A scarce species fades out smoothly, and by itself in each lane, so that a result depends neither on
the other states of its pack nor on what else is listed.
"""

from typing import NamedTuple

from .._compiled import (
    Chosen,
    PackArray,
    allocate_chosen,
    any_lane,
    choose_if,
    clear,
    kernel,
    maximum,
    minimum,
    sqrt,
)
from .._thermo.samples import LEAST_FRACTION
from .cross_sections import Known
from .tabulate import Collisions, rows_of

# The mole fraction at which a species is gone; from twice this it counts in full. As it reacts, it
# can carry some thousands of times its share of the heat.
FADED = 1e-9


class Mixture(NamedTuple):
    whole: PackArray  # the mole fractions of all species, which the electrons need
    x: PackArray  # of those that are present, as they count
    root_x: PackArray
    present: Chosen
    heavy: Chosen  # those but the electron
    Q: PackArray  # see Collisions.first_row
    known: Known
    matrix: PackArray  # scratch: a lower triangle and its border
    inverse_pivots: PackArray

    @classmethod
    def allocate(cls, collisions: Collisions, whole: PackArray, border: int) -> "Mixture":
        count = len(collisions.masses)
        return cls(
            whole=whole,
            x=PackArray(count),
            root_x=PackArray(count),
            present=allocate_chosen(count),
            heavy=allocate_chosen(count),
            Q=PackArray(rows_of(collisions)),
            known=Known.allocate(collisions),
            matrix=PackArray(count + border, count),
            inverse_pivots=PackArray(count),
        )


@kernel
def choose_present(collisions: Collisions, gas: Mixture, faded: float) -> None:
    clear(gas.present)
    clear(gas.heavy)
    for j in range(len(collisions.masses)):
        gas.x[j] = LEAST_FRACTION
        if any_lane(gas.whole[j] > faded):
            rise = minimum(1.0, maximum(0.0, gas.whole[j] * (1.0 / faded) - 1.0))
            gas.x[j] = maximum(gas.whole[j] * rise * rise * (3.0 - 2.0 * rise), LEAST_FRACTION)
            gas.root_x[j] = sqrt(gas.x[j])
            choose_if(gas.present, j, True)
            choose_if(gas.heavy, j, j != collisions.electron)
