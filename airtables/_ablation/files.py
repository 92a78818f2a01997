"""Write an ablation table as NetCDF, as CSV, or for PATO."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeAlias

import numpy as np
import xarray

from .._errors import InputError, match_name
from .._format.staging import destination, staging_area
from .._format.writing import writing_netcdf
from .._variables import Floats
from .wall import Wall

_Writer: TypeAlias = Callable[[xarray.Dataset, Wall, Path], None]
AXES = "p", "Bg", "T"
_BY_ENDING = {".nc": "netcdf", ".csv": "csv"}
_ROWS_AT_ONCE = 100_000


def writer_for(path: Path, kind: str | None, wall: Wall) -> Callable[[xarray.Dataset], None]:
    """Refuse now what could not be written after the solve."""
    if not (kind := kind or _BY_ENDING.get(path.suffix.lower())):
        raise InputError(f"format: choose one of {', '.join(_WRITERS)} for {path.name}")
    writer = _WRITERS[match_name("format", kind, _WRITERS)]
    destination(path)

    def write(table: xarray.Dataset) -> None:
        with staging_area(path.parent) as folder:
            writer(table, wall, folder / path.name)

    return write


def rows_of(table: xarray.Dataset, *names: str) -> Floats:
    """One for each state at which there is a surface."""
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


def _write_netcdf(table: xarray.Dataset, _wall: Wall, path: Path) -> None:
    with writing_netcdf(path):
        table.to_netcdf(path, encoding={name: {"_FillValue": None} for name in table.coords})


def _write_csv(table: xarray.Dataset, wall: Wall, path: Path) -> None:
    """A comment would trip most readers, so a column of zeros names the scale, as in exports."""
    with path.open("w", encoding="utf-8") as file:
        file.write("p [Pa],Bg [1],T [K],Bc [1],h [J/kg],status [1],h_minus_h_298K [J/kg]\n")
        for block in _blocks_of_rows(table, wall):
            columns = [block[name] for name in (*AXES, "Bc", "h", "status")]
            np.savetxt(file, np.column_stack([*columns, np.zeros_like(block["h"])]), "%.12g", ",")


def _write_pato(table: xarray.Dataset, wall: Wall, path: Path) -> None:
    """Its reader needs p and Bg to fall, and Bc not to be negative."""
    attributes = table.attrs | {"energy_zero": "298K"}
    notes = [f"{key}: {text}" for key, text in attributes.items() if key != "Conventions"]
    notes += [
        "Gases are by mole. B'c is 0 where char would be deposited.",
        "Each block ends below the sublimation point; PATO holds its last row above that.",
        f"{int(np.count_nonzero(table['status']))} rows lie outside the data or the model.",
        "p (Pa)\tB'g (-)\tB'c (-)\tT (K)\th_w (J/kg)",
    ]
    with path.open("w", encoding="utf-8") as file:
        # A species' name may hold any break of a line.
        file.writelines(f"// {line}\n" for note in notes for line in note.splitlines())
        for block in _blocks_of_rows(table.isel(p=np.s_[::-1], Bg=np.s_[::-1]), wall):
            block["Bc"] = block["Bc"].clip(min=0)
            columns = [block[name] for name in ("p", "Bg", "Bc", "T", "h")]
            np.savetxt(file, np.column_stack(columns), "%.9E", "\t")


_WRITERS: dict[str, _Writer] = {"netcdf": _write_netcdf, "csv": _write_csv, "pato": _write_pato}
