"""PATO's table: how PATO reads it, the error that it will see, and the pressures that bound it."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._caveat import Caveat, Setting
from .._errors import InputError
from .._lookup.axis import spread
from .._variables import Floats
from .blocks import LAST_BC, Block, run_on, solve_grid
from .wall import Wall

_MOST_ROWS = 5_000_000
_LOOSEN = "give fewer values, or a greater `tolerance`"
_MOST_GROWTH = 4.0
_WARNED_FROM = 2  # tolerances; Bc has a kink at 0, so Bg converges too slowly to ask for less
_PROBED_PRESSURES = 8  # the errors along Bg and T change slowly with p
# Near sublimation the lower pressure's block has ended, and the worst error is nearer the upper.
_SKEWS = 0.7, 0.8, 0.9
_LEAST_BLOWING = 0.1  # added to Bc + Bg, so that a relative error stays finite at 0
# Beyond this Bc the curves are so steep that an error is better told as a shift in T.
_STEEP_BC = 1.0
_LAST_PROBED_BC = 30.0


class Errors(NamedTuple):
    """The largest errors that PATO's interpolation makes, midway between rows."""

    Bc: float  # of Bc + Bg + 0.1, up to Bc = 1
    h: float  # J/kg, likewise
    T: float  # K, at which it finds a greater Bc
    by_axis: dict[str, float]  # of Bc, from each axis alone

    def __str__(self) -> str:
        return (
            f"Up to Bc = {_STEEP_BC:g}, PATO will read Bc within {self.Bc:.1%} of Bc + Bg + "
            f"{_LEAST_BLOWING:g}, and h within {self.h / 1e6:.2g} MJ/kg. From there to "
            f"{_LAST_PROBED_BC:g}, it will find each Bc within {self.T:.1f} K of its temperature"
        )


class PatoTable:
    def __init__(self, blocks: list[Block]) -> None:
        """Keep the blocks, which rise in p, and within each p in Bg."""
        self.blocks = blocks
        self.p = np.unique([block.p for block in blocks])
        self.Bg = np.unique([block.Bg for block in blocks])

    def read(self, p: float, Bg: float, T: Floats) -> tuple[Floats, Floats]:
        """Bc and h as PATO finds them: linear in ln p, Bg and T, and held beyond a block's ends."""
        Bc = np.zeros_like(T)
        h = np.zeros_like(T)
        neighbours = itertools.product(_weights(np.log(self.p), math.log(p)), _weights(self.Bg, Bg))
        for (i, of_p), (j, of_Bg) in neighbours:
            block = self.blocks[i * len(self.Bg) + j]
            Bc += of_p * of_Bg * np.interp(T, block.T, block.Bc)
            h += of_p * of_Bg * np.interp(T, block.T, block.h)
        return Bc, h


def pato_table(wall: Wall, p: Floats, Bg: Floats, T: Floats, tolerance: float | None) -> PatoTable:
    """Solve the blocks of PATO's table.

    With a tolerance, pressures are added between the given ones until their error meets it.
    """
    _require_room(len(p), Bg, T, "give fewer values")
    if tolerance is not None:
        inserted = (_pressures(wall, ends, Bg, T, tolerance) for ends in itertools.pairwise(p))
        p = np.unique(np.concatenate([p, *inserted]))
        _require_room(len(p), Bg, T, _LOOSEN)
    blocks = solve_grid(wall, p, Bg, T)
    return PatoTable(run_on(wall, blocks) if len(T) > 1 else blocks)


def _pressures(
    wall: Wall, ends: tuple[float, float], Bg: Floats, T: Floats, tolerance: float
) -> Floats:
    """The pressures to add between two given ones, evenly spaced in ln p."""
    intervals = 1
    while True:
        p = np.geomspace(*ends, intervals + 1)
        table = PatoTable(solve_grid(wall, p, Bg, T))
        error, _ = _worst(table, solve_grid(wall, _between(p), Bg, T))
        if error <= tolerance:
            return p[1:-1]
        # The error is of second order, once the blocks are near enough to end together.
        growth = 1.05 * math.sqrt(min(error, 1.0) / tolerance)
        _require_room(math.ceil(intervals * growth), Bg, T, _LOOSEN)
        intervals = math.ceil(intervals * min(growth, _MOST_GROWTH))


def _require_room(pressures: int, Bg: Floats, T: Floats, remedy: str) -> None:
    if (rows := pressures * len(Bg) * len(T)) > _MOST_ROWS:
        raise InputError(f"PATO's table would have {rows:,} rows, over {_MOST_ROWS:,}: {remedy}")


def measure(wall: Wall, table: PatoTable, T: Floats) -> Errors:
    """Measure the error of PATO's interpolation.

    `T` holds the given temperatures, which every block has up to its end.
    """
    p = table.p
    Bg = table.Bg
    p_between = _between(p)
    Bg_fine = _with_midway(Bg)
    T_fine = _with_midway(T)
    some_p = spread(p, _PROBED_PRESSURES)
    along = {
        "p": solve_grid(wall, p_between, Bg, T),
        "Bg": solve_grid(wall, some_p, Bg_fine, T),
        "T": solve_grid(wall, some_p, Bg, T_fine),
    }
    by_axis = {name: _worst(table, probes)[0] for name, probes in along.items()}
    some_between = spread(p_between if p_between.size else p, _PROBED_PRESSURES)
    centres = solve_grid(wall, some_between, Bg_fine, T_fine)
    shift = 0.0
    if len(T) > 1:
        centres = run_on(wall, centres)
        skewed = [spread(_between(p, share), _PROBED_PRESSURES) for share in _SKEWS if len(p) > 1]
        off_centre = solve_grid(wall, np.concatenate([p[:1], *skewed]), spread(Bg, 2), T)
        steep = [*centres, *run_on(wall, off_centre)]
        shift = max(_shift_in_T(table, block) for block in steep)
    Bc, h = _worst(table, [*centres, *itertools.chain(*along.values())])
    return Errors(Bc, h, shift, by_axis)


def coarse_axes(errors: Errors, tolerance: float) -> Iterator[Caveat]:
    for name, error in errors.by_axis.items():
        if error > _WARNED_FROM * tolerance:
            yield Caveat(
                "coarse_table",
                f"between the given values of {name}, PATO will misread Bc by {error:.1%} of "
                f"Bc + Bg + {_LEAST_BLOWING:g}: give more values of ",
                Setting(name),
            )


def notes_on(table: PatoTable, errors: Errors) -> list[str]:
    """What the file says of itself."""
    flagged = sum(np.count_nonzero(block.status) for block in table.blocks)
    return [
        "Gases are by mole. B'c is 0 where char would be deposited.",
        f"Blocks run on to B'c = {LAST_BC:g}, or to the end of the surface's data.",
        "Off the table, in p, B'g or T, PATO takes the nearest edge and gives no error.",
        f"{errors}.",
        f"{flagged} rows lie outside the data or the model.",
    ]


def _worst(table: PatoTable, probes: list[Block]) -> tuple[float, float]:
    """The largest errors of Bc and of h, before the curves grow steep."""
    of_Bc = of_h = 0.0
    for exact in probes:
        counts = exact.Bc <= _STEEP_BC
        Bc, h = table.read(exact.p, exact.Bg, exact.T)
        relative = abs(Bc - exact.Bc) / (exact.Bc + exact.Bg + _LEAST_BLOWING)
        of_Bc = relative.max(where=counts, initial=of_Bc)
        of_h = abs(h - exact.h).max(where=counts, initial=of_h)
    return of_Bc, of_h


def _shift_in_T(table: PatoTable, exact: Block) -> float:
    is_steep = (exact.Bc > _STEEP_BC) & (exact.Bc <= _LAST_PROBED_BC)
    if not is_steep.any():
        return 0.0
    T = np.union1d(exact.T, np.linspace(0.7, 1.3, 2000) * exact.T[-1])
    rising = np.maximum.accumulate(table.read(exact.p, exact.Bg, T)[0])
    return float(abs(np.interp(exact.Bc, rising, T) - exact.T)[is_steep].max())


def _weights(nodes: Floats, x: float) -> list[tuple[int, float]]:
    """The nodes on either side of x, each with its weight."""
    position = float(np.interp(x, nodes, np.arange(len(nodes))))
    below = int(position)
    share = position - below
    return [(below, 1 - share), (below + 1, share)] if share else [(below, 1.0)]


def _between(p: Floats, share: float = 0.5) -> Floats:
    return p[:-1] * (p[1:] / p[:-1]) ** share


def _with_midway(nodes: Floats) -> Floats:
    return np.union1d(nodes, (nodes[1:] + nodes[:-1]) / 2)
