"""A table as CSV: a line per node, units in the header."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from .._engine.engine import Engine
from .._lookup.axis import spread
from .._variables import VARIABLES, Fields, Floats
from .format import bilinear, open_text, write_rows

_NODES_AT_ONCE = 50_000
_PROBED_ROWS = 32


def write_csv(
    path: Path,
    engine: Engine,
    axes: Mapping[str, Floats],
    fields: Sequence[str],
    frequency: Floats | None,
) -> int:
    """Return how many nodes are flagged."""
    (first, rows), (second, columns) = axes.items()
    # A comment line would trip most CSV readers, so the energy zero is a column.
    above_298K = engine.energy_shift
    names = [first, second, *fields]
    height, flagged = max(1, _NODES_AT_ONCE // len(columns)), 0
    with open_text(path) as file:
        header = [heading for name in names for heading in _headings(name, engine, frequency)]
        header.append("e_minus_e_298K [J/kg]")
        csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n").writerow(header)
        for start in range(0, len(rows), height):
            grid = {first: rows[start : start + height], second: columns}
            values = engine.compute(grid, fields, frequency, on_grid=True)
            values |= dict(zip(grid, np.meshgrid(*grid.values(), indexing="ij"), strict=True))
            nodes = values["status"].size
            parts = [values[name].reshape(nodes, -1) for name in names]
            block = np.column_stack([*parts, np.full(nodes, above_298K)])
            write_rows(file, ",".join(["%.12g"] * len(header)) + "\n", block)
            flagged += int(np.count_nonzero(values["status"]))
    return flagged


def _headings(name: str, engine: Engine, frequency: Floats | None) -> Iterator[str]:
    """Each starts with the variable's name, so no species name can make it a formula."""
    variable = VARIABLES[name]
    suffixes = [""]
    if variable.dimension == "species":
        suffixes = [f"_{species}" for species in engine.species]
    elif variable.dimension and frequency is not None:
        suffixes = [f"_{hertz:.9g}Hz" for hertz in frequency]
    for suffix in suffixes:
        # Some spreadsheets split at these even inside quotes, which would start a new cell.
        text = "".join(
            c if c.isprintable() and c != ";" else ascii(c)[1:-1].replace(";", "\\x3b")
            for c in suffix
        )
        yield f"{name}{text} [{variable.unit or '1'}]"


def bilinear_errors(engine: Engine, axes: Mapping[str, Floats]) -> dict[str, float]:
    """The relative error of plain bilinear interpolation, at cell centres along some rows."""
    (first, rows), (second, columns) = axes.items()
    fields = [name for name in ("p", "T", "rho", "a_eq") if name not in axes]

    def solve(across: Floats, along: Floats) -> Fields:
        return engine.compute({first: across, second: along}, fields, on_grid=True)

    cells = spread(np.arange(len(rows) - 1), _PROBED_ROWS)
    nodes = rows[np.union1d(cells, cells + 1)]
    centres = (rows[cells] + rows[cells + 1]) / 2, (columns[1:] + columns[:-1]) / 2
    stored, exact = solve(nodes, columns), solve(*centres)
    at = bilinear(nodes, columns, centres[0][:, None], centres[1])
    return {name: float(abs(at(stored[name]) / exact[name] - 1).max()) for name in fields}
