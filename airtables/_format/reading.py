"""Open a table, or say why a file is not one."""

import contextlib
import importlib.util
import io
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import netCDF4
import numpy as np
import xarray
from xarray.backends import NetCDF4DataStore

from .._errors import AirtablesError, InputError, shorten
from .._variables import VARIABLES, Floats
from .integrity import HDF5_LOCK
from .layout import axis_names
from .tidy import tidied

TableSource = str | os.PathLike[str] | xarray.Dataset

_ZARR_MARKS = ("zarr.json", ".zgroup")
_MOST_VALUES_PER_BYTE = 1100  # zlib shrinks nothing by more than 1032 times
_TAG = 4  # bytes; everything is padded to a multiple of it
_TYPE_SIZES = 0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8


class _Header:
    """Reads its way through a header that the library has accepted."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        version = file.read(_TAG)[-1]
        self._count_size = 8 if version == 5 else 4
        self.offset_size = 4 if version == 1 else 8

    def number(self, size: int) -> int:
        return int.from_bytes(self._file.read(size), "big")

    def count(self) -> int:
        return self.number(self._count_size)

    def entries(self) -> range:
        self.number(_TAG)
        return range(self.count())

    def skip_values(self, size: int = 1) -> None:
        length = size * self.count()
        self._file.seek(length + -length % _TAG, io.SEEK_CUR)

    def skip_attributes(self) -> None:
        for _ in self.entries():
            self.skip_values()
            self.skip_values(_TYPE_SIZES[self.number(_TAG)])


def declared_size(path: Path) -> int:
    """The size in bytes that a file in one of netCDF's classic formats should have.

    The library notices a truncated HDF5 file, but reads zeros past the end of a classic one.
    """
    with path.open("rb") as file:
        header = _Header(file)
        records = header.count()
        lengths = []
        for _ in header.entries():
            header.skip_values()
            lengths.append(header.count())
        header.skip_attributes()
        end = record_size = 0
        for _ in header.entries():
            header.skip_values()
            shape = [lengths[header.count()] for _ in range(header.count())]
            header.skip_attributes()
            header.number(_TAG)
            size = header.count()
            end = max(end, header.number(header.offset_size) + size)
            record_size += size if shape[:1] == [0] else 0
    return end + (records - 1) * record_size


def label_of(source: TableSource) -> str:
    """What to call a table in a message."""
    return "the dataset" if isinstance(source, xarray.Dataset) else str(source)


def stored_axes(table: xarray.Dataset) -> dict[str, Floats]:
    return {name: np.asarray(table[name].values, np.float64) for name in axis_names(table)}


def stored_fields(table: xarray.Dataset) -> list[str]:
    return [name for name in VARIABLES if name in table.data_vars]


def stored_frequency(table: xarray.Dataset) -> Floats | None:
    return (
        np.asarray(table["frequency"].values, np.float64) if "frequency" in table.indexes else None
    )


@contextlib.contextmanager
def opened(source: TableSource) -> Iterator[xarray.Dataset]:
    """A tidied table whose values load on demand. A file is closed afterwards."""
    if isinstance(source, xarray.Dataset):
        yield tidied(source, label_of(source))
        return
    if not isinstance(source, (str, os.PathLike)):
        raise InputError(f"expected a table's path or a Dataset, not {shorten(source)}")
    path = Path(source)
    if any(os.path.exists(path / name) for name in _ZARR_MARKS):
        with _open_zarr(path) as table:
            yield tidied(table, label_of(source))
        return
    if not os.path.isfile(path):
        raise InputError(f"{source}: no such file")
    with HDF5_LOCK:
        try:
            with netCDF4.Dataset(path) as file:
                _require_whole(file, path)
                yield tidied(xarray.open_dataset(NetCDF4DataStore(file), cache=False), str(source))
        except AirtablesError:
            raise
        except PermissionError as error:
            raise InputError(f"{source}: cannot be read: {error.strerror}") from None
        except (OSError, RuntimeError, UnicodeError, AttributeError) as error:
            raise InputError(f"{source} {_diagnosis(path, error)}") from None


def _open_zarr(path: Path) -> xarray.Dataset:
    if importlib.util.find_spec("zarr") is None:
        raise InputError(f"{path} is a Zarr store; pip install zarr to read it")
    return xarray.open_dataset(path, engine="zarr", consolidated=False, cache=False)


def _require_whole(file: netCDF4.Dataset, path: Path) -> None:
    """Refuse a file that is too small for the values that it declares.

    A small file can declare vast arrays that were never written.
    """
    declared = sum(math.prod(variable.shape) for variable in file.variables.values())
    size = path.stat().st_size
    if declared > _MOST_VALUES_PER_BYTE * size:
        raise InputError(f"{path} is damaged: it declares {declared:,} values but cannot hold them")
    if file.disk_format == "NETCDF3" and size < (whole := declared_size(path)):
        raise InputError(f"{path} is truncated: it has {size:,} of its {whole:,} bytes")


def _diagnosis(path: Path, error: Exception) -> str:
    with path.open("rb") as file:
        if not file.read(4).startswith((b"\x89HDF", b"CDF")):
            return "is not an airtables table: it is not a NetCDF file"
    return f"is truncated or damaged ({getattr(error, 'strerror', None) or error})"
