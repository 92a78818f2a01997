"""Rewrite the balance equations in terms of each lane's most abundant independent species.

When one compound holds two elements, their balances differ only by traces that round-off
hides. In this basis a component's equation has no species more abundant than the component
itself, so every trace keeps its relative accuracy.
"""

import math

from .._compiled import (
    Pack,
    PackArray,
    any_lane,
    gather_row,
    inline,
    kernel,
    splat,
    where,
)
from .chemistry import Chemistry
from .feed import Lanes
from .workspace import Basis

_ZERO = 1e-9  # formulas are ratios of small numbers, so anything less is round-off
_STOICHIOMETRIC = 4e-15  # a surplus this small, relative to its terms, was meant to be none


@kernel
def choose_basis(chemistry: Chemistry, feed: Lanes, ln_amounts: PackArray, basis: Basis) -> None:
    rows, elements = chemistry.formulas.shape
    species = len(chemistry.position)
    for j in range(rows):
        for k in range(elements):
            basis.formulas[j, k] = chemistry.formulas[j, k]
    exchange_elements(basis.formulas, rows, elements, elements, ln_amounts, species, basis.pivot)
    for k in range(elements):
        _sum_feed(feed, basis, species, k)
        count = 0
        for j in range(species):
            basis.members[k, count + 1] = j
            count += any_lane(abs(basis.formulas[j, k]) > 0.0)
        basis.members[k, 0] = count


@inline
def exchange_elements(
    formulas: PackArray,
    rows: int,
    columns: int,
    elements: int,
    abundance: PackArray,
    species: int,
    pivot: PackArray,
) -> None:
    """Exchange each element for the most abundant of the first `species` rows that holds it.

    A column past the elements is left as its change on making each row from the components.
    """
    for k in range(elements):
        most = splat(-math.inf)
        chosen = splat(0.0)
        for j in range(species):
            better = (abs(formulas[j, k]) > 0.0) & (abundance[j] > most)
            most = where(better, abundance[j], most)
            chosen = where(better, j, chosen)
        gather_row(formulas, chosen, columns, pivot)
        _exchange(formulas, rows, columns, k, pivot)


@inline
def without_round_off(coefficient: Pack) -> Pack:
    return where(abs(coefficient) > _ZERO, coefficient, 0.0)


@inline
def _exchange(formulas: PackArray, rows: int, columns: int, k: int, pivot: PackArray) -> None:
    """One Gauss-Jordan step, which makes the species with the row `pivot` component k."""
    inverse = 1.0 / pivot[k]
    for j in range(rows):
        share = formulas[j, k] * inverse
        if any_lane(abs(share) > 0.0):
            for other in range(columns):
                formulas[j, other] = without_round_off(formulas[j, other] - share * pivot[other])
            formulas[j, k] = share


@inline
def _sum_feed(feed: Lanes, basis: Basis, first_row: int, k: int) -> None:
    total = splat(0.0)
    size = splat(0.0)
    for m in range(feed.ingredients):
        term = feed.amounts[m] * basis.formulas[first_row + m, k]
        total += term
        size += abs(term)
    basis.totals[k] = where(abs(total) > _STOICHIOMETRIC * size, total, 0.0)
