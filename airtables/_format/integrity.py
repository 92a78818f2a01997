"""The lock and the checksum that keep stored values whole."""

import os
import threading
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

HDF5_LOCK = threading.RLock()  # the library is not thread-safe
if hasattr(os, "register_at_fork"):  # nor may a child inherit it in the middle of a call
    os.register_at_fork(
        before=HDF5_LOCK.acquire,
        after_in_parent=HDF5_LOCK.release,
        after_in_child=HDF5_LOCK.release,
    )


def checksum(values: NDArray[Any], so_far: int = 0) -> int:
    """CRC-32 of the values as stored, in C order and little-endian, continuing `so_far`."""
    return zlib.crc32(np.ascontiguousarray(values, values.dtype.newbyteorder("<")).data, so_far)
