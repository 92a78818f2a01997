"""The words that kernels are written in, each with its meaning for a pack of one lane.

A pack is LANES doubles that move through arithmetic together; comparing packs gives a mask.
`backend` has a SIMD twin of each function here, and `interpreter` runs these very ones.
`where`, `maximum`, `minimum`, `exp` and `log` also take plain numbers and then give one, so that
one step can serve a pack and a single state.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

# Four AVX2 registers: enough independent work to hide the latency of a multiply-add.
LANES = 16
QUAD = 4
EXP_LIMIT = 690.0  # exp saturates here, which keeps results normal: denormals are slow
_PACK_BYTES = 8 * LANES

# These are real only inside a kernel, where mypy cannot follow.
Pack: TypeAlias = Any
Mask: TypeAlias = Any
_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Mark a step that only other kernels call."""
    vars(function)["is_inlined"] = False
    return function


def inline(function: _Function) -> _Function:
    """Like `kernel`, for a step that is compiled into each of its callers."""
    vars(function)["is_inlined"] = True
    return function


class PackArray:
    """Scratch memory for a kernel: a zeroed, aligned vector or matrix of packs.

    Compiled code sees a bare pointer, indexed as `array[i]` or `array[i, j]`, with no shape
    and no bounds check.
    """

    def __init__(self, rows: int, columns: int = 1) -> None:
        self._memory = np.zeros((rows * columns + 1) * LANES)
        start = self._memory.ctypes.data
        self.address = start + -start % _PACK_BYTES
        self.row_length = columns
        self.size = rows * columns

    if TYPE_CHECKING:

        def __getitem__(self, index: Any) -> Pack: ...
        def __setitem__(self, index: Any, value: Pack) -> None: ...


def splat(value: float) -> Pack:
    """A pack with `value` in every lane."""
    return np.float64(value)


def where(mask: Mask, chosen: Pack, otherwise: Pack) -> Pack:
    return np.float64(chosen if mask else otherwise)


def maximum(left: Pack, right: Pack) -> Pack:
    """The larger in each lane; `right` where either is NaN."""
    return np.float64(left if left > right else right)


def minimum(left: Pack, right: Pack) -> Pack:
    """The smaller in each lane; `right` where either is NaN."""
    return np.float64(left if left < right else right)


def sqrt(x: Pack) -> Pack:
    return np.sqrt(x)


def reciprocal(x: Pack) -> Pack:
    """1/x to an ulp or two, for x between 1e-307 and 1e307 in size. It may be faster than `/`."""
    return 1.0 / np.float64(x)


def inverse_root(x: Pack) -> Pack:
    """1/sqrt(x), likewise, for positive x."""
    return 1.0 / np.sqrt(x)


def floor(x: Pack) -> Pack:
    return np.floor(x)


def exp(x: Pack) -> Pack:
    """e^x, held between e^-690 and e^690. NaN stays NaN."""
    return np.exp(minimum(EXP_LIMIT, maximum(-EXP_LIMIT, x)))


def log(x: Pack) -> Pack:
    """ln x for positive, normal x below 1e307. Zero gives -709."""
    return np.log(maximum(1.2e-308, x))


def largest(x: Pack) -> float:
    """The largest lane."""
    return float(x)


def any_lane(mask: Mask) -> bool:
    return bool(mask)


def all_lanes(mask: Mask) -> bool:
    return bool(mask)


def get_lane(packs: PackArray, index: Any, _lane: int) -> Any:
    return packs[index]


def set_lane(packs: PackArray, index: Any, _lane: int, value: float) -> None:
    packs[index] = value


def load_lanes(values: Any, first: int, _staging: PackArray) -> Pack:
    """Pack `values[first:]`, using `staging[0]`. Lanes past the end repeat the last value."""
    return values[first]


def store_lanes(values: Any, first: int, pack: Pack, _staging: PackArray) -> None:
    """The reverse of `load_lanes`."""
    values[first] = pack


def load_rows(values: Any, first: int, columns: Any, packs: PackArray) -> None:
    """Read some columns of the rows from `first` on, a row to a lane and a column to a pack."""
    for j, column in enumerate(columns):
        packs[j] = values[first, column]


def store_rows(values: Any, first: int, packs: PackArray) -> None:
    """Write each lane of the packs as a row of `values`, from row `first` on."""
    values[first] = [packs[j] for j in range(values.shape[1])]


def store_transposed(
    values: Any, start: int, _stride: int, _lanes: int, packs: PackArray, first: int, count: int
) -> None:
    """Lane i of `packs[first + k]` goes to the flat index start + i * stride + k."""
    values.reshape(-1)[start : start + count] = [packs[first + k] for k in range(count)]


def store_all(array: PackArray, packs: tuple[Pack, ...]) -> None:
    """Store a tuple of packs from `array[0]` on."""
    for index, pack in enumerate(packs):
        array[index] = pack


def gather_row(matrix: PackArray, rows: Pack, columns: int, out: PackArray) -> None:
    """Copy a different row in each lane. `out` needs one pack more than `columns`."""
    for column in range(columns):
        out[column] = matrix[int(rows), column]


def gather_column(matrix: PackArray, columns: Pack, rows: int, out: PackArray) -> None:
    """Copy a different column in each lane. `out` needs one pack more than `rows`."""
    for row in range(rows):
        out[row] = matrix[row, int(columns)]


def prefetch(_array: Any, _index: int) -> None:
    """Ask for the cache line at a flat index. An index out of bounds is harmless."""


def stencil_sum(
    values: Any,
    start: int,
    row_step: int,
    step: int,
    across: tuple[float, ...],
    along: tuple[float, ...],
) -> Any:
    """sum_ij across[i] along[j] values[start + i row_step + j step + k], for each k < QUAD."""
    flat = values.reshape(-1)
    return sum(
        a * b * flat[start + i * row_step + j * step :][:QUAD]
        for i, a in enumerate(across)
        for j, b in enumerate(along)
    )


def cubics_at(coefficients: Any, start: int, t: float) -> Any:
    """A QUAD of cubics in t, by Horner's rule. From `start` on lie a QUAD for each power."""
    c = coefficients.reshape(-1)[start : start + 4 * QUAD].reshape(4, QUAD)
    return c[0] + t * (c[1] + t * (c[2] + t * c[3]))


def blend_rows(
    values: Any, row: Pack, shares: tuple[Pack, ...], column: int, out: PackArray, first: int
) -> None:
    """In each lane, blend three rows from `row` on. A QUAD of columns goes to `out[first]` on."""
    rows = values[int(row) : int(row) + 3, column : column + QUAD]
    for k, total in enumerate(np.array(shares) @ rows):
        out[first + k] = total
