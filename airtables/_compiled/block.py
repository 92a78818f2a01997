"""Lay a kernel's arguments out as one block of words, which compiled code reads in place.

A call then costs one pointer, however many arrays its named tuples hold.
"""

import struct
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from .language import PackArray

_FLOAT_BITS = struct.Struct("d"), struct.Struct("q")
_Record = TypeVar("_Record")


class ArrayLayout(NamedTuple):
    """How an array is passed to a kernel.

    Its words are its address and its shape.
    """

    dtype: np.dtype[Any]
    ndim: int


class RecordLayout(NamedTuple):
    """How a named tuple is passed to a kernel.

    Its words are those of its fields.
    """

    name: str
    fields: tuple[str, ...]
    parts: tuple[Any, ...]


class PinnedLayout(NamedTuple):
    """How a pinned tuple is passed to a kernel.

    Its one word is the address of a record's words.
    """

    record: RecordLayout


# A layout is one of those three, or None, or the type bool, int, float or PackArray.
Layout = Any


class Pinned(Generic[_Record]):
    """A named tuple that is laid out once, for many calls. A kernel sees the tuple itself."""

    def __init__(self, record: _Record) -> None:
        words: list[int] = []
        self.record = record
        self.layout = PinnedLayout(lay_out(record, words))
        self._words = np.array(words, np.int64)
        self.address: int = self._words.ctypes.data


def width_of(layout: Layout) -> int:
    if isinstance(layout, RecordLayout):
        return sum(map(width_of, layout.parts))
    if isinstance(layout, ArrayLayout):
        return 1 + layout.ndim
    return 2 if layout is PackArray else int(layout is not None)


def lay_out(value: Any, words: list[int]) -> Layout:
    """Append a value's words, and return its layout."""
    kind = type(value)
    if kind is PackArray:
        words += value.address, value.row_length
        return PackArray
    if kind is Pinned:
        words.append(value.address)
        return value.layout
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise TypeError("kernels take only contiguous arrays")
        words += value.ctypes.data, *value.shape
        return ArrayLayout(value.dtype, value.ndim)
    if isinstance(value, tuple):
        parts = tuple([lay_out(part, words) for part in value])
        return RecordLayout(kind.__name__, getattr(value, "_fields", ()), parts)
    if isinstance(value, float):
        words += _FLOAT_BITS[1].unpack(_FLOAT_BITS[0].pack(value))
        return float
    if value is None:
        return None
    words.append(value.__index__() if kind is not np.bool_ else int(value))
    return bool if kind in (bool, np.bool_) else int
