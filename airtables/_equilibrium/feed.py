"""What each state is made from, and loading that into a pack."""

import math
from typing import Any, NamedTuple

from .._compiled import Pack, PackArray, inline, kernel, load_shared, log, minimum, splat
from .._variables import Floats
from .chemistry import Chemistry

STARTING_MASS, ENERGY_SHIFT = range(2)  # entries of `Lanes.whole`


class Feed(NamedTuple):
    """What the states are made from: the amounts of their ingredients and elements.

    The last axis of each array is over the states, or has one entry that serves them all.
    """

    amounts: Floats  # of each ingredient, in mol/kg
    starting_mass: Floats  # of a mole of the unreacted mixture, in kg
    energy_shift: Floats  # J/kg added to NASA's scale
    reach: Floats  # of the real-gas model; see _thermo/reach.py
    mixture_fraction: Floats

    def of_states(self, chosen: Any) -> "Feed":
        return Feed(
            *(array if array.shape[-1] == 1 else array[..., chosen].copy() for array in self)
        )

    def repeated(self, times: int) -> "Feed":
        """From one for each row of a grid to one for each node."""
        return Feed(*(array if array.shape[-1] == 1 else array.repeat(times, -1) for array in self))


class Lanes(NamedTuple):
    """The feeds of one pack of states."""

    ingredients: int
    amounts: PackArray
    whole: PackArray
    totals: PackArray  # of each element
    ln_atoms: PackArray  # of each chemical element
    ln_most: PackArray  # ln of the amount that each species cannot pass

    @classmethod
    def allocate(cls, chemistry: Chemistry) -> "Lanes":
        rows, symbols = chemistry.atoms.shape
        species = len(chemistry.position)
        sizes = rows - species, 2, chemistry.elements, symbols, species
        return cls(rows - species, *map(PackArray, sizes))


@kernel
def load_feed(
    chemistry: Chemistry, feed: Feed, first: int, lanes: Lanes, staging: PackArray
) -> None:
    species = len(chemistry.position)
    for m in range(lanes.ingredients):
        lanes.amounts[m] = load_shared(feed.amounts[m], first, staging)
    lanes.whole[STARTING_MASS] = load_shared(feed.starting_mass, first, staging)
    lanes.whole[ENERGY_SHIFT] = load_shared(feed.energy_shift, first, staging)
    for k in range(chemistry.elements):
        lanes.totals[k] = _sum_ingredients(chemistry.formulas, species, k, lanes)
    all_atoms = splat(math.inf if chemistry.is_held else 0.0)
    for i in range(chemistry.atoms.shape[1]):
        total = _sum_ingredients(chemistry.atoms, species, i, lanes)
        lanes.ln_atoms[i] = log(total)
        all_atoms += total
    # The electron uses up no chemical element, and is allowed one per atom.
    ln_all_atoms = all_atoms if chemistry.is_held else log(all_atoms)
    for j in range(species):
        ln_most = ln_all_atoms
        for i in range(chemistry.atoms.shape[1]):
            ln_most = minimum(ln_most, lanes.ln_atoms[i] - chemistry.ln_atoms[j, i])
        lanes.ln_most[j] = ln_most


@inline
def _sum_ingredients(matrix: Floats, first_row: int, column: int, lanes: Lanes) -> Pack:
    total = splat(0.0)
    for m in range(lanes.ingredients):
        total += lanes.amounts[m] * matrix[first_row + m, column]
    return total
