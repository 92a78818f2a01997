"""Run a kernel as plain Python, for work too small to be worth compiling.

The kernels' own source runs, with NumPy's numbers for packs: a scalar for one lane, or an array
for many.
"""

import collections
from collections.abc import Callable
from typing import Any

import numpy as np

from . import language
from .binding import Binding
from .block import Pinned
from .language import PackArray

_MOST_SCALAR_STATES = 6  # NumPy's scalars are that many times as quick as its arrays


class _Lanes(np.ndarray[Any, Any]):
    """An array that `+=` rebinds, as it does a pack."""

    __iadd__, __isub__ = np.ndarray.__add__, np.ndarray.__sub__  # type: ignore[assignment]
    __imul__, __itruediv__ = np.ndarray.__mul__, np.ndarray.__truediv__  # type: ignore[assignment]


class _Packs:
    """Stands for a PackArray."""

    def __init__(self, original: PackArray, splat: Callable[[Any], Any]) -> None:
        self._splat = splat
        self._row_length = original.row_length
        self._packs = [splat(0.0)] * (original.size + 1)
        self._type = type(splat(0.0))

    def __getitem__(self, at: Any) -> Any:
        return self._packs[self._flat(at)]

    def __setitem__(self, at: Any, value: Any) -> None:
        self._packs[self._flat(at)] = value if type(value) is self._type else self._splat(value)

    def _flat(self, at: Any) -> int:
        """The flat index of a pack, checked against the bounds.

        Compiled code would read or write a stranger's memory where this raises.
        """
        row, column = at if type(at) is tuple else (at, None)
        # NumPy would add a signed and an unsigned integer up to a float.
        flat = int(row) if column is None else int(row) * self._row_length + int(column)
        if not 0 <= flat < len(self._packs):
            raise IndexError(f"the index {at} lies outside {len(self._packs)} packs")
        return flat


def interpret(function: Callable[..., Any], states: int, arguments: tuple[Any, ...]) -> Any:
    """Call an entry point's function. Only the solver can take many `states` to a pack."""
    words: dict[str, Any] = {"LANES": 1} if states <= _MOST_SCALAR_STATES else _array_words(states)
    bound = Binding(words, lambda step, _: step).copy(function)
    with np.errstate(all="ignore"):
        return bound(*_converted(arguments, words.get("splat", language.splat), {}))


def _converted(value: Any, splat: Callable[[Any], Any], seen: dict[int, _Packs]) -> Any:
    if isinstance(value, PackArray):
        if id(value) not in seen:
            seen[id(value)] = _Packs(value, splat)
        return seen[id(value)]
    if isinstance(value, Pinned):
        return _converted(value.record, splat, seen)
    if isinstance(value, tuple):
        parts = [_converted(part, splat, seen) for part in value]
        return tuple.__new__(type(value), parts)
    if isinstance(value, np.ndarray) and value.dtype.names:
        row = collections.namedtuple("row", value.dtype.names)  # type: ignore[misc]
        return [row(*fields) for fields in value.tolist()]
    return value


def _array_words(lanes: int) -> dict[str, Any]:
    every = np.arange(lanes)

    def where(mask: Any, chosen: Any, otherwise: Any) -> Any:
        return np.where(mask, chosen, otherwise).view(_Lanes)

    def store_transposed(
        values: Any, start: int, stride: int, used: int, packs: Any, first: int, count: int
    ) -> None:
        for k in range(count):
            values.reshape(-1)[start + k + every[:used] * stride] = packs[first + k][:used]

    def gather_row(matrix: Any, rows: Any, columns: int, out: Any) -> None:
        chosen, place = np.unique(np.asarray(rows, int), return_inverse=True)
        for k in range(columns):
            out[k] = np.array([matrix[row, k] for row in chosen])[place, every].view(_Lanes)

    return {
        "LANES": lanes,
        "splat": lambda value: np.full(lanes, value, float).view(_Lanes),
        "where": where,
        "maximum": lambda left, right: where(left > right, left, right),
        "minimum": lambda left, right: where(left < right, left, right),
        "exp": lambda x: np.exp(np.clip(x, -language.EXP_LIMIT, language.EXP_LIMIT)),
        "log": lambda x: np.log(np.maximum(x, 1.2e-308)),
        "any_lane": lambda mask: np.count_nonzero(mask) > 0,
        "all_lanes": lambda mask: np.count_nonzero(mask) == lanes,
        "largest": lambda pack: float(pack.max()),
        "get_lane": lambda packs, at, lane: packs[at][lane],
        "load_lanes": lambda values, first, _: values.take(first + every, mode="clip").view(_Lanes),
        "store_transposed": store_transposed,
        "gather_row": gather_row,
    }
