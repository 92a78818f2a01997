"""Run a kernel as plain Python, for work too small to be worth compiling.

The kernels' own source runs, with NumPy's numbers for packs: a scalar for one lane, or an array
for many.
"""

import collections
import operator
import types
from collections.abc import Callable
from typing import Any

import numpy as np

from .packs import PackArray

_MOST_SCALAR_STATES = 6  # NumPy's scalars are that many times as quick as its arrays


class _Lanes(np.ndarray[Any, Any]):
    """An array that `+=` rebinds, as it does a pack."""

    __iadd__, __isub__ = np.ndarray.__add__, np.ndarray.__sub__  # type: ignore[assignment]
    __imul__, __itruediv__ = np.ndarray.__mul__, np.ndarray.__truediv__  # type: ignore[assignment]


class _Packs:
    """Stands for a PackArray."""

    def __init__(self, original: PackArray, splat: Callable[[Any], Any]) -> None:
        self._splat, self._row_length = splat, original.row_length
        self._packs = [splat(0.0)] * original.size
        self._type = type(splat(0.0))

    def __getitem__(self, at: Any) -> Any:
        return self._packs[at[0] * self._row_length + at[1] if type(at) is tuple else at]

    def __setitem__(self, at: Any, value: Any) -> None:
        at = at[0] * self._row_length + at[1] if type(at) is tuple else at
        self._packs[at] = value if type(value) is self._type else self._splat(value)


def interpret(function: Callable[..., Any], states: int, arguments: tuple[Any, ...]) -> Any:
    """Call an entry point's function on `states` scattered states."""
    lanes = 1 if states <= _MOST_SCALAR_STATES else states
    steps = _moves(lanes) | (_SCALAR_STEPS if lanes == 1 else _array_steps(lanes))
    with np.errstate(all="ignore"):
        return _rebound(function, steps, {})(*_converted(arguments, steps["splat"], {}))


def _rebound(function: Any, steps: dict[str, Any], scopes: dict[str, dict[str, Any]]) -> Any:
    """A copy of a kernel that sees `steps`, and such copies, in place of compiled names."""
    if function.__module__ not in scopes:
        scope = scopes[function.__module__] = dict(function.__globals__)
        for name, value in function.__globals__.items():
            if name in steps:
                scope[name] = steps[name]
            elif hasattr(value, "py_func"):
                scope[name] = _rebound(value.py_func, steps, scopes)
    return types.FunctionType(
        function.__code__, scopes[function.__module__], None, function.__defaults__
    )


def _converted(value: Any, splat: Callable[[Any], Any], seen: dict[int, _Packs]) -> Any:
    if isinstance(value, PackArray):
        if id(value) not in seen:
            seen[id(value)] = _Packs(value, splat)
        return seen[id(value)]
    if isinstance(value, tuple):
        parts = [_converted(part, splat, seen) for part in value]
        return tuple.__new__(type(value), parts)
    if isinstance(value, np.ndarray) and value.dtype.names:
        row = collections.namedtuple("row", value.dtype.names)  # type: ignore[misc]
        return [row(*fields) for fields in value.tolist()]
    return value


def _exp(x: Any) -> Any:
    return np.exp(np.clip(x, -690.0, 690.0))


def _log(x: Any) -> Any:
    return np.log(np.maximum(x, 1.2e-308))


_SCALAR_STEPS: dict[str, Any] = {
    "splat": np.float64,
    "where": lambda mask, chosen, otherwise: np.float64(chosen if mask else otherwise),
    "maximum": lambda left, right: np.float64(left if left > right else right),
    "minimum": lambda left, right: np.float64(left if left < right else right),
    "exp": lambda x: np.exp(690.0 if x > 690.0 else -690.0 if x < -690.0 else x),
    "log": lambda x: np.log(1.2e-308 if x < 1.2e-308 else x),
    "any_lane": operator.truth,
    "all_lanes": operator.truth,
    "largest": float,
    "get_lane": lambda packs, at, _lane: packs[at],
}


def _array_steps(lanes: int) -> dict[str, Any]:
    def where(mask: Any, chosen: Any, otherwise: Any) -> Any:
        return np.where(mask, chosen, otherwise).view(_Lanes)

    return {
        "splat": lambda value: np.full(lanes, value, float).view(_Lanes),
        "where": where,
        "maximum": lambda left, right: where(left > right, left, right),
        "minimum": lambda left, right: where(left < right, left, right),
        "exp": _exp,
        "log": _log,
        "any_lane": lambda mask: np.count_nonzero(mask) > 0,
        "all_lanes": lambda mask: np.count_nonzero(mask) == lanes,
        "largest": lambda pack: float(pack.max()),
        "get_lane": lambda packs, at, lane: packs[at][lane],
    }


def _moves(lanes: int) -> dict[str, Any]:
    """What moves numbers between lanes and arrays, a whole pack at a time."""
    every = np.arange(lanes)

    def as_pack(values: Any) -> Any:
        return values[0] if lanes == 1 else values.view(_Lanes)

    def store_transposed(
        values: Any, start: int, stride: int, used: int, packs: Any, first: int, count: int
    ) -> None:
        for k in range(count):
            values.reshape(-1)[start + k + every[:used] * stride] = np.ravel(packs[first + k])[
                :used
            ]

    def gather(pick: Callable[[int, int], tuple[int, int]]) -> Callable[..., None]:
        def copy(matrix: Any, chosen: Any, count: int, out: Any) -> None:
            lines, line_of = np.unique(np.ravel(chosen).astype(int), return_inverse=True)
            for k in range(count):
                choices = np.reshape([matrix[pick(line, k)] for line in lines], (-1, lanes))
                out[k] = as_pack(choices[line_of, every])

        return copy

    def store_all(array: Any, packs: tuple[Any, ...]) -> None:
        for index, pack in enumerate(packs):
            array[index] = pack

    return {
        "LANES": lanes,
        "sqrt": np.sqrt,
        "floor": np.floor,
        "load_lanes": lambda values, first, _: as_pack(values.take(first + every, mode="clip")),
        "store_transposed": store_transposed,
        "store_all": store_all,
        "gather_row": gather(lambda line, k: (line, k)),
        "gather_column": gather(lambda line, k: (k, line)),
    }
