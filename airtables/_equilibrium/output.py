"""Carry results from packs to the caller's arrays.

Lanes run across rows and the march along them, so results gather in a tile of nodes and are
then transposed out several cache lines at a time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    Pack,
    PackArray,
    any_lane,
    get_lane,
    inline,
    kernel,
    splat,
    store_all,
    store_transposed,
)
from .chemistry import Chemistry
from .properties import Properties

TILE = 32


class Output(NamedTuple):
    """The arrays that the kernel fills.

    State (i, j) is number i * lane_stride + j * node_stride.
    """

    lane_stride: int
    node_stride: int
    wanted: NDArray[np.int64]  # which of the Properties each row of `values` takes
    values: NDArray[np.float64]
    X: NDArray[np.float64]  # state by species; empty if not wanted
    Y: NDArray[np.float64]
    X_slope: NDArray[np.float64]  # d ln X / d ln T at constant p
    chemical_potential: NDArray[np.float64]
    status: NDArray[np.uint8]  # zeroed


class Tile(NamedTuple):
    properties: PackArray  # of one node
    values: PackArray  # wanted property by node
    X: PackArray  # node by listed species; impossible ones stay zero
    Y: PackArray
    X_slope: PackArray
    chemical_potential: PackArray

    @classmethod
    def allocate(cls, out: Output, nodes: int) -> "Tile":
        by_species = (
            PackArray(min(TILE, nodes) if array.size else 0, array.shape[1])
            for array in (out.X, out.Y, out.X_slope, out.chemical_potential)
        )
        return cls(
            PackArray(len(Properties._fields)), PackArray(len(out.wanted), TILE), *by_species
        )


@inline
def collect(
    chemistry: Chemistry,
    amounts: PackArray,
    per_mole: Pack,
    properties: Properties,
    out: Output,
    tile: Tile,
    place: int,
) -> None:
    store_all(tile.properties, properties)
    for row in range(len(out.wanted)):
        tile.values[row, place] = tile.properties[out.wanted[row]]
    species = range(len(chemistry.position))
    if out.X.size:
        for j in species:
            tile.X[place, chemistry.position[j]] = amounts[j] * per_mole
    if out.Y.size:
        mass = splat(0.0)  # 1 kg, but for masses in a user's data that do not quite add up
        for j in species:
            mass += amounts[j] * chemistry.thermo.species[j].molar_mass
        per_mass = 1.0 / mass
        for j in species:
            share = amounts[j] * chemistry.thermo.species[j].molar_mass * per_mass
            tile.Y[place, chemistry.position[j]] = share


@kernel
def flush(out: Output, tile: Tile, listed: int, state: int, nodes: int, lanes: int) -> None:
    """Write the tile's first `nodes`, which lie next to each other from `state` on."""
    for row in range(len(out.wanted)):
        start = row * out.values.shape[1] + state
        store_transposed(out.values, start, out.lane_stride, lanes, tile.values, row * TILE, nodes)
    start = state * listed
    stride = out.lane_stride * listed
    count = nodes * listed
    if out.X.size:
        store_transposed(out.X, start, stride, lanes, tile.X, 0, count)
    if out.Y.size:
        store_transposed(out.Y, start, stride, lanes, tile.Y, 0, count)
    if out.X_slope.size:
        store_transposed(out.X_slope, start, stride, lanes, tile.X_slope, 0, count)
    if out.chemical_potential.size:
        store_transposed(
            out.chemical_potential, start, stride, lanes, tile.chemical_potential, 0, count
        )


@inline
def flag(out: Output, status: Pack, staging: PackArray, state: int, lanes: int) -> None:
    if any_lane(status > 0.0):
        staging[0] = status
        for lane in range(lanes):
            out.status[state + lane * out.lane_stride] = np.uint8(get_lane(staging, 0, lane))
