"""A gas's species and their elements, as the plain arrays that the kernels read.

It is the same for all states. What each state is made from is its feed; see feed.py.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, listing
from .._species.records import Species
from .._thermo.tabulate import ThermoData, range_joins, tabulate
from .._variables import Floats
from .feasible import possible_species, species_of_elements


class Chemistry(NamedTuple):
    """The species and their elements, which are the same for all states.

    An "element" is any of a set of independent conserved sums, such as the charge.
    """

    thermo: ThermoData  # of the species that can exist
    is_held: bool  # nothing reacts: the feed gives the amount of each species
    is_inert: bool  # nothing can react, whether held or for want of other species
    elements: int
    formulas: Floats  # rows: the species, the ingredients, then each element alone
    atoms: Floats  # the same for species and ingredients, by chemical element
    ln_atoms: Floats
    charges: Floats
    guess: Floats  # takes ln of the chemical elements' amounts to first potentials
    raising: Floats  # a direction in the potentials that raises all atoms alike
    ln_joins: Floats  # ln T at which the data may jump
    position: NDArray[np.uint64]  # of each species among the listed ones
    listed: int  # species in X and Y, the impossible included
    T_min: float  # the range in which all data hold
    T_max: float


def reacting_chemistry(
    species: Mapping[str, Species], ingredients: Sequence[Species], amounts: Floats | None
) -> Chemistry:
    """The listed species in equilibrium, made from the ingredients.

    With `amounts`, in mol/kg, it is for that mixture alone. Without, it is for any, and has a last
    ingredient that holds every element.
    """
    everything = [*species.values(), *ingredients]
    count = len(species)
    symbols = sorted({element for record in everything for element in record.elements})
    atoms = np.array(
        [[record.elements.get(name, 0.0) for name in symbols] for record in everything]
    )
    charges = np.array([float(record.charge) for record in everything])
    totals = atoms[count:].sum(axis=0) if amounts is None else amounts @ atoms[count:]
    homeless = np.array(symbols)[(totals > 0) & ~atoms[:count].any(axis=0)]
    if homeless.size:
        raise InputError(f"species: none contains {listing(homeless)}, but the mixture does")
    if amounts is None:
        possible = species_of_elements(atoms[:count], charges[:count], totals > 0)
        atoms = np.vstack([atoms, atoms[:count][possible].mean(axis=0)])
        charges = np.append(charges, 0.0)
    elif abs(amounts @ charges[count:]) > 1e-14 * (amounts @ abs(charges[count:])):
        raise InputError("mixture: the charges do not cancel; it must be neutral")
    else:
        possible = possible_species(atoms[:count], charges[:count], totals)
    rows = np.append(possible, np.ones(len(atoms) - count, bool))
    # Scarce elements first: one dropped as dependent is then conserved through larger ones.
    columns = np.argsort(totals)[np.count_nonzero(totals == 0) :]
    atoms = atoms[rows][:, columns]
    charges = charges[rows]
    count = int(possible.sum())
    conserved = np.column_stack([atoms, -charges])
    formulas = conserved[:, independent_columns(conserved[:count])]
    guess = np.linalg.lstsq(formulas[:count], atoms[:count], rcond=None)[0]
    with np.errstate(divide="ignore"):
        ln_atoms = np.log(atoms)
    return held_chemistry(list(species.values()), np.flatnonzero(possible))._replace(
        is_held=False,
        is_inert=count == formulas.shape[1],
        elements=formulas.shape[1],
        formulas=np.ascontiguousarray(np.vstack([formulas, np.eye(formulas.shape[1])])),
        atoms=np.ascontiguousarray(atoms),
        ln_atoms=np.ascontiguousarray(ln_atoms),
        charges=charges,
        guess=np.ascontiguousarray(guess),
        raising=guess.sum(axis=1),
    )


def held_chemistry(listed: Sequence[Species], position: NDArray[np.integer]) -> Chemistry:
    """Some of the listed species, which keep the amounts that they are fed."""
    species = [listed[j] for j in position]
    thermo = tabulate(species)
    no_columns = np.empty((2 * len(species), 0))
    return Chemistry(
        thermo=thermo,
        is_held=True,
        is_inert=True,
        elements=0,
        formulas=no_columns,
        atoms=no_columns,
        ln_atoms=no_columns,
        charges=np.empty(0),
        guess=np.empty((0, 0)),
        raising=np.empty(0),
        ln_joins=np.log(range_joins(species)),
        position=position.astype(np.uint64),
        listed=len(listed),
        T_min=float(thermo.species["T_min"].max()),
        T_max=float(thermo.species["T_max"].min()),
    )


def independent_columns(matrix: Floats) -> list[int]:
    kept: list[int] = []
    for column in range(matrix.shape[1]):
        if np.linalg.matrix_rank(matrix[:, [*kept, column]]) > len(kept):
            kept.append(column)
    return kept
