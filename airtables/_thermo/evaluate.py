"""Each species' free energy, energy and heat capacity at a pack of temperatures."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    Chosen,
    Pack,
    PackArray,
    count_of,
    exp,
    inline,
    kernel,
    largest,
    log,
    member,
    splat,
    where,
)
from .tabulate import ThermoData


class SpeciesState(NamedTuple):
    """The species' own properties at one temperature, a pack for each."""

    potential: PackArray  # mu/RT at 1 mol/m3
    energy: PackArray  # e/RT
    heat_capacity: PackArray  # cv/R

    @classmethod
    def allocate(cls, species: int) -> "SpeciesState":
        return cls(PackArray(species), PackArray(species), PackArray(species))


class _Temperatures(NamedTuple):
    T: Pack
    ln_T: Pack
    inverse: Pack
    coldest: float
    hottest: float


@inline
def _temperatures(T: Pack, ln_T: Pack) -> _Temperatures:
    return _Temperatures(T, ln_T, 1.0 / T, -largest(-T), largest(T))


@kernel
def evaluate_species(data: ThermoData, T: Pack, ln_T: Pack, out: SpeciesState) -> None:
    at = _temperatures(T, ln_T)
    for j in range(len(data.species)):
        _evaluate_one(data, j, at, out)


@kernel
def evaluate_chosen(
    data: ThermoData, chosen: Chosen, T: Pack, ln_T: Pack, out: SpeciesState
) -> None:
    at = _temperatures(T, ln_T)
    for a in range(count_of(chosen)):
        _evaluate_one(data, member(chosen, a), at, out)


@inline
def _evaluate_one(data: ThermoData, j: int, at: _Temperatures, out: SpeciesState) -> None:
    species = data.species[j]
    piece = species.first_piece
    while at.coldest >= data.pieces[piece, 1] and piece + np.uint64(1) < species.end_piece:
        piece += np.uint64(1)
    s, e, cv = _polynomial(data.pieces, piece, at.T, at.inverse, at.ln_T)
    for later in range(piece + np.uint64(1), species.end_piece):
        if at.hottest < data.pieces[later, 0]:
            break
        inside = data.pieces[later, 0] <= at.T
        s_later, e_later, cv_later = _polynomial(data.pieces, later, at.T, at.inverse, at.ln_T)
        s = where(inside, s_later, s)
        e = where(inside, e_later, e)
        cv = where(inside, cv_later, cv)
    out.potential[j] = e + 1.0 - s
    out.energy[j] = e
    out.heat_capacity[j] = cv
    if species.end_mode > species.first_mode or species.end_level > species.first_level:
        _add_modes_and_levels(data, j, at.inverse, out)


@inline
def _polynomial(
    pieces: NDArray[np.float64], row: int, T: Pack, inverse_T: Pack, ln_T: Pack
) -> tuple[Pack, Pack, Pack]:
    """s/R, e/RT and cv/R from equations 1 to 3 of NASA TP-2002-211556, at constant volume."""
    a1 = pieces[row, 2]
    a2 = pieces[row, 3]
    a3 = pieces[row, 4] - 1.0
    a4 = pieces[row, 5]
    a5 = pieces[row, 6]
    a6 = pieces[row, 7]
    a7 = pieces[row, 8]
    b1 = pieces[row, 9]
    b2 = pieces[row, 10]
    cv = (a1 * inverse_T + a2) * inverse_T + a3 + T * (a4 + T * (a5 + T * (a6 + T * a7)))
    e = (a2 * ln_T - a1 * inverse_T + b1) * inverse_T + a3
    e += T * (a4 / 2 + T * (a5 * (1 / 3) + T * (a6 / 4 + T * (a7 * 0.2))))
    s = a3 * ln_T - (a1 / 2 * inverse_T + a2) * inverse_T + b2
    s += T * (a4 + T * (a5 / 2 + T * (a6 * (1 / 3) + T * (a7 / 4))))
    return s, e, cv


@inline
def oscillator(x: Pack) -> tuple[Pack, Pack, Pack]:
    """Q, e/RT and cv/R of a harmonic mode at x = theta/T, counted from its ground level."""
    excited = exp(-x)
    Q = 1.0 / (1.0 - excited)
    e = x * excited * Q
    return Q, e, e * x * Q


@kernel
def _add_modes_and_levels(data: ThermoData, j: int, inverse_T: Pack, out: SpeciesState) -> None:
    species = data.species[j]
    Q = splat(1.0)
    first_moment = splat(0.0)
    second_moment = splat(0.0)
    for level in range(species.first_level, species.end_level):
        x = data.levels[level, 1] * inverse_T
        weight = data.levels[level, 0] * exp(-x)
        Q += weight
        first_moment += weight * x
        second_moment += weight * x * x
    inverse_Q = 1.0 / Q
    e = first_moment * inverse_Q
    cv = second_moment * inverse_Q - e * e
    for mode in range(species.first_mode, species.end_mode):
        Q_mode, e_mode, cv_mode = oscillator(data.modes[mode] * inverse_T)
        Q *= Q_mode
        e += e_mode
        cv += cv_mode
    out.potential[j] -= log(Q)
    out.energy[j] += e
    out.heat_capacity[j] += cv
