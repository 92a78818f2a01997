"""The size that a file in one of netCDF's classic formats should have.

The library notices a truncated HDF5 file, but reads zeros past the end of a classic one.
"""

import io
from pathlib import Path
from typing import BinaryIO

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
    """Where the last value ends, in bytes."""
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
