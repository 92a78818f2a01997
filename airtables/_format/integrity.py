"""The lock and the checksum that keep stored values whole."""

import threading
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

HDF5_LOCK = threading.RLock()  # the library is not thread-safe


def checksum(values: NDArray[Any], so_far: int = 0) -> int:
    """CRC-32 of the values as stored, in C order and little-endian, continuing `so_far`."""
    return zlib.crc32(np.ascontiguousarray(values, values.dtype.newbyteorder("<")).data, so_far)
