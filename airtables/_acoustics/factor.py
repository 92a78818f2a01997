"""Factor the chemical rate matrix as L L^T without losing its slow directions.

The matrix is B B^T, with B = diag(x^-1/2) nu^T diag(w^1/2) and rates w that span hundreds of
decades. Forming it would drown the slow reactions in the round-off of the fast ones. Instead
the whole numbers nu are eliminated exactly, pivoting on the largest entry of B, which gives
B = X D Y^T with X and Y well conditioned (Demmel et al., Linear Algebra Appl. 299, 1999).
Along a grid the last pack's pivots usually still serve, and then the elimination is skipped.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    PackArray,
    any_lane,
    exp,
    gather_column,
    gather_row,
    inline,
    inverse_root,
    kernel,
    maximum,
    minimum,
    reciprocal,
    splat,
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
    fourth_roots: PackArray  # of the rates, which unlike the rates stay within range
    row: PackArray
    column: PackArray
    # What the elimination found at each step: the pivot, its row, and its column over it.
    pivots: PackArray
    rows: PackArray
    shares: PackArray
    # Both are sparse. Each row here is a count, and then that many places in use by any lane.
    row_places: NDArray[np.int64]
    share_places: NDArray[np.int64]
    Y: PackArray  # transposed
    XD: PackArray  # transposed
    cholesky: PackArray  # of Y^T Y
    L: PackArray  # transposed

    @classmethod
    def allocate(cls, kinetics: Kinetics) -> "FactorWork":
        (reactions, species), rank = kinetics.changes.shape, kinetics.independent
        return cls(
            ln_x=PackArray(species),
            root_x=PackArray(species),
            ln_rates=PackArray(reactions),
            changes=PackArray(reactions, species),
            fourth_roots=PackArray(reactions),
            row=PackArray(species + 1),
            column=PackArray(reactions + 1),
            pivots=PackArray(rank, 2),
            rows=PackArray(rank, species),
            shares=PackArray(rank, reactions),
            row_places=np.zeros((rank, species + 1), np.int64),
            share_places=np.zeros((rank, reactions + 1), np.int64),
            XD=PackArray(rank, species),
            Y=PackArray(rank, reactions),
            cholesky=PackArray(rank, rank),
            L=PackArray(rank, species),
        )


@kernel
def factor_rates(kinetics: Kinetics, work: FactorWork, may_reuse: bool) -> None:
    """Fill `work.L` from `ln_x`, `root_x` and `ln_rates`."""
    reactions, species = kinetics.changes.shape
    for r in range(reactions):
        work.fourth_roots[r] = exp(0.25 * work.ln_rates[r])
    if not (may_reuse and _scale(work, species, kinetics.independent, _MOST_GROWTH)):
        for r in range(reactions):
            for j in range(species):
                work.changes[r, j] = kinetics.changes[r, j]
        for k in range(kinetics.independent):
            _eliminate_fastest(work, reactions, species, k)
        _scale(work, species, kinetics.independent, math.inf)
    _absorb_Y(work, species, kinetics.independent)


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
    work.row_places[k, 0] = work.share_places[k, 0] = 0
    for j in range(species):
        work.rows[k, j] = work.row[j]
        if any_lane(abs(work.row[j]) > 0.0):
            _note(work.row_places, k, j)
    inverse = 1.0 / pivot
    for r in range(reactions):
        share = work.shares[k, r] = work.column[r] * inverse
        work.Y[k, r] = 0.0
        if any_lane(abs(share) > 0.0):
            _note(work.share_places, k, r)
            for place in range(work.row_places[k, 0]):
                j = work.row_places[k, 1 + place]
                changes[r, j] = without_round_off(changes[r, j] - share * work.row[j])


@inline
def _note(places: NDArray[np.int64], k: int, place: int) -> None:
    places[k, 0] += 1
    places[k, places[k, 0]] = place


@kernel
def _scale(work: FactorWork, species: int, rank: int, most_growth: float) -> bool:
    """Make X D and Y from the elimination. False if its pivots have become too small."""
    for j in range(species):
        work.row[j] = reciprocal(work.root_x[j])
    for k in range(rank):
        ln_rate, fourth_root, growth = splat(0.0), splat(1.0), splat(0.0)
        for place in range(work.share_places[k, 0]):
            r = work.share_places[k, 1 + place]
            is_pivot = work.pivots[k, _REACTION] == r
            ln_rate = where(is_pivot, work.ln_rates[r], ln_rate)
            fourth_root = where(is_pivot, work.fourth_roots[r], fourth_root)
        ln_scarcest, root_scarcest = splat(0.0), splat(0.0)
        for place in range(work.row_places[k, 0]):
            j = work.row_places[k, 1 + place]
            is_pivot = work.pivots[k, _SPECIES] == j
            ln_scarcest = where(is_pivot, work.ln_x[j], ln_scarcest)
            root_scarcest = where(is_pivot, work.root_x[j], root_scarcest)
        scale = exp(0.5 * minimum(_LN_FASTEST, maximum(_LN_SLOWEST, ln_rate - ln_scarcest)))
        for place in range(work.row_places[k, 0]):
            j = work.row_places[k, 1 + place]
            entry = work.rows[k, j] * root_scarcest * work.row[j]
            work.XD[k, j], growth = entry * scale, maximum(abs(entry), growth)
        inverse = reciprocal(fourth_root)
        for place in range(work.share_places[k, 0]):
            r = work.share_places[k, 1 + place]
            ratio = minimum(maximum(work.fourth_roots[r] * inverse, 1e-70), 1e70)
            entry = work.Y[k, r] = work.shares[k, r] * ratio * ratio
            growth = maximum(abs(entry), growth)
        if any_lane(growth > most_growth):
            return False
    return True


@inline
def _absorb_Y(work: FactorWork, species: int, rank: int) -> None:
    """L = X D R, where R R^T = Y^T Y."""
    R = work.cholesky
    for k in range(rank):
        inverse = splat(1.0)
        for j in range(species):
            work.L[k, j] = 0.0
        for i in range(k, rank):
            total = splat(0.0)
            sparser = i if work.share_places[i, 0] < work.share_places[k, 0] else k
            for place in range(work.share_places[sparser, 0]):
                r = work.share_places[sparser, 1 + place]
                total += work.Y[i, r] * work.Y[k, r]
            for earlier in range(k):
                total -= R[i, earlier] * R[k, earlier]
            if i == k:
                inverse = inverse_root(total)
            weight = R[i, k] = total * inverse
            for place in range(work.row_places[i, 0]):
                j = work.row_places[i, 1 + place]
                work.L[k, j] += work.XD[i, j] * weight
