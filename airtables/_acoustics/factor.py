"""Factor the chemical rate matrix as L L^T without losing its slow directions.

The matrix is B B^T, with B = diag(x^-1/2) nu^T diag(w^1/2) and rates w that span hundreds of
decades. Forming it would drown the slow reactions in the round-off of the fast ones. Instead
the whole numbers nu are eliminated exactly, pivoting on the largest entry of B, which gives
B = X D Y^T with X and Y well conditioned (Demmel et al., Linear Algebra Appl. 299, 1999).
Along a grid the last pack's pivots usually still serve, and then the elimination is skipped.
"""

import math
from typing import NamedTuple

from .._compiled import (
    PackArray,
    any_lane,
    exp,
    gather_column,
    gather_row,
    inline,
    kernel,
    maximum,
    minimum,
    splat,
    sqrt,
    where,
)
from .._equilibrium.basis import without_round_off
from .kinetics import Kinetics

# Rates are held within these bounds, in 1/s, so that their squares stay normal numbers.
SLOWEST, FASTEST = 1e-120, 1e120
_LN_SLOWEST, _LN_FASTEST = math.log(SLOWEST), math.log(FASTEST)
_MOST_GROWTH = 300.0  # of an entry of X or Y over its pivot
_REACTION, _SPECIES = range(2)


class FactorWork(NamedTuple):
    ln_x: PackArray
    root_x: PackArray
    ln_rates: PackArray
    changes: PackArray  # nu, as elimination leaves it
    row: PackArray
    column: PackArray
    # What the elimination found at each step: the pivot, its row, and its column over it.
    pivots: PackArray
    rows: PackArray
    shares: PackArray
    Y: PackArray  # transposed
    cholesky: PackArray  # of Y^T Y
    L: PackArray  # transposed; holds X D until the last step

    @classmethod
    def allocate(cls, kinetics: Kinetics) -> "FactorWork":
        (reactions, species), rank = kinetics.changes.shape, kinetics.independent
        return cls(
            ln_x=PackArray(species),
            root_x=PackArray(species),
            ln_rates=PackArray(reactions),
            changes=PackArray(reactions, species),
            row=PackArray(species + 1),
            column=PackArray(reactions + 1),
            pivots=PackArray(rank, 2),
            rows=PackArray(rank, species),
            shares=PackArray(rank, reactions),
            Y=PackArray(rank, reactions),
            cholesky=PackArray(rank, rank),
            L=PackArray(rank, species),
        )


@kernel
def factor_rates(kinetics: Kinetics, work: FactorWork, may_reuse: bool) -> None:
    """Fill `work.L` from `ln_x`, `root_x` and `ln_rates`."""
    reactions, species = kinetics.changes.shape
    if not (may_reuse and _scale(work, reactions, species, kinetics.independent, _MOST_GROWTH)):
        for r in range(reactions):
            for j in range(species):
                work.changes[r, j] = kinetics.changes[r, j]
        for k in range(kinetics.independent):
            _eliminate_fastest(work, reactions, species, k)
        _scale(work, reactions, species, kinetics.independent, math.inf)
    _absorb_Y(work, reactions, species, kinetics.independent)


@inline
def _eliminate_fastest(work: FactorWork, reactions: int, species: int, k: int) -> None:
    changes = work.changes
    ln_fastest, reaction = splat(-math.inf), splat(0.0)
    for r in range(reactions):
        ln_scarcest = splat(math.inf)
        for j in range(species):
            takes_part = abs(changes[r, j]) > 0.0
            ln_scarcest = minimum(where(takes_part, work.ln_x[j], math.inf), ln_scarcest)
        faster = work.ln_rates[r] - ln_scarcest > ln_fastest
        ln_fastest = where(faster, work.ln_rates[r] - ln_scarcest, ln_fastest)
        reaction = where(faster, r, reaction)
    gather_row(changes, reaction, species, work.row)

    root_scarcest, scarcest, pivot = splat(math.inf), splat(0.0), splat(1.0)
    for j in range(species):
        scarcer = (abs(work.row[j]) > 0.0) & (work.root_x[j] < root_scarcest)
        root_scarcest = where(scarcer, work.root_x[j], root_scarcest)
        scarcest, pivot = where(scarcer, j, scarcest), where(scarcer, work.row[j], pivot)
    gather_column(changes, scarcest, reactions, work.column)

    work.pivots[k, _REACTION], work.pivots[k, _SPECIES] = reaction, scarcest
    for j in range(species):
        work.rows[k, j] = work.row[j]
    inverse = 1.0 / pivot
    for r in range(reactions):
        share = work.shares[k, r] = work.column[r] * inverse
        if any_lane(abs(share) > 0.0):
            for j in range(species):
                changes[r, j] = without_round_off(changes[r, j] - share * work.row[j])


@kernel
def _scale(work: FactorWork, reactions: int, species: int, rank: int, most_growth: float) -> bool:
    """Make X D and Y from the elimination. False if its pivots have become too small."""
    for j in range(species):
        work.row[j] = 1.0 / work.root_x[j]
    for k in range(rank):
        ln_rate, ln_scarcest, root_scarcest, growth = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
        for r in range(reactions):
            ln_rate = where(work.pivots[k, _REACTION] == r, work.ln_rates[r], ln_rate)
        for j in range(species):
            is_pivot = work.pivots[k, _SPECIES] == j
            ln_scarcest, root_scarcest = (
                where(is_pivot, work.ln_x[j], ln_scarcest),
                where(is_pivot, work.root_x[j], root_scarcest),
            )
        scale = exp(0.5 * minimum(_LN_FASTEST, maximum(_LN_SLOWEST, ln_rate - ln_scarcest)))
        for j in range(species):
            entry = work.rows[k, j] * root_scarcest * work.row[j]
            work.L[k, j], growth = entry * scale, maximum(abs(entry), growth)
        for r in range(reactions):
            entry = work.shares[k, r]
            if any_lane(abs(entry) > 0.0):
                entry *= exp(0.5 * (work.ln_rates[r] - ln_rate))
                growth = maximum(abs(entry), growth)
            work.Y[k, r] = entry
        if any_lane(growth > most_growth):
            return False
    return True


@inline
def _absorb_Y(work: FactorWork, reactions: int, species: int, rank: int) -> None:
    """L = X D R, where R R^T = Y^T Y."""
    R = work.cholesky
    for k in range(rank):
        inverse = splat(1.0)
        for i in range(k, rank):
            total = splat(0.0)
            for r in range(reactions):
                total += work.Y[i, r] * work.Y[k, r]
            for earlier in range(k):
                total -= R[i, earlier] * R[k, earlier]
            if i == k:
                inverse = 1.0 / sqrt(total)
            R[i, k] = total * inverse
        for j in range(species):
            total = splat(0.0)
            for i in range(k, rank):
                total += work.L[i, j] * R[i, k]
            work.L[k, j] = total
