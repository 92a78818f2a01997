"""Solved states, and loading them into packs for the kernels that run after the solver."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import LANES, Pack, PackArray, inline, load_lanes, load_rows, log, maximum, splat
from .._variables import Fields
from .evaluate import SpeciesState
from .tabulate import ThermoData

SAMPLE_FIELDS = ("p", "T", "rho", "X")
LEAST_FRACTION = 1e-290  # stands in for zero, so that logarithms and reciprocals exist
_PACK = int(LANES)  # the interpreter changes LANES


class Samples(NamedTuple):
    p: NDArray[np.float64]
    T: NDArray[np.float64]
    rho: NDArray[np.float64]
    X: NDArray[np.float64]  # state by listed species
    position: NDArray[np.uint64]  # columns of X that hold the species that can exist
    reach: NDArray[np.float64]  # of the real-gas model, as in the states' feed
    row_length: int = 0  # if they are a grid

    @classmethod
    def of(
        cls, fields: Fields, position: NDArray[np.uint64], reach: NDArray[np.float64]
    ) -> "Samples":
        X = fields["X"]
        if X.ndim == 2:
            p, T, rho = [np.ascontiguousarray(fields[name], float) for name in SAMPLE_FIELDS[:3]]
            return cls(p, T, rho, X, position, reach)
        p, T, rho = (
            np.broadcast_to(fields[name], X.shape[:-1]).flatten() for name in SAMPLE_FIELDS[:3]
        )
        return cls(p, T, rho, X.reshape(-1, X.shape[-1]), position, reach, X.shape[1])


class SampleWork(NamedTuple):
    species: SpeciesState
    fractions: PackArray
    staging: PackArray

    @classmethod
    def allocate(cls, species: int) -> "SampleWork":
        return cls(SpeciesState.allocate(species), PackArray(species), PackArray(1))


class Conditions(NamedTuple):
    p: Pack
    T: Pack
    ln_T: Pack
    rho: Pack
    concentration: Pack  # mol/m3


@inline
def load_conditions(
    thermo: ThermoData, samples: Samples, first: int, work: SampleWork
) -> Conditions:
    """The conditions of the states from `first` on. Their mole fractions go into `work`."""
    load_rows(samples.X, first, samples.position, work.fractions)
    molar_mass = splat(0.0)
    for j in range(len(samples.position)):
        work.fractions[j] = maximum(work.fractions[j], LEAST_FRACTION)
        molar_mass += work.fractions[j] * thermo.species[j].molar_mass
    T = load_lanes(samples.T, first, work.staging)
    p = load_lanes(samples.p, first, work.staging)
    rho = load_lanes(samples.rho, first, work.staging)
    return Conditions(p, T, log(T), rho, rho / molar_mass)


def visiting_order(states: int, row_length: int) -> tuple[NDArray[np.int64], int]:
    """The first state of each pack, and the states visited.

    A grid is walked down its columns, along which its traces, and often T, change least. The last
    pack of a row overlaps the one before.
    """
    if row_length < LANES:
        return np.arange(0, states, LANES), states
    columns = np.minimum(np.arange(0, row_length, LANES), row_length - LANES)
    starts = (columns[:, None] + np.arange(0, states, row_length)).ravel()
    return starts, len(starts) * LANES


@inline
def first_visited(starts: NDArray[np.int64], visit: int) -> int:
    return int(starts[visit // _PACK] + visit % _PACK)
