"""The blocks of PATO's table: Bc and h along T, at one p and Bg, up to the end of the surface."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._variables import Floats
from .wall import Saturated, Wall

LAST_BC = 100.0  # as in PATO's own tables
_HALVINGS = 24  # of the range of T, which leaves under 1e-3 K
# Bc has a pole just beyond a block's end, so the added rows close in on that end geometrically.
_LAST_STEP = 0.1  # K
_STEP_RATIO = 1.2
_LONGEST_STEP = 0.004  # of the end's temperature
_STATES_AT_ONCE = 200_000


class Block(NamedTuple):
    """The rows of a B' table at one p and Bg.

    Its h is an enthalpy of formation. Its Bc is 0 where char would be deposited.
    """

    p: float
    Bg: float
    T: Floats
    Bc: Floats
    h: Floats
    status: NDArray[np.uint8]


def solve_grid(wall: Wall, p: Floats, Bg: Floats, T: Floats) -> list[Block]:
    """A block for each p, and within it each Bg, at those given T that come before LAST_BC."""
    pressures, blowing = (axis.ravel() for axis in np.meshgrid(p, Bg, indexing="ij"))
    height = max(1, _STATES_AT_ONCE // len(T))
    blocks = []
    for top in range(0, len(pressures), height):
        rows = slice(top, top + height)
        columns = _columns(wall.saturate(pressures[rows], T, blowing[rows], on_grid=True))
        for pressure, rate, Bc, h, status in zip(
            pressures[rows], blowing[rows], *columns, strict=True
        ):
            kept = Bc < LAST_BC
            kept[0] = True  # a block cannot be empty
            blocks.append(Block(pressure, rate, T[kept], Bc[kept], h[kept], status[kept]))
    return blocks


def run_on(wall: Wall, blocks: list[Block]) -> list[Block]:
    """The same blocks, with the rows that follow Bc up to LAST_BC."""
    p = np.array([block.p for block in blocks])
    Bg = np.array([block.Bg for block in blocks])
    hottest = np.array([block.T[-1] for block in blocks])
    ends = _last_temperatures(wall, p, Bg, hottest)
    added = [_approach(block.T, end) for block, end in zip(blocks, ends, strict=True)]
    counts = [len(rows) for rows in added]
    T = np.concatenate(added)
    solved = _columns(wall.saturate(np.repeat(p, counts), T, np.repeat(Bg, counts)))
    parts = (np.split(column, np.cumsum(counts)[:-1]) for column in (T, *solved))
    tails = map(Block, p, Bg, *parts)
    return list(map(_merged, blocks, tails))


def _columns(gas: Saturated) -> tuple[Floats, Floats, NDArray[np.uint8]]:
    return gas.Bc.clip(min=0), gas.h - gas.energy_shift, gas.status


def _merged(block: Block, tail: Block) -> Block:
    T, order = np.unique(np.append(block.T, tail.T), return_index=True)
    return block._replace(
        T=T,
        Bc=np.append(block.Bc, tail.Bc)[order],
        h=np.append(block.h, tail.h)[order],
        status=np.append(block.status, tail.status)[order],
    )


def _last_temperatures(wall: Wall, p: Floats, Bg: Floats, low: Floats) -> Floats:
    """Where Bc reaches LAST_BC, or else the surface's data end. Each lies above `low`."""
    high = np.maximum(low, wall.end_of_data)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_below = wall.saturate(p, middle, Bg).Bc < LAST_BC  # not so where the surface is gone
        low = np.where(is_below, middle, low)
        high = np.where(is_below, high, middle)
    return low


def _approach(given: Floats, end: float) -> Floats:
    """The temperatures to add to a block's, from `end` downwards."""
    added = [end]
    step = _LAST_STEP
    longest = _LONGEST_STEP * end
    while step < longest or added[-1] - longest > given[-1]:
        added.append(added[-1] - min(step, longest))
        step *= _STEP_RATIO
    return np.array([T for T in added if given[0] <= T])
