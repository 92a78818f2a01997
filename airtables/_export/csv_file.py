"""A table as CSV: a line per node, units in the header."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._engine.engine import Engine
from .._engine.grids import at_nodes, engine_for, feed_at, ratio_among, solve_grid
from .._format.blocks import axes_of, blocks_of
from .._lookup.axis import spread
from .._variables import QUANTITIES, VARIABLES, Floats
from .format import open_text, write_rows

_NODES_AT_ONCE = 50_000
_PROBED_ROWS = 32
ENERGY_ZERO = "e_minus_e_298K"


class Column(NamedTuple):
    """A variable that the file holds.

    A field with a value for each species or frequency has several, unless one is chosen.
    """

    name: str
    species: str | None = None


def write_csv(
    path: Path,
    engine: Engine,
    axes: Mapping[str, Floats],
    columns: Sequence[Column],
    frequency: Floats | None,
    preamble: str,
) -> int:
    """Write a grid as CSV, and return how many nodes are flagged."""
    fields = [column.name for column in columns if column.name in VARIABLES]
    shape = tuple(map(len, axes.values()))
    species = list(engine.species)
    flagged = 0
    with open_text(path) as file:
        header = [heading for column in columns for heading in _headings(column, engine, frequency)]
        file.write(preamble)
        csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n").writerow(header)
        for block in blocks_of(shape, max(1, _NODES_AT_ONCE // shape[-1])):
            grid = axes_of(block, axes)
            values = solve_grid(engine, grid, fields, frequency) | at_nodes(grid)
            nodes = values["status"].size
            values[ENERGY_ZERO] = np.full(nodes, _energy_shift(engine, grid))
            parts = [
                values[name].reshape(nodes, -1)[:, species.index(formula) if formula else np.s_[:]]
                for name, formula in columns
            ]
            write_rows(file, ",".join(["%.12g"] * len(header)) + "\n", np.column_stack(parts))
            flagged += int(np.count_nonzero(values["status"]))
    return flagged


def _energy_shift(engine: Engine, grid: Mapping[str, Floats]) -> Floats | float:
    if not (ratio := ratio_among(grid)):
        return engine.energy_shift
    return feed_at(engine_for(engine, grid), ratio, at_nodes(grid)[ratio].ravel()).energy_shift


def _headings(column: Column, engine: Engine, frequency: Floats | None) -> Iterator[str]:
    """The headings of a variable's columns.

    Each starts with the variable's name, so no species name can make it a formula.
    """
    name = column.name
    variable = QUANTITIES["e" if name == ENERGY_ZERO else name]
    suffixes = [""]
    if variable.dimension == "species":
        suffixes = [
            f"_{species}" for species in engine.species if column.species in (None, species)
        ]
    elif variable.dimension and frequency is not None:
        suffixes = [f"_{hertz:.9g}Hz" for hertz in frequency]
    for suffix in suffixes:
        # Some spreadsheets split at these even inside quotes, which would start a new cell.
        text = "".join(
            c if c.isprintable() and c != ";" else ascii(c)[1:-1].replace(";", "\\x3b")
            for c in suffix
        )
        yield f"{name}{text} [{variable.unit or '1'}]"


def linear_errors(
    engine: Engine, axes: Mapping[str, Floats], names: Iterable[str]
) -> dict[str, float]:
    """The relative error of plain linear interpolation, at cell centres along some rows."""
    scalars = [VARIABLES[name] for name in names if name in VARIABLES and name not in axes]
    fields = [
        variable.name
        for variable in scalars
        if variable.sign == "positive" and not variable.dimension
    ]
    if all(len(axis) == 1 for axis in axes.values()):
        return {}
    corners = {}
    last = list(axes)[-1]
    for name, axis in axes.items():
        cells = np.arange(max(len(axis) - 1, 1))
        cells = cells if name == last else spread(cells, _PROBED_ROWS // (len(axes) - 1) ** 2)
        corners[name] = axis.take(np.column_stack([cells, cells + 1]).ravel(), mode="clip")
    centres = {name: (ends[::2] + ends[1::2]) / 2 for name, ends in corners.items()}
    stored, exact = (solve_grid(engine, grid, fields) for grid in (corners, centres))
    errors = {}
    for name in fields:
        by_cell = stored[name].reshape([size for count in exact[name].shape for size in (count, 2)])
        mean = by_cell.mean(axis=tuple(range(1, by_cell.ndim, 2)))
        errors[name] = float(abs(mean / exact[name] - 1).max())
    return errors
