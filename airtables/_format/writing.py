"""Write a table's NetCDF-4 file block by block."""

import contextlib
import errno
import os
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray
from numpy.typing import NDArray

from .._errors import StorageError
from .._variables import Fields
from .blocks import Block
from .integrity import HDF5_LOCK, checksum
from .layout import axis_names, stored_type
from .version import definition_checksums

_CHUNK_BYTES = 2**20


class TableWriter:
    """Fills a new file with blocks of rows, taken in order."""

    def __init__(
        self, path: Path, layout: xarray.Dataset, precision: str, compression: int
    ) -> None:
        """`layout` is the table without its values; `compression` is zlib's level."""
        self._path = path
        self._axes = len(axis_names(layout))
        self._checksums = dict.fromkeys(map(str, layout.data_vars), 0)
        with writing_netcdf(self._path):
            self._file = netCDF4.Dataset(path, "w", format="NETCDF4")
            self._file.set_fill_off()
            for name, size in layout.sizes.items():
                self._file.createDimension(str(name), size)
            for name, coordinate in layout.coords.items():
                self._add_coordinate(str(name), coordinate.values)
            for name, field in layout.data_vars.items():
                self._add_field(str(name), field, stored_type(str(name), precision), compression)

            self._file.set_auto_maskandscale(False)

    def append(self, block: Block, fields: Fields) -> None:
        for name, values in fields.items():
            self._checksums[name] = checksum(values, self._checksums[name])
            with writing_netcdf(self._path):
                self._file[name][block] = values

    def read(self, block: Block) -> Fields:
        """Rows already written, as the file holds them."""
        with writing_netcdf(self._path):
            return {name: self._file[name][block] for name in self._checksums}

    def finish(self, described: xarray.Dataset, notes: Mapping[str, Mapping[str, Any]]) -> None:
        """Write the attributes of `described`, with `notes` added per field, and close."""
        with writing_netcdf(self._path):
            for name, variable in described.variables.items():
                self._file[str(name)].setncatts({**variable.attrs, **notes.get(str(name), {})})
            for name, crc in self._checksums.items():
                self._file[name].setncattr("crc32", f"{crc:08x}")
            # As bytes, text is stored as characters even where it is not ASCII.
            self._file.setncatts(
                {key: v.encode() if isinstance(v, str) else v for key, v in described.attrs.items()}
            )
            self._file.setncatts(definition_checksums(described.attrs))
            self._file.close()

    def abandon(self) -> None:
        with HDF5_LOCK, contextlib.suppress(OSError, RuntimeError):
            if self._file.isopen():
                self._file.close()

    def _add_coordinate(self, name: str, values: NDArray[Any]) -> None:
        if name == "species":
            encoded = np.char.encode(values.astype(str), "utf-8")
            self._file.createDimension("name_length", encoded.itemsize)
            names = self._file.createVariable(name, "S1", (name, "name_length"))
            names[:] = encoded.view("S1").reshape(len(encoded), -1)
            names.setncattr("_Encoding", "utf-8")
        else:
            axis = self._file.createVariable(name, "f8", (name,))
            axis[:] = values
            axis.setncattr("crc32", f"{checksum(values):08x}")

    def _add_field(self, name: str, field: xarray.DataArray, dtype: Any, compression: int) -> None:
        options: dict[str, Any] = {"contiguous": True}
        if compression:
            # One row high, so that a block never leaves a chunk half written in the cache.
            node_bytes = dtype.itemsize * int(np.prod(field.shape[self._axes :]))
            columns = min(field.shape[self._axes - 1], max(1, _CHUNK_BYTES // node_bytes))
            chunks = (*[1] * (self._axes - 1), columns, *field.shape[self._axes :])
            options = {"compression": "zlib", "complevel": compression, "chunksizes": chunks}
            options["chunk_cache"] = 2 * _CHUNK_BYTES
        self._file.createVariable(name, dtype, tuple(map(str, field.dims)), **options)


@contextlib.contextmanager
def writing_netcdf(path: Path) -> Iterator[None]:
    with HDF5_LOCK:
        try:
            yield
        except (OSError, RuntimeError) as error:
            # HDF5 does not pass on the system's reason.
            full = shutil.disk_usage(path.parent).free < _CHUNK_BYTES
            reason = os.strerror(errno.ENOSPC) if full else f"{error}; is the disk or quota full?"
            raise StorageError(f"cannot write {path.name}: {reason}") from None
