"""The heat that reacting species carry as they diffuse, after Butler and Brokaw (1957).

No element flows, charge included, so the gas keeps its elements throughout. With L the
Stefan-Maxwell friction matrix, C the formulas and h the enthalpies over RT, all scaled by sqrt(x),

    k_reactive/k = h^T L^-1 h - h^T L^-1 C (C^T L^-1 C)^-1 C^T L^-1 h

This equals their sum over independent reactions, and is never negative. C and h are first rewritten
on the most abundant independent species, so that the difference loses no digits.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._compiled import (
    Pack,
    PackArray,
    count_of,
    eliminate,
    eliminate_large,
    kernel,
    maximum,
    member,
    through_inverse,
    where,
)
from .._constants import BOLTZMANN
from .._equilibrium.basis import exchange_elements
from .._equilibrium.chemistry import independent_columns
from .._species.records import Species
from .._variables import Floats
from .present import Mixture
from .tabulate import Q11, Collisions

_TYPICAL_CROSS_SECTION = 1e-19  # m2


class Reactions(NamedTuple):
    formulas: Floats  # species by independent element; it has no rows if nothing reacts
    atoms: Floats
    rewritten: PackArray  # the formulas, and then the enthalpy
    abundance: PackArray
    pivot: PackArray
    products: PackArray  # of those columns, through L^-1

    @classmethod
    def allocate(cls, formulas: Floats, atoms: Floats) -> "Reactions":
        species = len(formulas)
        columns = formulas.shape[1] + 1
        scratch = (
            PackArray(species, columns),
            PackArray(species),
            PackArray(columns + 1),
            PackArray(columns, columns),
        )
        return cls(formulas, atoms, *scratch)


def conserved_sums(species: Sequence[Species], reacts: bool) -> Floats:
    """`Reactions.formulas`."""
    elements = sorted({element for record in species for element in record.composition})
    counts = np.array(
        [[record.composition.get(name, 0.0) for name in elements] for record in species]
    )
    formulas = np.ascontiguousarray(counts[:, independent_columns(counts)])
    return formulas if reacts and len(species) > formulas.shape[1] else np.empty((0, 0))


@kernel
def reactive_conductivity(
    collisions: Collisions,
    reactions: Reactions,
    gas: Mixture,
    energy: PackArray,
    root_2_pi_kT: Pack,
) -> Pack:
    size = count_of(gas.present)
    elements = reactions.formulas.shape[1]
    rewritten = reactions.rewritten
    matrix = gas.matrix
    products = reactions.products
    for a in range(size):
        j = member(gas.present, a)
        for k in range(elements):
            rewritten[a, k] = reactions.formulas[j, k]
        rewritten[a, elements] = energy[j] + 1.0
        reactions.abundance[a] = gas.x[j]
    exchange_elements(
        rewritten, size, elements + 1, elements, reactions.abundance, size, reactions.pivot
    )

    assemble_friction(collisions, reactions.atoms, gas)
    for k in range(elements + 1):
        for a in range(size):
            matrix[size + k, a] = gas.root_x[member(gas.present, a)] * rewritten[a, k]
    eliminate_large(matrix, gas.inverse_pivots, size, elements + 1)
    for k in range(elements + 1):
        for other in range(k + 1):
            products[k, other] = through_inverse(matrix, gas.inverse_pivots, size, k, other)
        if k < elements:  # none of the species present may hold it
            products[k, k] = where(products[k, k] > 0.0, products[k, k], 1.0)
    eliminate(products, reactions.pivot, elements + 1, 0)
    return BOLTZMANN * root_2_pi_kT * maximum(0.0, products[elements, elements])


@kernel
def assemble_friction(collisions: Collisions, atoms: Floats, gas: Mixture) -> None:
    """Assemble the friction matrix L of equation (T4) in docs/theory.md.

    L is blind to a drift of the whole gas. A friction on the flux of atoms makes it definite.

    That flux is zero anyway, so the result does not change.
    """
    matrix = gas.matrix
    any_heavy = member(gas.heavy, 0)
    stiffness = collisions.drag[any_heavy, any_heavy] * _TYPICAL_CROSS_SECTION
    for a in range(count_of(gas.present)):
        i = member(gas.present, a)
        diagonal = stiffness * atoms[i] * atoms[i] * gas.x[i]
        for b in range(a):
            j = member(gas.present, b)
            friction = collisions.drag[i, j] * gas.Q[collisions.first_row[i, j] + Q11]
            coupling = stiffness * atoms[i] * atoms[j] - friction
            matrix[a, b] = gas.root_x[i] * gas.root_x[j] * coupling
            diagonal += gas.x[j] * friction
            matrix[b, b] += gas.x[i] * friction
        matrix[a, a] = diagonal
