"""Factor the chemical rate matrix as L L^T without losing its slow directions.

The matrix is B B^T, with B = diag(x^-1/2) nu^T diag(w^1/2) and rates w that span hundreds of
decades. Forming it would drown the slow reactions in the round-off of the fast ones. Instead
the whole numbers nu are eliminated exactly, pivoting on the largest entry of B, which gives
B = X D Y^T with X and Y well conditioned (Demmel et al., Linear Algebra Appl. 299, 1999).
Along a grid the last pack's pivots usually still serve, and then the elimination is skipped.

Trace species are eliminated first. Leaving their steps out of L then gives the Schur complement
of the matrix, in which they are steady.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    Chosen,
    Pack,
    PackArray,
    allocate_chosen,
    any_lane,
    choose_if,
    chosen_where,
    clear,
    count_of,
    exp,
    gather_column,
    gather_row,
    inline,
    inverse_root,
    kernel,
    maximum,
    member,
    minimum,
    reciprocal,
    splat,
    where,
)
from .._equilibrium.basis import without_round_off
from .._rates.kinetics import Kinetics

# Rates are held within these bounds, in 1/s, so that their squares stay normal numbers.
SLOWEST = 1e-120
FASTEST = 1e120
_LN_SLOWEST = math.log(SLOWEST)
_LN_FASTEST = math.log(FASTEST)
_MOST_GROWTH = 300.0  # of an entry of X or Y over its pivot
_REACTION, _SPECIES = range(2)


class FactorWork(NamedTuple):
    """Scratch for factoring the rate matrix as K = L L^T."""

    ln_x: PackArray
    root_x: PackArray  # of the species kept
    ln_rates: PackArray
    ln_speeds: PackArray  # of each reaction as elimination leaves it: its rate over its scarcest x
    is_trace: NDArray[np.bool_]  # see traces.py
    kept: Chosen  # the other species
    steady: NDArray[np.int64]  # one number: how many steps of the elimination went to traces
    changes: PackArray  # nu, as elimination leaves it
    fourth_roots: PackArray  # of the rates, which unlike the rates stay within range
    row: PackArray
    column: PackArray
    # What the elimination found at each step: the pivot, its row, and its column over it.
    pivots: PackArray
    rows: PackArray
    shares: PackArray
    # Both are sparse. These are the places in use by any lane, at each step.
    row_places: Chosen
    share_places: Chosen
    steps_of: Chosen  # for each reaction, the steps at which its entry of Y counts
    later: Chosen
    Y: PackArray  # transposed
    XD: PackArray  # transposed
    cholesky: PackArray  # of Y^T Y
    L: PackArray  # transposed, and without the steady steps

    @classmethod
    def allocate(cls, kinetics: Kinetics) -> "FactorWork":
        reactions, species = kinetics.changes.shape
        rank = kinetics.independent
        return cls(
            ln_x=PackArray(species),
            root_x=PackArray(species),
            ln_rates=PackArray(reactions),
            ln_speeds=PackArray(reactions),
            is_trace=np.zeros(species, bool),
            kept=chosen_where(np.ones(species, bool)),
            steady=np.zeros(1, np.int64),
            changes=PackArray(reactions, species),
            fourth_roots=PackArray(reactions),
            row=PackArray(species + 1),
            column=PackArray(reactions + 1),
            pivots=PackArray(rank, 2),
            rows=PackArray(rank, species),
            shares=PackArray(rank, reactions),
            row_places=allocate_chosen(species, rank),
            share_places=allocate_chosen(reactions, rank),
            steps_of=allocate_chosen(rank, reactions),
            later=allocate_chosen(max(rank, reactions)),
            XD=PackArray(rank, species),
            Y=PackArray(rank, reactions),
            cholesky=PackArray(rank, rank),
            L=PackArray(rank, species),
        )


@kernel
def factor_rates(kinetics: Kinetics, work: FactorWork, may_reuse: bool, negligible: float) -> int:
    """Fill `work.L` from `ln_x`, `root_x` and `ln_rates`, and return its number of rows.

    Entries of Y and R under `negligible` are left out. That moves times, but not a_eq.
    """
    rank = kinetics.independent
    for r in range(len(kinetics.changes)):
        work.fourth_roots[r] = exp(0.25 * work.ln_rates[r])
    if not (may_reuse and _scale(work, rank, _MOST_GROWTH, negligible)):
        _eliminate(kinetics, work)
        _scale(work, rank, math.inf, negligible)
    _absorb_Y(work, rank, negligible)
    return rank - work.steady[0]


@kernel
def _eliminate(kinetics: Kinetics, work: FactorWork) -> None:
    reactions, species = kinetics.changes.shape
    k = 0
    for r in range(reactions):
        for j in range(species):
            work.changes[r, j] = kinetics.changes[r, j]
    for j in range(species):
        if work.is_trace[j]:
            ln_fastest = splat(-math.inf)
            reaction = splat(-1.0)
            for r in range(reactions):
                work.column[r] = work.changes[r, j]
                faster = (abs(work.column[r]) > 0.0) & (work.ln_rates[r] > ln_fastest)
                ln_fastest = where(faster, work.ln_rates[r], ln_fastest)
                reaction = where(faster, r, reaction)
            if any_lane(reaction >= 0.0):  # in one lane as in all, since it is a matter of rank
                gather_row(work.changes, reaction, species, work.row)
                _take_step(work, reactions, species, k, reaction, work.row[j])
                k += 1
    work.steady[0] = k
    for r in range(reactions):
        _find_speed(work, r)
    for step in range(k, kinetics.independent):
        _eliminate_fastest(work, reactions, species, step)
        for a in range(count_of(work.share_places[step])):
            _find_speed(work, member(work.share_places[step], a))


@inline
def _find_speed(work: FactorWork, r: int) -> None:
    ln_scarcest = splat(math.inf)
    for a in range(count_of(work.kept)):
        j = member(work.kept, a)
        takes_part = abs(work.changes[r, j]) > 0.0
        ln_scarcest = minimum(where(takes_part, work.ln_x[j], math.inf), ln_scarcest)
    work.ln_speeds[r] = work.ln_rates[r] - ln_scarcest


@inline
def _eliminate_fastest(work: FactorWork, reactions: int, species: int, k: int) -> None:
    changes = work.changes
    ln_fastest = splat(-math.inf)
    reaction = splat(0.0)
    for r in range(reactions):
        faster = work.ln_speeds[r] > ln_fastest
        ln_fastest = where(faster, work.ln_speeds[r], ln_fastest)
        reaction = where(faster, r, reaction)
    gather_row(changes, reaction, species, work.row)

    root_scarcest = splat(math.inf)
    scarcest = splat(0.0)
    pivot = splat(1.0)
    for a in range(count_of(work.kept)):
        j = member(work.kept, a)
        scarcer = (abs(work.row[j]) > 0.0) & (work.root_x[j] < root_scarcest)
        root_scarcest = where(scarcer, work.root_x[j], root_scarcest)
        scarcest = where(scarcer, j, scarcest)
        pivot = where(scarcer, work.row[j], pivot)
    gather_column(changes, scarcest, reactions, work.column)
    work.pivots[k, _SPECIES] = scarcest
    _take_step(work, reactions, species, k, reaction, pivot)


@kernel
def _take_step(
    work: FactorWork, reactions: int, species: int, k: int, reaction: Pack, pivot: Pack
) -> None:
    """Eliminate with `work.row` and `work.column`."""
    in_row = work.row_places[k]
    in_column = work.share_places[k]
    inverse = 1.0 / pivot
    work.pivots[k, _REACTION] = reaction
    clear(in_row)
    clear(in_column)
    for j in range(species):
        work.rows[k, j] = work.row[j]
        choose_if(in_row, j, any_lane(abs(work.row[j]) > 0.0))
    for r in range(reactions):
        work.Y[k, r] = 0.0
        if any_lane(abs(work.column[r]) > 0.0):
            share = work.shares[k, r] = work.column[r] * inverse
            choose_if(in_column, r, True)
            for a in range(count_of(in_row)):
                j = member(in_row, a)
                work.changes[r, j] = without_round_off(work.changes[r, j] - share * work.row[j])


@kernel
def _scale(work: FactorWork, rank: int, most_growth: float, negligible: float) -> bool:
    """Make X D and Y from the elimination. False if its pivots have become too small."""
    for a in range(count_of(work.kept)):
        work.row[member(work.kept, a)] = reciprocal(work.root_x[member(work.kept, a)])
    for r in range(len(work.steps_of)):
        clear(work.steps_of[r])
    for k in range(rank):
        in_column = work.share_places[k]
        ln_rate = splat(0.0)
        fourth_root = splat(1.0)
        growth = splat(0.0)
        for a in range(count_of(in_column)):
            r = member(in_column, a)
            is_pivot = work.pivots[k, _REACTION] == r
            ln_rate = where(is_pivot, work.ln_rates[r], ln_rate)
            fourth_root = where(is_pivot, work.fourth_roots[r], fourth_root)
        if k >= work.steady[0]:
            growth = _scale_row(work, k, ln_rate)
        inverse = reciprocal(fourth_root)
        for a in range(count_of(in_column)):
            place = member(in_column, a)
            ratio = minimum(maximum(work.fourth_roots[place] * inverse, 1e-70), 1e70)
            entry = work.Y[k, place] = work.shares[k, place] * ratio * ratio
            growth = maximum(abs(entry), growth)
            choose_if(work.steps_of[place], k, any_lane(abs(entry) > negligible))
        if any_lane(growth > most_growth):
            return False
    return True


@inline
def _scale_row(work: FactorWork, k: int, ln_rate: Pack) -> Pack:
    """Fill a row of X D, and return the largest entry of X in it."""
    in_row = work.row_places[k]
    ln_scarcest = splat(0.0)
    root_scarcest = splat(0.0)
    growth = splat(0.0)
    for a in range(count_of(in_row)):
        j = np.int64(member(in_row, a))
        is_pivot = work.pivots[k, _SPECIES] == j
        ln_scarcest = where(is_pivot, work.ln_x[j], ln_scarcest)
        root_scarcest = where(is_pivot, work.root_x[j], root_scarcest)
    scale = exp(0.5 * minimum(_LN_FASTEST, maximum(_LN_SLOWEST, ln_rate - ln_scarcest)))
    for a in range(count_of(in_row)):
        place = member(in_row, a)
        entry = work.rows[k, place] * root_scarcest * work.row[place]
        work.XD[k, place] = entry * scale
        growth = maximum(abs(entry), growth)
    return growth


@kernel
def _absorb_Y(work: FactorWork, rank: int, negligible: float) -> None:
    """L = X D R, where R R^T = Y^T Y. Both products are sparse."""
    R = work.cholesky
    later = work.later
    for k in range(rank):
        for i in range(k + 1):
            R[k, i] = 0.0
    for r in range(len(work.steps_of)):
        steps = work.steps_of[r]
        for a in range(count_of(steps)):
            entry = work.Y[member(steps, a), r]
            for b in range(a + 1):
                R[member(steps, a), member(steps, b)] += entry * work.Y[member(steps, b), r]
    for k in range(rank):
        inverse = inverse_root(R[k, k])
        clear(later)
        for i in range(k, rank):
            choose_if(later, i, any_lane(abs(R[i, k]) > negligible))
        for a in range(count_of(later)):
            entry = R[member(later, a), k] = R[member(later, a), k] * inverse
            for b in range(1, a + 1):
                R[member(later, a), member(later, b)] -= entry * R[member(later, b), k]
        if k >= work.steady[0]:
            _fill_L(work, k)


@inline
def _fill_L(work: FactorWork, k: int) -> None:
    row = k - work.steady[0]
    for a in range(count_of(work.kept)):
        work.L[row, member(work.kept, a)] = 0.0
    for a in range(count_of(work.later)):
        i = member(work.later, a)
        weight = work.cholesky[i, k]
        in_row = work.row_places[i]
        for b in range(count_of(in_row)):
            work.L[row, member(in_row, b)] += work.XD[i, member(in_row, b)] * weight
