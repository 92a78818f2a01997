"""Open a table, or say why a file is not one."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray

from .._errors import AirtablesError, InputError, shorten
from .._variables import STATE_PAIRS, VARIABLES, Floats
from .integrity import HDF5_LOCK
from .version import require_known_format

TableSource = str | os.PathLike[str] | xarray.Dataset


def label_of(source: TableSource) -> str:
    """What to call a table in a message."""
    return "the dataset" if isinstance(source, xarray.Dataset) else str(source)


def axis_names(table: xarray.Dataset) -> tuple[str, str]:
    first, second = table.attrs["state_pair"].split()
    return first, second


def stored_axes(table: xarray.Dataset) -> dict[str, Floats]:
    return {name: np.asarray(table[name].values, np.float64) for name in axis_names(table)}


def stored_fields(table: xarray.Dataset) -> list[str]:
    return [name for name in VARIABLES if name in table.data_vars]


def stored_frequency(table: xarray.Dataset) -> Floats | None:
    return table["frequency"].values if "frequency" in table.dims else None


@contextlib.contextmanager
def opened(source: TableSource) -> Iterator[xarray.Dataset]:
    """A checked table whose values load on demand. A file is closed afterwards."""
    if isinstance(source, xarray.Dataset):
        _require_table(source, label_of(source))
        yield source
        return
    if not isinstance(source, (str, os.PathLike)):
        raise InputError(f"expected a table's path or a Dataset, not {shorten(source)}")
    if not Path(source).is_file():
        raise InputError(f"{source}: no such file")
    with HDF5_LOCK:
        try:
            with xarray.open_dataset(Path(source), engine="netcdf4", cache=False) as table:
                _require_table(table, label_of(source))
                yield table
        except AirtablesError:
            raise
        except PermissionError as error:
            raise InputError(f"{source}: cannot be read: {error.strerror}") from None
        except (OSError, RuntimeError, UnicodeError, AttributeError) as error:
            raise InputError(f"{source} {_diagnosis(Path(source), error)}") from None


def _diagnosis(path: Path, error: Exception) -> str:
    with path.open("rb") as file:
        if not file.read(4).startswith((b"\x89HDF", b"CDF")):
            return "is not an airtables table: it is not a NetCDF file"
    return f"is truncated or damaged ({getattr(error, 'strerror', None) or error})"


def _require_table(table: xarray.Dataset, label: str) -> None:
    require_known_format(table.attrs, label)
    pair = tuple(str(table.attrs["state_pair"]).split())
    if pair not in STATE_PAIRS or not all(name in table.indexes for name in pair):
        raise InputError(
            f"{label} lacks the axes {shorten(table.attrs['state_pair'])} of its table"
        )
    for name, variable in table.data_vars.items():
        if name in VARIABLES:
            wanted = {*pair, VARIABLES[str(name)].dimension} - {None}
            if set(variable.dims) != wanted:
                raise InputError(
                    f"{label}: {name} has the dimensions {variable.dims}, not {wanted}"
                )
