"""Write an ablation table as NetCDF, as CSV, or for PATO."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray

from .._errors import InputError, match_name
from .._format.staging import destination
from .._format.writing import writing_netcdf
from .._variables import Floats
from .pato import PatoTable
from .wall import Wall

AXES = "p", "Bg", "T"
_FORMATS = "netcdf", "csv", "pato"
_BY_ENDING = {".nc": "netcdf", ".csv": "csv"}
_ROWS_AT_ONCE = 100_000


def format_of(path: Path, kind: str | None) -> str:
    """Choose a table's file format.

    Refuse now what could not be written after the solve.
    """
    if not (kind := kind or _BY_ENDING.get(path.suffix.lower())):
        raise InputError(f"format: choose one of {', '.join(_FORMATS)} for {path.name}")
    kind = match_name("format", kind, _FORMATS)
    destination(path)
    return kind


def rows_of(table: xarray.Dataset, *names: str) -> Floats:
    """The table as rows, one for each state at which there is a surface."""
    columns = [table[name].broadcast_like(table["Bc"]).values.ravel() for name in names]
    return np.column_stack(columns)[table["Bc"].notnull().values.ravel()]


def _blocks_of_rows(table: xarray.Dataset, wall: Wall) -> Iterator[dict[str, Floats]]:
    """The states that have a surface, with h as the enthalpy of formation that other codes use."""
    for start in range(0, table["Bc"].size, _ROWS_AT_ONCE):
        flat = np.arange(start, min(start + _ROWS_AT_ONCE, table["Bc"].size))
        nodes = np.unravel_index(flat, table["Bc"].shape)
        columns = {name: table[name].values[nodes] for name in ("Bc", "h", "status")}
        columns |= {name: table[name].values[at] for name, at in zip(AXES, nodes, strict=True)}
        columns["h"] -= wall.energy_shift(columns["Bg"], columns["Bc"])
        has_surface = ~np.isnan(columns["Bc"])
        yield {name: values[has_surface] for name, values in columns.items()}


def write_netcdf(table: xarray.Dataset, path: Path) -> None:
    with writing_netcdf(path):
        table.to_netcdf(path, encoding={name: {"_FillValue": None} for name in table.coords})


def write_csv(table: xarray.Dataset, wall: Wall, path: Path) -> None:
    """Write a B' table as CSV.

    A comment would trip most readers, so a column of zeros names the scale, as in exports.
    """
    with path.open("w", encoding="utf-8") as file:
        file.write("p [Pa],Bg [1],T [K],Bc [1],h [J/kg],status [1],h_minus_h_298K [J/kg]\n")
        for block in _blocks_of_rows(table, wall):
            columns = [block[name] for name in (*AXES, "Bc", "h", "status")]
            np.savetxt(file, np.column_stack([*columns, np.zeros_like(block["h"])]), "%.12g", ",")


def write_pato(table: PatoTable, notes: list[str], path: Path) -> None:
    """Write a B' table for PATO.

    Its reader needs p and Bg to fall.
    """
    notes = [*notes, "p (Pa)\tB'g (-)\tB'c (-)\tT (K)\th_w (J/kg)"]
    with path.open("w", encoding="utf-8") as file:
        # A species' name may hold any break of a line.
        file.writelines(f"// {line}\n" for note in notes for line in note.splitlines())
        for block in reversed(table.blocks):
            columns = np.broadcast_arrays(block.p, block.Bg, block.Bc, block.T, block.h)
            np.savetxt(file, np.column_stack(columns), "%.9E", "\t")
